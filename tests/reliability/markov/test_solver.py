"""The solver against closed forms, exact fractions and a 120-digit matrix exponential."""

import math
from decimal import Decimal, localcontext
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.calc.registry import calculate
from core.errors import Refused
from reliability.calc.markov.steady import fate
from reliability.calc.markov.transient import probabilities

UNIT = {
    "kind": "markov",
    "states": {"ok": "up", "repair": "down"},
    "initial": "ok",
    "transitions": [["ok", "repair", 0.01], ["repair", "ok", 0.5]],
}


def solve(**changes):
    return calculate(UNIT | changes, ["reliability"])


def close(expected, rel=1e-9):
    return pytest.approx(expected, rel=rel, abs=1e-250)


def codes(result):
    return {note["code"] for note in result["notes"]}


@st.composite
def stiff_rates(draw):
    size = draw(st.integers(2, 5))
    rate = st.just(0.0) | st.floats(-9, 1).map(lambda power: 10**power)
    return np.array([[0 if i == j else draw(rate) for j in range(size)] for i in range(size)])


def first_row_of_exponential(rates, time):
    """The plain Taylor series with its cancellation, which 120 digits can afford."""
    with localcontext(prec=120):
        step = np.array([[Decimal(rate) for rate in row] for row in rates]) * Decimal(time) / 2**150
        step -= np.diag(step.sum(axis=1))
        total = term = np.eye(len(rates), dtype=int).astype(object)
        for order in range(1, 9):
            term = term @ step / order
            total = total + term
        for _squaring in range(150):
            total = total @ total
        return [float(value) for value in total[0]]


@settings(max_examples=60)
@given(stiff_rates(), st.floats(-3, 14))
def test_every_state_of_any_stiff_chain_keeps_nine_digits(rates, power):
    found = probabilities(rates, np.eye(len(rates))[0], np.array([10**power]))[0]
    assert found.tolist() == close(first_row_of_exponential(rates, 10**power))


@settings(max_examples=60)
@given(stiff_rates())
def test_the_limit_of_any_chain_is_where_a_long_time_leads(rates):
    found = np.exp(fate(rates, np.eye(len(rates))[0]).log_limit)
    late = probabilities(rates, np.eye(len(rates))[0], np.array([1e55]))[0]
    assert found.tolist() == close(late.tolist())


def test_one_repairable_unit_follows_its_closed_form():
    result = solve(times=[0, 1e-12, 3])
    assert result["unavailability"] == close([-math.expm1(-0.51 * t) / 51 for t in (0, 1e-12, 3)])
    assert result["unreliability"] == close([0, 1e-14, -math.expm1(-0.03)])
    figures = ("mttf", "mean_up_time", "mean_down_time", "failure_frequency", "steady_availability")
    assert [result[key] for key in figures] == close([100, 100, 2, 1 / 102, 50 / 51])


def birth_and_death(ups, downs):
    moves = [[str(at), str(at + 1), rate] for at, rate in enumerate(ups)]
    moves += [[str(at + 1), str(at), rate] for at, rate in enumerate(downs)]
    states = {str(at): "up" for at in range(len(ups))} | {str(len(ups)): "down"}
    return {"states": states, "transitions": moves, "initial": "0"}


def test_eightfold_redundancy_has_the_mean_life_that_fractions_give():
    step, total = Fraction(0), Fraction(0)
    for _state in range(8):
        step = (1 + 10 * step) * 10**9
        total += step
    result = solve(**birth_and_death([1e-9] * 8, [10] * 8), times=[1e6])
    assert result["mttf"] == close(float(total))
    assert result["unreliability"] == close([1e6 / float(total)], 1e-5)
    assert result["steady_unavailability"] == close(1e-80)


def test_a_mean_life_too_long_for_a_float_is_told_apart_from_an_endless_one():
    assert codes(solve(**birth_and_death([1e-9] * 40, [10] * 40))) == {"beyond_range"}


def test_two_wells_share_the_limit_across_a_barrier_that_a_float_cannot_hold():
    rates = np.zeros((100, 100))
    for at in range(100):
        # A ring with its wells at 0 and 50.
        inward = at % 50 < 25
        rates[at, (at + 1) % 100], rates[(at + 1) % 100, at] = (1e-20, 1) if inward else (1, 1e-20)
    assert np.exp(fate(rates, np.eye(100)[10]).log_limit[[0, 50]]).tolist() == close([0.5, 0.5])


@pytest.mark.parametrize("time", [0.5, 15.9, 16.1, 40, 300])
def test_the_far_end_of_a_long_path_is_poisson(time):
    found = probabilities(np.eye(250, k=1), np.eye(250)[0], np.array([time]))[0]
    poisson = [math.exp(n * math.log(time) - time - math.lgamma(n + 1)) for n in range(249)]
    assert found[:-1].tolist() == close(poisson)


def test_a_chain_with_two_endings_splits_between_them_and_may_never_fail():
    states = {"new": "up", "safe": "up", "lost": "down", "apart": "down"}
    result = solve(states=states, initial="new", transitions=[["new", "safe", 3], ["new", "lost", 1e-12]])
    assert result["steady_unavailability"] == close(1e-12 / (3 + 1e-12))
    assert (result["mttf"], result["failure_frequency"]) == ("inf", 0)
    assert codes(result) == {"unreachable", "absorbing", "may_never_fail", "several_endings"}


def test_a_system_that_may_start_down_has_failed_at_once_with_that_chance():
    result = solve(initial={"ok": "0,25", "repair": 0.75}, times=[0])
    assert [*result["reliability"], result["mttf"]] == close([0.25, 25])
    assert solve(initial="repair", times=[5])["reliability"] == [0]
    assert "starts_down" in codes(result)


def test_a_lone_state_stays_as_it_is():
    assert solve(states={"ok": "up"}, transitions=[], times=[9])["reliability"] == [1]
    assert solve(states={"ok": "down"}, transitions=[], times=[9])["mttf"] == 0


def test_transitions_between_the_same_states_add_up():
    assert solve(transitions=[["ok", "repair", 1], ["ok", "repair", 3]])["mttf"] == close(0.25)


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"transitions": [["ok", "repair", -1]]}, "transitions[0][2]"),
        ({"transitions": [["ok", "repair", 1e300]]}, "transitions[0][2]"),
        ({"transitions": [["ok", "ok", 1]]}, "transitions[0][1]"),
        ({"transitions": [["gone", "ok", 1]]}, "transitions[0][0]"),
        ({"initial": "gone"}, "initial"),
        ({"initial": None}, "initial"),
        ({"initial": {"ok": 0.5}}, "initial"),
        ({"states": {str(at): "up" for at in range(2049)}}, "states"),
        ({"times": [-1]}, "times[0]"),
        ({"crews": 2}, "crews"),
    ],
)
def test_a_faulty_document_is_refused_at_its_field(changes, field):
    with pytest.raises(Refused) as refusal:
        solve(**changes)
    assert refusal.value.field == field
