"""State graphs made from block diagrams, and the agreement of a diagram, its fault tree and its chain."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.calc.registry import calculate
from core.errors import Refused
from reliability.calc.blocks.convert import to_fault_tree
from tests.reliability.markov.test_solver import close

NAMES = "abcde"
TIME = 500


def run(kind, /, **document):
    return calculate({"kind": kind} | document, ["reliability"])


def chain(elements, structure, **options):
    return run("markov", diagram={"elements": elements, "structure": structure}, times=[TIME], **options)


def part(rate, **more):
    return {"law": "exponential", "rate": rate} | more


def groups(blocks):
    members = st.lists(blocks, min_size=2, max_size=3)
    links = ["iu", "iv", "uv", "uo", "vo"]
    return st.one_of(
        members.map(lambda of: {"series": of}),
        members.map(lambda of: {"parallel": of}),
        members.map(lambda of: {"at_least": 2, "of": of}),
        st.permutations(NAMES).map(
            lambda names: {
                "network": {
                    "source": "i",
                    "sink": "o",
                    "links": [[*ends, name] for ends, name in zip(links, names, strict=True)],
                }
            }
        ),
    )


STRUCTURES = groups(st.recursive(st.sampled_from(NAMES), groups, max_leaves=4))
RATES = st.floats(-9, -2).map(lambda power: 10**power)
REPAIRED = st.builds(part, RATES, repair_rate=st.floats(0.01, 10))
STANDBY = st.fixed_dictionaries({"spares": st.just(1), "switch": st.sampled_from([1, 0.9])})
UNREPAIRED = st.builds(part, RATES, quantity=st.integers(1, 3)) | st.builds(part, RATES, standby=STANDBY)


def tree_probability(elements, structure):
    tree = to_fault_tree({"elements": elements, "structure": structure, "time": TIME})
    return run("fault_tree", **tree)["probability"]


@settings(max_examples=20)
@given(st.fixed_dictionaries(dict.fromkeys(NAMES, UNREPAIRED)), STRUCTURES)
def test_without_repair_a_diagram_its_tree_and_its_chain_agree(elements, structure):
    diagram = run("block_diagram", elements=elements, structure=structure, times=[TIME])
    graph = chain(elements, structure)
    assert graph["unreliability"] == close(diagram["unreliability"])
    assert graph["unreliability"] == close([tree_probability(elements, structure)])
    assert graph["mttf"] == close(diagram["mttf"], 1e-7)


@settings(max_examples=20)
@given(st.fixed_dictionaries(dict.fromkeys(NAMES, REPAIRED)), STRUCTURES)
def test_with_a_crew_for_every_element_a_diagram_its_tree_and_its_chain_agree(elements, structure):
    diagram = run("block_diagram", elements=elements, structure=structure, times=[TIME])
    graph = chain(elements, structure)
    assert graph["availability"] == close(diagram["availability"])
    assert graph["steady_availability"] == close(diagram["steady_availability"])
    assert graph["unavailability"] == close([tree_probability(elements, structure)])


@pytest.mark.parametrize("discipline", ["first_come", "priority", "shared"])
@pytest.mark.parametrize("crews", [1, 2, 4])
def test_alike_machines_follow_the_repairman_formula_under_any_discipline(discipline, crews):
    elements = dict.fromkeys("abcd", part(0.1, repair_rate=1))
    found = chain(elements, {"at_least": 3, "of": list(elements)}, crews=crews, discipline=discipline)
    weights = [math.prod(0.1 * (4 - k) / min(k + 1, crews) for k in range(down)) for down in range(5)]
    assert found["steady_unavailability"] == close(sum(weights[2:]) / sum(weights))


def test_the_element_with_priority_never_waits_for_the_crew():
    elements = {"a": part(1, repair_rate=2), "b": part(1, repair_rate=5)}
    states = chain(elements, {"series": ["a", "b"]}, crews=1, priority=["b"])["steady_probabilities"]
    assert states["b"] + states["b, a"] == close(1 / 6)


def test_a_queue_remembers_who_failed_first():
    elements = {"a": part(1, repair_rate=2), "b": part(3, repair_rate=5)}
    found = chain(elements, {"parallel": ["a", "b"]}, crews=1, discipline="first_come")
    assert [move for move in found["transitions"] if "←" in move[0]] == [["a ← b", "b", 2], ["b ← a", "a", 5]]


def test_a_chain_that_stops_when_down_has_one_failure_at_a_time():
    elements = {"a": part(1, repair_rate=10, quantity=3), "b": part(2, repair_rate=5)}
    found = chain(elements, {"series": ["a", "b"]}, crews=1, stops_when_down=True)
    assert found["steady_availability"] == close(1 / (1 + 0.3 + 0.4))


def test_no_crews_means_no_repair():
    assert chain({"a": part(1e-3, repair_rate=1)}, "a", crews=0)["availability"] == close([math.exp(-0.5)])


def test_an_ageing_element_and_too_large_a_graph_are_refused():
    with pytest.raises(Refused, match="constant failure rate"):
        chain({"a": {"law": "weibull", "shape": 2, "scale": 9}}, "a")
    many = {str(at): part(1, repair_rate=1) for at in range(12)}
    with pytest.raises(Refused, match="more than 2048 states"):
        chain(many, {"parallel": list(many)})
