from copy import deepcopy

import pytest
from pytest import approx

from core.errors import Refused
from core.links import Dimension, Quantity, chain, nodes, reasons
from core.models import Link, analysis_kinds
from core.services import analyses
from riskcalc.eventtrees import services
from riskcalc.links import PORTS
from riskcalc.societal import services as societal
from tests.core.links.chain import change, document_of, make, recomputed

EVENT_TREE = PORTS["event_tree"]
ABOUT = {"analysis": 1, "edition": 1, "title": "Source"}


def solved(kind, document):
    document = analyses.tidy(analysis_kinds()[kind], document)
    return document, analysis_kinds()[kind].attempt(document)


def given(kind, document):
    outputs = PORTS[kind].outputs(*solved(kind, document), ABOUT)
    return {one.key: one.quantity and one.quantity.value for one in outputs}


def either(**events):
    """Each event is (its label, its probability)."""
    own = {name: {"label": label, "probability": chance} for name, (label, chance) in events.items()}
    return {"top": "T", "gates": {"T": {"op": "or", "inputs": [*own]}}, "events": own}


def foam(power=0.1, **more):
    return either(E1=("Power", power), E2=("Valve", 0.2), **more)


def alarm(power=0.1):
    """Its codes cross those of the foam system's tree."""
    return either(E1=("Siren", 0.3), E2=("Power", power))


def both_fail(power):
    return power + (1 - power) * 0.2 * 0.3


def spill():
    safe, fire = {"outcome": "safe"}, {"outcome": "fire"}
    guarded = {"ask": "A", "works": safe, "fails": {"ask": "B", "works": safe, "fails": fire}}
    branches = [("no", 0.7, safe), ("now", 0.2, guarded), ("late", 0.1, {"outcome": "blast"})]
    return {
        "frequency": 0.01,
        "events": {"A": {"probability": 0.5}, "B": {"probability": 0.5}},
        "tree": {
            "name": "Ignition",
            "branches": [{"name": name, "probability": p, "then": then} for name, p, then in branches],
        },
        "outcomes": {"safe": {"fatalities": 0}, "fire": {"fatalities": 2}, "blast": {"fatalities": 9}},
    }


def copy(tree, analysis):
    return Quantity(Dimension.TREE, ABOUT | {"analysis": analysis}, content=tree)


def with_trees():
    document = services.copied(spill(), "A", foam(), ABOUT)
    return services.copied(document, "B", alarm(), ABOUT | {"analysis": 2}, {"E2": "E1"})


def test_an_event_tree_holds_whatever_is_put_and_its_branches_still_add_up():
    document = spill()
    inputs = {one.label: one for one in EVENT_TREE.inputs(document)}
    for one in inputs.values():
        value = Quantity(one.current.dimension if one.current else one.accepts[0], 0.25)
        put = EVENT_TREE.put(document, {one.key: value})
        assert {found.key: found for found in EVENT_TREE.inputs(put)}[one.key].holds(value)
        assert solved("event_tree", put)[1]["total_probability"] == approx(1)
    assert (document, len(inputs)) == (spill(), 12)

    now = inputs["Ignition: now"].key
    found = given("event_tree", EVENT_TREE.put(document, {now: Quantity(Dimension.PER_DEMAND, 0.4)}))
    assert [found[key] for key in ("outcome:blast", "via:Ignition:now", "fails:A", "fatal")] == approx(
        [0.001, 0.004, 0.002, 0.002]
    )
    with pytest.raises(Refused, match=r"add up to 1\.05"):
        EVENT_TREE.put(document, {now: Quantity(Dimension.PER_DEMAND, 0.95)})
    assert given("event_tree", document | {"outcomes": {"fire": {"fatalities": 2}}})["fatal"] is None


def test_replaced_fault_trees_go_on_sharing_their_event_or_are_refused():
    document = with_trees()
    before = deepcopy(document)
    assert not [one for one in EVENT_TREE.inputs(document) if one.key.startswith("failure:")]

    def fire(**trees):
        values = {f"tree:{name}": copy(tree, ord(name) - 64) for name, tree in trees.items()}
        put = EVENT_TREE.put(document, values)
        assert all(EVENT_TREE.is_copy(put, key, value) for key, value in values.items())
        return given("event_tree", put)["outcome:fire"] / 0.002

    assert fire(A=foam(0.4), B=alarm(0.4)) == fire(B=alarm(0.4), A=foam(0.4)) == approx(both_fail(0.4))
    assert fire(B=alarm()) == approx(both_fail(0.1))
    assert fire(A=either(X=("Valve", 0.2), E2=("Power", 0.1))) == approx(both_fail(0.1))
    assert fire(A=foam(E3=("Hose", 0.5))) == approx(0.1 + 0.9 * 0.6 * 0.3)
    for trees, words in [
        ({"A": foam(0.4)}, "Change it in both. Shared events: "),
        ({"A": foam(0.4), "B": alarm(0.5)}, "Change it in both"),
        ({"A": either(E2=("Valve", 0.2))}, "no longer has it"),
        ({"A": foam(E3=("Siren", 0.3))}, "may share"),
    ]:
        with pytest.raises(Refused, match=words):
            fire(**trees)
    assert document == before


def test_a_copy_with_other_figures_or_logic_is_not_its_source():
    document = with_trees()
    assert EVENT_TREE.is_copy(document, "tree:B", copy(alarm(), 2))
    conjunction = alarm() | {"gates": {"T": {"op": "and", "inputs": ["E1", "E2"]}}}
    for other in (alarm(0.2), conjunction, foam(E3=("Hose", 0.5))):
        assert not EVENT_TREE.is_copy(document, "tree:B", copy(other, 2))


@pytest.mark.parametrize("shape", ["event", "repair", "common_cause", "parameter"])
def test_any_kind_of_fault_tree_is_recognised_and_replaced(shape):
    def tree(figure):
        pair = {"top": "T", "gates": {"T": {"op": "and", "inputs": ["A", "P"]}}}
        same = {name: {"probability": 0.1} for name in ("A", "P", "Spare")}
        group = {"members": [*same], "beta": figure}
        mended = {"law": "exponential", "rate": figure, "repair_rate": 1}
        return {
            "event": {"top": "A", "events": {"A": {"probability": figure}}},
            "repair": pair | {"times": [10, 20], "events": same | {"P": mended}},
            "common_cause": pair | {"events": same, "common_cause": {"G": group}},
            "parameter": pair
            | {
                "events": same | {"P": {"expression": {"parameter": "q"}}},
                "parameters": {"q": {"value": figure}},
            },
        }[shape]

    old, new = (solved("fault_tree", tree(figure)) for figure in (0.1, 0.2))
    document = solved("event_tree", services.copied(spill(), "A", old[0], ABOUT, {}))[0]
    assert [EVENT_TREE.is_copy(document, "tree:A", copy(one[0], 1)) for one in (old, new)] == [True, False]
    put = EVENT_TREE.put(document, {"tree:A": copy(new[0], 1)})
    assert solved("event_tree", put)[1]["barriers"]["A"] == approx(new[1]["probability"])


def test_worksheets_give_their_figures_in_explicit_units():
    modes = [{"id": "a", "name": "leak", "alpha": 0.25, "beta": 0.5}, {"id": "b", "name": "jam"}]
    fmeca = {"time": 100, "items": [{"name": "Pump", "rate": 1e-3, "modes": modes}]}
    fmeca = PORTS["fmeca"].put(fmeca, {"rate:Pump": Quantity(Dimension.PER_HOUR, 8e-4)})
    assert given("fmeca", fmeca) == approx({"mode:a": 2e-4, "effect:a": 1e-4})

    row = {"id": "a", "step": "Drain", "type": "omission", "error": "Left open", "probability": 0.5}
    task = {"rows": [row | {"recovery": 0.9}, row | {"id": "b"}]}
    task = PORTS["human_error"].put(task, {"error:a": Quantity(Dimension.PER_DEMAND, 0.2)})
    assert given("human_error", task) == approx({"probability": 0.51, "error:a": 0.02, "error:b": 0.5})

    # With no case, the upper end m of a 90 % interval has exp(−m) = 0.05.
    quiet = given("poisson", {"accidents": 0, "observed": 10})
    assert quiet == {"rate": None, "upper_rate": approx(0.29957323)}
    assert given("poisson", {"accidents": 3, "observed": 10})["rate"] == 0.3
    trials = given("success_run", {"trials": 2, "successes": 2, "confidence": 0.75})
    assert trials == {"probability": None, "upper_probability": approx(0.5)}
    assert given("wear", {"rate": 0.5, "damages": 1, "time": 2}) == approx({"probability": 0.63212056})


def test_only_scenarios_with_a_name_of_their_own_are_inputs():
    ports, rows = PORTS["societal_risk"], [{"name": name, "frequency": 0.1} for name in "abb"]
    assert [one.key for one in ports.inputs({"scenarios": rows})] == [
        "frequency:a",
        "fatalities:a",
        "damage:a",
    ]
    put = ports.put({"scenarios": rows}, {"fatalities:a": Quantity(Dimension.DEATHS, 3)})
    assert (solved("societal_risk", put)[1]["collective_risk"], len(rows[0])) == (approx(0.3), 2)
    assert not [*ports.inputs({"scenarios": [{"name": str(at), "frequency": 1} for at in range(5001)]})]


def test_copies_follow_their_sources_and_edits_by_hand_are_noticed(world):
    first, second = make(world, "fault_tree", foam(), "Foam"), make(world, "fault_tree", alarm(), "Alarm")
    document = services.linked(world.root, world.bay, spill(), "A", first.pk)
    document = services.linked(world.root, world.bay, document, "B", second.pk, {"E2": "E1"})
    tree = make(world, "event_tree", document, "Spill")
    risk = societal.from_event_tree(world.root, tree)

    def whys():
        return [[reason.why for reason in reasons.of_record(world.root, one)] for one in (tree, risk)]

    assert whys() == [[], []]
    change(world, first, foam(0.4))
    assert "Change it in both" in recomputed(world.assessor, tree).result["steps"][0]["problems"][0]
    change(world, second, alarm(0.4))
    recomputed(world.assessor, tree)
    assert whys() == [[], []]
    expected = 0.002 * both_fail(0.4) * 2 + 0.001 * 9
    assert nodes.node_of(risk).last_run.result["collective_risk"] == approx(expected)

    edited = document_of(tree)
    edited["events"]["E2"]["probability"] = 0.001
    change(world, tree, edited)
    assert whys() == [["edited"], ["upstream"]]
    assert [line.node.title for line in chain.sources(world.root, nodes.node_of(tree))] == ["Alarm"]
    recomputed(world.assessor, tree)
    assert (whys(), document_of(tree)["events"]["E2"]["probability"]) == ([[], []], 0.2)

    edited = document_of(risk)
    edited["scenarios"][1]["fatalities"] = 1
    change(world, risk, edited)
    assert whys() == [[], ["edited"]]
    analyses.restore_edition(world.root, tree.editions.get(number=1), None)
    assert whys() == [["changed", "changed"], ["upstream"]]

    # From another installation, where these numbers meant other trees.
    foreign = {
        name: {"analysis": one.pk, "edition": 1, "title": "?"} for name, one in (("A", second), ("B", risk))
    }
    stranger = make(world, "event_tree", document | {"sources": foreign}, "Imported")
    assert not Link.objects.filter(target=stranger.address)
