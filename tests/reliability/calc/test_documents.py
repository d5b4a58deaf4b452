import pytest

from tests.reliability.calc.trees import close, codes, exponential, gate, refusal, run, single, tree

BOTH = {"T": gate("and", "A", "B")}
EVENTS = {"A": 0.1, "B": 0.1}
PAIR = {"G": {"members": ["A", "B"], "beta": 0.2}}


@pytest.mark.parametrize(
    ("document", "field"),
    [
        (tree(BOTH, {"A": 0.1}), "gates.T.inputs[1]"),
        (tree(BOTH, EVENTS, top="X"), "top"),
        (tree(BOTH, EVENTS | {"T": 0.1}), "events.T"),
        (tree(BOTH | {"X": gate("or", "X")}, EVENTS), "gates.X"),
        (tree({"T": gate("at_least", "A", "B", k=3)}, EVENTS), "gates.T"),
        (tree({"T": gate("at_least", "A", "A", "B", k=2)}, EVENTS), "gates.T"),
        (tree({"T": gate("or", "A", "B", k=2)}, EVENTS), "gates.T"),
        (tree({"T": gate("not", "A", "B")}, EVENTS), "gates.T"),
        (tree({"T": gate("and")}, EVENTS), "gates.T.inputs"),
        (tree(BOTH, EVENTS, only=["everything"]), "only[0]"),
        (tree(BOTH, EVENTS | {"B": 0.2}, common_cause=PAIR), "common_cause.G.members[1]"),
        (tree(BOTH, EVENTS, common_cause=PAIR | {"H": PAIR["G"]}), "common_cause.H.members[0]"),
        (tree(BOTH, EVENTS, common_cause={"A": PAIR["G"]}), "common_cause.A"),
        (single(1.2), "events.A.probability"),
        (single({}), "events.A"),
        (single({"probability": 0.1, "reliability": 0.9}), "events.A"),
        (single({"probability": 0.1, "repair_rate": 1}), "events.A"),
        (single({"law": "weibull", "shape": 2}, time=1), "events.A"),
        (single({"law": "weibull", "shape": 2, "scale": 9, "repair_rate": 1}, time=1), "events.A"),
        (single(exponential(1, repair_rate=1, standby={"spares": 1}), time=1), "events.A"),
        (single(exponential(1)), "time"),
        (
            single({"probability": 0.1, "uncertainty": {"distribution": "uniform", "low": 0, "high": 1}}),
            "events.A",
        ),
        (single({"expression": {"op": "div", "args": [1, 0]}}), "events.A"),
        (single({"expression": {"op": "lt", "args": [{"op": "log", "args": [-1]}, 1]}}), "events.A"),
        (single({"expression": {"op": "eval", "args": [1]}}), "events.A.expression"),
        (single({"expression": {"parameter": "x"}}), "events.A.expression"),
        (single(0.1, parameters={"x": {"value": {"parameter": "x"}}}), "parameters.x"),
    ],
)
def test_a_faulty_document_is_refused_at_the_place_of_the_fault(document, field):
    assert refusal(document).field == field


def test_a_loop_is_spelt_out():
    gates = {"T": gate("or", "A", "Перегрев"), "Перегрев": gate("and", "A", "T")}
    assert "T → Перегрев → T" in refusal(tree(gates, {"A": 0.1})).message


def test_house_events_switch_branches_and_every_gate_still_has_its_probability():
    gates = {"G": gate("or", "A", "B"), "H": gate("inhibit", "G", "Off"), "T": gate("or", "H", "A")}
    result = run(tree(gates, EVENTS | {"Off": {"house": False}}))
    assert result["gate_probabilities"] == close({"G": 0.19, "H": 0, "T": 0.1})
    assert result["event_probabilities"] == {"A": 0.1, "B": 0.1, "Off": 0}
    assert result["minimal_cuts"] == [["A"]]


@pytest.mark.parametrize(("house", "cuts"), [(True, [[]]), (False, [])])
def test_a_tree_of_house_events_alone_is_certain_or_impossible(house, cuts):
    result = run(single({"house": house}))
    assert (result["probability"], result["minimal_cuts"]) == (house, cuts)


def test_a_common_cause_is_a_single_point_of_failure_under_the_groups_name():
    result = run(tree(BOTH, EVENTS, common_cause=PAIR))
    assert result["probability"] == close(0.02 + 0.98 * 0.08**2)
    assert result["minimal_cuts"] == [["G"], ["A", "B"]]
    assert result["single_points"] == ["G"]
    assert result["event_probabilities"] == close({"A": 0.1, "B": 0.1, "G": 0.02})


def test_what_is_not_connected_is_pointed_out():
    result = run(tree(BOTH, EVENTS | {"Forgotten": 0.5}))
    assert [note["names"] for note in result["notes"]] == [["Forgotten"]]
    assert codes(result) == {"unused"}


def test_only_leaves_the_other_parts_out():
    assert not {"importance", "minimal_cuts", "gate_probabilities"} & set(
        run(single(0.1), only=["probability"])
    )
