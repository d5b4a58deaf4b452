"""Variants against their closed forms, and the cheapest spares against trying every choice."""

import math
from fractions import Fraction
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.calc.registry import calculate
from core.errors import Refused
from tests.reliability.markov.test_solver import close

PUMP = {"name": "Pump", "law": "exponential", "rate": 1e-3}
VALVE = {"name": "Valve", "law": "exponential", "rate": 2e-3}
P, V = math.exp(-0.1), math.exp(-0.2)


def solve(**document):
    return calculate({"kind": "redundancy", "time": 100} | document, ["reliability"])


def variant(elements, **scheme):
    return solve(elements=elements, variants=[scheme])["variants"][0]


@pytest.mark.parametrize(
    ("elements", "scheme", "reliability", "mttf"),
    [
        ([PUMP, VALVE], {"scope": "general"}, 1 - (1 - P * V) ** 2, 500),
        ([PUMP, VALVE], {}, P * (2 - P) * V * (2 - V), 1000 * (4 / 3 - 2 / 4 - 2 / 5 + 1 / 6)),
        ([PUMP, VALVE], {"element": "Pump"}, P * (2 - P) * V, 1000 * (2 / 3 - 1 / 4)),
        ([PUMP, VALVE], {"scope": "general", "method": "replacement"}, 1.3 * P * V, 2000 / 3),
        ([PUMP], {"method": "replacement", "switch": 0.9}, P * 1.09, 1900),
        ([PUMP], {"method": "replacement", "idle": 0.5}, P * (3 - 2 * math.exp(-0.05)), 1000 + 1000 / 1.5),
        ([PUMP], {"method": "replacement", "idle": 1}, P * (2 - P), 1500),
        ([PUMP], {"working": 3, "spares": 1}, 4 * P**3 - 3 * P**4, 1000 * (1 / 4 + 1 / 3)),
        ([PUMP], {"method": "voting", "spares": 2}, 3 * P**2 - 2 * P**3, 5000 / 6),
        ([PUMP], {"method": "voting", "spares": 2, "voter": P}, 3 * P**3 - 2 * P**4, 500),
        ([PUMP | {"quantity": 4}], {"method": "sliding", "spares": 2}, P**4 * (1 + 0.4 + 0.08), 750),
    ],
)
def test_a_variant_follows_its_closed_form(elements, scheme, reliability, mttf):
    found = variant(elements, **scheme)
    assert (found["reliability"], found["mttf"]) == close((reliability, mttf), 1e-7)


def test_duplicating_gains_two_minus_p_and_keeps_the_digits_of_q():
    found = variant([{"name": "A", "reliability": 0.999999999999, "cost": 0.1}], spares=2)
    assert (found["unreliability"], found["gain_q"], found["cost"]) == close((1e-36, 1e24, 0.3))
    found = variant([PUMP])
    assert (found["gain_p"], found["gain_mttf"]) == close((2 - P, 1.5), 1e-7)


def test_cold_spares_of_an_ageing_chain_add_their_lives():
    worn = {"name": "A", "law": "weibull", "shape": 2, "scale": 300, "quantity": 4}
    found = variant([worn], scope="general", method="replacement")
    assert found["mttf"] == close(2 * 150 * math.gamma(1.5), 1e-6)


def test_a_variant_that_cannot_be_calculated_does_not_sink_the_others():
    worn = {"name": "A", "law": "weibull", "shape": 2, "scale": 300}
    warm, hot = solve(elements=[worn], variants=[{"method": "replacement", "idle": 0.5}, {}])["variants"]
    assert "constant failure rates" in warm["refused"]
    assert hot["unreliability"] == close(math.expm1(-1 / 9) ** 2)


PARTS = st.lists(
    st.tuples(st.integers(30, 99), st.integers(1, 12), st.integers(1, 2)), min_size=1, max_size=3
)


@settings(max_examples=40)
@given(PARTS, st.sampled_from(["0.5", "0.9", "0.99", "0.999"]))
def test_no_choice_of_spares_is_cheaper_than_the_one_found(parts, goal):
    listed = [
        {"name": str(at), "reliability": p / 100, "cost": cost / 10, "quantity": count}
        for at, (p, cost, count) in enumerate(parts)
    ]
    found = solve(elements=listed, target={"reliability": goal, "most_spares": 3}, time=None)["cheapest"]
    ladders = [
        [(cost * spares, 1 - Fraction(100 - p, 100) ** (spares + 1)) for spares in range(4)]
        for p, cost, count in parts
        for _copy in range(count)
    ]
    every = [(sum(c for c, _p in one), -math.prod(p for _c, p in one)) for one in product(*ladders)]
    enough = [(cost, p) for cost, p in every if -p >= Fraction(goal)]
    assert found["reached"] == bool(enough)
    if enough:
        assert (10 * found["spares_cost"], -found["reliability"]) == close(tuple(map(float, min(enough))))


def test_a_target_that_is_met_exactly_is_met():
    found = solve(elements=[{"name": "A", "reliability": 0.9, "cost": 1}], target={"reliability": 0.999999})
    assert found["cheapest"]["spares_cost"] == found["cheapest"]["general"]["spares_cost"] == 5


def test_a_poor_switch_puts_a_ceiling_on_what_spares_can_reach():
    target = {"reliability": 0.999, "method": "replacement", "switch": 0.9}
    found = solve(elements=[PUMP | {"cost": 1}], target=target)["cheapest"]
    assert (found["reached"], found["reliability"]) == (False, close(math.exp(-0.01)))


def test_contacts_agree_with_the_table_of_their_states():
    found = solve(contacts={"open": 0.1, "short": 0.02, "most": 6})["contacts"]
    chances = {"works": 0.88, "open": 0.1, "short": 0.02}
    for row in found["arrangements"]:
        chains = row["layout"] == "chains"
        size, inner, outer = (row["series"], all, any) if chains else (row["parallel"], any, all)
        total = 0
        for states in product(chances, repeat=row["parts"]):
            pieces = [states[at : at + size] for at in range(0, len(states), size)]
            closes = outer(inner(one != "open" for one in piece) for piece in pieces)
            stuck = outer(inner(one == "short" for one in piece) for piece in pieces)
            total += math.prod(map(chances.get, states)) * (stuck or not closes)
        assert (row["unreliability"], row["reliability"]) == close((total, 1 - total))


@pytest.mark.parametrize(
    ("document", "field"),
    [
        ({}, "elements"),
        ({"elements": [PUMP, PUMP]}, "elements[1].name"),
        ({"elements": [PUMP], "time": None}, "time"),
        ({"elements": [PUMP], "target": {"reliability": 0.9}}, "elements[0].cost"),
        ({"elements": [PUMP], "variants": [{"method": "voting"}]}, "variants[0]"),
        ({"elements": [PUMP], "variants": [{"switch": 0.9}]}, "variants[0]"),
        ({"elements": [PUMP], "variants": [{"element": "Fan"}]}, "variants[0].element"),
        ({"contacts": {"open": 0.6, "short": 0.6}}, "contacts"),
    ],
)
def test_a_faulty_document_is_refused_at_its_field(document, field):
    with pytest.raises(Refused) as refusal:
        solve(**document)
    assert refusal.value.field == field
