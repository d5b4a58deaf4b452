import itertools
import math
import random

import pytest
from scipy import integrate, stats

from tests.reliability.calc.trees import (
    MONOTONE,
    close,
    codes,
    exponential,
    gate,
    random_tree,
    refusal,
    run,
    top,
    tree,
)

ORDERED = {"T": gate("priority_and", "A", "B")}


def first_then(a, b, time):
    return -math.expm1(-b * time) + b / (a + b) * math.expm1(-(a + b) * time)


def over_all_sequences(document):
    """With equal rates, every order of a set of failures is equally likely."""
    names, q = list(document["events"]), 1 - math.exp(-1)
    found = dict.fromkeys(document["gates"], 0)
    for size in range(len(names) + 1):
        for sequence in itertools.permutations(names, size):
            when = dict.fromkeys(names, math.inf) | {name: at for at, name in enumerate(sequence)}
            for name, one in document["gates"].items():
                times = [when[item] for item in one["inputs"]]
                broken = one["op"] == "priority_and" and times != sorted(times)
                when[name] = (
                    math.inf if broken else sorted(times)[0 if one["op"] == "or" else one.get("k", 0) - 1]
                )
                found[name] += (
                    (when[name] < math.inf) * q**size * (1 - q) ** (len(names) - size) / math.factorial(size)
                )
    return found


@pytest.mark.parametrize("seed", range(40))
def test_nested_and_shared_priority_gates_agree_with_every_sequence_of_failures(seed):
    document = random_tree(seed, 5, random.Random(seed).randint(2, 6), (*MONOTONE, *["priority_and"] * 3))
    document |= {"events": dict.fromkeys(document["events"], exponential(1)), "time": 1}
    result, truth = run(document, only=["gates"]), over_all_sequences(document)
    assert result["probability"] == close(truth["T"])
    assert result["gate_probabilities"] == close(truth)


@pytest.mark.parametrize(("a", "b"), [(2e-4, 1e-3), (5, 1e-4), (1e-3, 10), (30, 20)])
def test_two_exponential_inputs_follow_the_closed_form_over_time(a, b):
    result = run(tree(ORDERED, {"A": exponential(a), "B": exponential(b)}, times=[0, 100, 1e5]))
    assert result["curve"]["probability"] == close([first_then(a, b, time) for time in (0, 100, 1e5)])


def test_tiny_probabilities_keep_their_digits():
    events = dict.fromkeys("ABC", exponential(1e-12))
    assert top(tree({"T": gate("priority_and", *"ABC")}, events, time=1)) == close(1e-36 / 6)


@pytest.mark.parametrize(
    ("event", "law"),
    [
        ({"law": "weibull", "shape": 0.5, "scale": 900}, stats.weibull_min(0.5, scale=900)),
        ({"law": "normal", "mean": 300, "sd": 200}, stats.norm(300, 200)),
        ({"law": "normal", "mean": 500, "sd": 2}, stats.norm(500, 2)),
        ({"law": "lognormal", "mu": 6, "sigma": 1}, stats.lognorm(1, scale=math.exp(6))),
        (exponential(1e-3, standby={"spares": 1}), stats.gamma(2, scale=1000)),
        ({"law": "weibull", "shape": 1, "scale": 1000, "standby": {"spares": 1}}, stats.gamma(2, scale=1000)),
    ],
)
def test_any_life_law_may_come_first(event, law):
    expected = integrate.quad(lambda u: law.cdf(u) * 1e-3 * math.exp(-1e-3 * u), 0, 1000, points=[490, 510])[
        0
    ]
    assert top(tree(ORDERED, {"A": event, "B": exponential(1e-3)}, time=1000)) == close(expected, 1e-7)


def test_an_independent_subtree_counts_as_one_input():
    parts = {f"e{at}": exponential(1e-5) for at in range(50)}
    document = tree(ORDERED | {"A": gate("or", *parts)}, parts | {"B": exponential(1e-3)}, time=1000)
    assert top(document) == close(first_then(5e-4, 1e-3, 1000))


def test_the_rest_of_the_tree_may_share_an_event_and_hold_fixed_probabilities_and_not():
    gates = {"P": ORDERED["T"], "N": gate("not", "B"), "G": gate("and", "N", "F"), "T": gate("or", "P", "G")}
    document = tree(gates, {"A": exponential(2e-3), "B": exponential(1e-3), "F": 0.3}, time=1000)
    assert top(document) == close(first_then(2e-3, 1e-3, 1000) + 0.3 * math.exp(-1))


def test_importance_is_conditional_on_the_event_and_cut_sets_say_they_ignore_order():
    result = run(tree(ORDERED, {"A": exponential(2e-3), "B": exponential(1e-3)}, time=1000))
    assert result["importance"]["A"]["birnbaum"] == close(first_then(2e-3, 1e-3, 1000) / (1 - math.exp(-2)))
    assert result["importance"]["A"]["rrw"] == "inf"
    assert (result["minimal_cuts"], result["cut_set_meaning"]) == ([["A", "B"]], "order_ignored")
    assert {"order_ignored", "fussell_vesely_undefined"} <= codes(result)


def test_a_true_house_event_has_occurred_from_the_start():
    assert top(tree(ORDERED, {"A": {"house": True}, "B": exponential(1)}, time=1)) == close(1 - math.exp(-1))
    assert top(tree(ORDERED, {"B": {"house": True}, "A": exponential(1)}, time=1)) == 0


def test_a_common_cause_fails_the_inputs_at_once_which_counts_as_in_order():
    group = {"G": {"members": ["A", "B"], "beta": 0.2}}
    document = tree(ORDERED, dict.fromkeys("AB", exponential(1e-9)), time=1, common_cause=group)
    assert top(document) == close(2e-10, 1e-7)


@pytest.mark.parametrize("event", [0.1, exponential(1e-3, repair_rate=0.1)])
def test_an_input_without_a_definite_time_of_failure_is_refused(event):
    assert refusal(tree(ORDERED, {"A": exponential(1e-3), "B": event}, time=1)).field == "events.B"


def test_too_many_dependent_inputs_are_refused_by_name():
    events = {f"e{at}": exponential(1) for at in range(20)}
    assert refusal(tree({"T": gate("priority_and", *events)}, events, time=1)).field == "gates.T"
