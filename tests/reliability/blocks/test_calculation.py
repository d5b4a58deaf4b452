"""Block diagrams against brute force, closed forms, their fault trees and the four hand methods."""

import math
import random

import numpy as np
import pytest
from hypothesis import given, settings

from core.errors import Refused
from reliability.calc.blocks.convert import from_fault_tree, to_fault_tree
from tests.reliability.blocks.diagrams import (
    NAMES,
    bridge,
    exact_failure,
    failings,
    is_up,
    minimal,
    network,
    solved,
    structures,
    subsets,
)


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def fixed(structure, failing):
    return {"elements": {name: {"probability": q} for name, q in failing.items()}, "structure": structure}


def exponential(rate, **more):
    return {"law": "exponential", "rate": rate} | more


@settings(max_examples=50, deadline=None)
@given(structures, failings)
def test_any_diagram_agrees_with_brute_force(structure, failing):
    result, down = solved(fixed(structure, failing)), exact_failure(structure, failing)
    assert result["unreliability"] == close([float(down)])
    assert result["reliability"] == close([float(1 - down)])
    paths = minimal([up for up in subsets(NAMES) if is_up(structure, up)])
    cuts = minimal([lost for lost in subsets(NAMES) if not is_up(structure, set(NAMES) - lost)])
    assert set(map(frozenset, result["minimal_paths"])) == paths
    assert set(map(frozenset, result["minimal_cuts"])) == cuts
    assert result["lower_bound"][0] - 1e-12 <= 1 - down <= result["upper_bound"][0] + 1e-12
    name, row = next(iter(result["importance"].items()))
    slope = exact_failure(structure, failing | {name: 1}) - exact_failure(structure, failing | {name: 0})
    assert row["birnbaum"] == close(float(slope), 1e-6)
    idle = {name for note in result["notes"] for name in note["names"]}
    assert idle == set(NAMES).difference(*cuts)


@settings(max_examples=40, deadline=None)
@given(structures, failings)
def test_a_diagram_its_fault_tree_and_the_diagram_of_that_tree_agree(structure, failing):
    elements = {name: {"law": "weibull", "shape": 2, "scale": q**-0.5} for name, q in failing.items()}
    diagram = {"elements": elements, "structure": structure, "times": [1], "only": ["sets"]}
    tree = to_fault_tree(diagram)
    first, second, third = (
        solved(diagram),
        solved(tree | {"only": ["cut_sets"]}),
        solved(from_fault_tree(tree)),
    )
    assert [second["probability"]] == close(first["unreliability"]) == third["unreliability"]
    cuts = [set(map(frozenset, one["minimal_cuts"])) for one in (first, second, third)]
    assert cuts[0] == cuts[1] == cuts[2]


@settings(max_examples=30, deadline=None)
@given(structures, failings)
def test_every_hand_method_gives_the_exact_answer_and_its_numbers_add_up(structure, failing):
    down = exact_failure(structure, failing)
    for method in ("reduction", "states", "paths", "decomposition"):
        found = solved(fixed(structure, failing) | {"working": {"method": method}, "only": ["reliability"]})[
            "working"
        ]
        assert (found["unreliability"], found["reliability"]) == close((float(down), float(1 - down)))
        for step in found["steps"]:
            if "numbers" in step and "…" not in step["numbers"]:
                sums = step["numbers"].translate(
                    str.maketrans({"·": "*", "−": "-", "²": "**2", "³": "**3", "⁴": "**4"})
                )
                assert eval(sums) == pytest.approx(step["value"], abs=1e-4)


def test_a_bridge_is_decomposed_on_its_diagonal_unless_another_element_is_chosen():
    for chosen, pivot in ((None, "3"), ("1", "1")):
        found = solved(bridge(working={"method": "decomposition", "element": chosen}))["working"]
        assert (found["element"], found["reliability"]) == (pivot, close(0.766))


def test_a_grid_has_the_known_number_of_paths_in_any_order_of_links():
    pairs = [((x, y), (x + 1, y)) for x in range(4) for y in range(5)]
    pairs += [(one[::-1], other[::-1]) for one, other in pairs]
    found = []
    for seed in (1, 2):
        random.Random(seed).shuffle(pairs)
        links = [[str(one), str(other), f"{one}{other}"] for one, other in pairs]
        found.append(solved(fixed(network(links, "(0, 0)", "(4, 4)"), {link[2]: 0.1 for link in links})))
    # The self-avoiding walks between opposite corners of a square of 5 × 5 nodes.
    assert found[0]["path_count"] == 8512 and not found[0]["paths_complete"] and "upper_bound" not in found[0]
    assert found[0]["unreliability"] == close(found[1]["unreliability"])


def test_a_bridge_of_equal_rates_has_the_textbook_polynomial_its_slope_and_its_mean_life():
    times = np.array([1e-3, 300, 5000])
    result = solved(
        bridge(elements=dict.fromkeys("12345", exponential(1e-3)), times=times.tolist(), gamma_percent=50)
    )
    p, q = np.exp(-times / 1000), -np.expm1(-times / 1000)
    alive = 2 * p**2 + 2 * p**3 - 5 * p**4 + 2 * p**5
    # The bridge is its own dual, so Q is the same polynomial in q.
    density = 1e-3 * p * (4 * q + 6 * q**2 - 20 * q**3 + 10 * q**4)
    assert result["reliability"] == close(alive) and result["density"] == close(density)
    assert result["hazard"] == close(density / alive)
    assert (result["mttf"], result["gamma_life"]) == close((49_000 / 60, 1000 * math.log(2)))


def test_lives_of_very_different_scales_are_both_counted_in_the_mean():
    elements = {"fast": exponential(1e3), "slow": {"law": "normal", "mean": 1e9, "sd": 10}}
    for kind, mean in (("parallel", 1e9), ("series", 1e-3)):
        assert solved({"elements": elements, "structure": {kind: [*elements]}, "time": 1})["mttf"] == close(
            mean, 1e-7
        )


def test_repair_enters_the_availability_and_not_the_reliability():
    elements = dict.fromkeys("ab", exponential(1e-9, repair_rate=1))
    result = solved({"elements": elements, "structure": {"parallel": ["a", "b"]}, "times": [1e9]})
    assert result["unreliability"] == close([(1 - math.exp(-1)) ** 2])
    assert result["unavailability"] == close([1e-18], 1e-8) == [result["steady_unavailability"]]
    assert [note["code"] for note in result["notes"]] == ["repair_ignored"]


def test_a_probability_beside_a_law_is_remarked_on_and_gives_no_endless_life():
    elements = {"a": exponential(1e-3), "b": {"reliability": 0.5}}
    result = solved({"elements": elements, "structure": {"parallel": ["a", "b"]}, "time": 1})
    assert result["mttf"] is None and result["notes"][0]["names"] == ["b"]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"structure": {"series": ["1", "9"]}}, "structure.series[1]"),
        ({"structure": {"series": []}}, "structure.series"),
        ({"structure": {"series": ["1"], "parallel": ["2"]}}, "structure"),
        ({"structure": {"at_least": 1.5, "of": ["1", "2"]}}, "structure.at_least"),
        ({"structure": network([["in", "u", "1"], ["v", "out", "2"]])}, "structure.network.links"),
        ({"structure": network([["in", "u", "1"]], sink="in")}, "structure.network.sink"),
        ({"structure": "1", "elements": {"1": exponential(1)}}, "times"),
        ({"working": {"method": "decomposition", "element": "9"}}, "working.element"),
    ],
)
def test_a_faulty_diagram_is_refused_with_the_place(change, field):
    with pytest.raises(Refused) as refusal:
        solved(bridge(**change))
    assert refusal.value.field == field


def test_a_network_that_is_too_wide_is_refused(monkeypatch):
    monkeypatch.setattr("reliability.calc.blocks.network.MOST_STATES", 5)
    with pytest.raises(Refused, match="cannot be solved exactly"):
        solved(bridge())


def test_a_tree_that_is_not_coherent_does_not_become_a_diagram():
    tree = {"top": "T", "gates": {"T": {"op": "not", "inputs": ["a"]}}, "events": {"a": {"probability": 0.1}}}
    with pytest.raises(Refused, match="“T” is NOT"):
        from_fault_tree(tree)
