"""Drafts, their gaps and the drawing. None of it needs a database."""

import random
from xml.etree import ElementTree

import pytest

from core.errors import Refused
from riskcalc.eventtrees import drafts, drawing, pages, results, wording
from riskcalc.eventtrees.layout import lay_out
from riskcalc.eventtrees.structure import question
from tests.riskcalc.eventtrees.trees import ask, end, spill

SVG = "{http://www.w3.org/2000/svg}"


def texts(markup):
    return [node.text for node in ElementTree.fromstring(markup).iter(f"{SVG}text")]


def full(depth, level=0):
    return ask(f"B{level}", full(depth, level + 1), full(depth, level + 1)) if level < depth else end("x")


def fork(*branches, **more):
    keys = ("name", "probability", "then", "given")
    return {"branches": [dict(zip(keys, one, strict=False)) for one in branches], **more}


def test_branches_show_probabilities_given_the_path_when_barriers_share_a_cause():
    events = {name: {"probability": 0.5} for name in ("P", "X", "Y")}
    gates = {"B1": {"op": "or", "inputs": ["P", "X"]}, "B2": {"op": "or", "inputs": ["P", "Y"]}}
    document = spill(events=events, gates=gates)
    result = drafts.attempt(document)
    # Both fail with 1/2 + 1/8 = 5/8 and the first with 3/4, so the second follows with 5/6.
    assert {"0.75", "0.8333", "0.1667", "0.00625"} <= set(texts(drawing.svg(document, result)))
    lines = [line for block in results.working(document, result) for line in getattr(block, "lines", ())]
    assert "f(3) = 0.01 x 0.75 x 0.8333 = 0.00625".replace("x", "\N{MULTIPLICATION SIGN}") in lines


def test_users_text_stays_text():
    hostile = '<b a="1">&\x01'
    document = spill(initiator=hostile, tree=fork((hostile, hostile, end(hostile)), name=hostile))
    root = ElementTree.fromstring(pages.preview(drafts.tidied(document))["svg"])
    assert {node.tag.removeprefix(SVG) for node in root.iter()} == {
        "svg",
        "g",
        "rect",
        "path",
        "text",
        "title",
    }


def test_every_fork_stands_right_of_its_parent_under_its_own_heading():
    chance = random.Random(1)

    def grown(depth):
        if not depth or chance.random() < 0.2:
            return {}
        return ask(chance.choice("ABCD"), grown(depth - 1), grown(depth - 1))

    for _tree in range(50):
        layout = lay_out(grown(5))
        for figure in (one for one in layout.figures if one.children):
            assert layout.columns[figure.column] == question(figure.spot.node)
            assert all(child.column > figure.column for child in figure.children)
            assert figure.children[0].row < figure.children[1].row
    skipping = ask("A", ask("C", {}, {}), ask("B", ask("C", {}, {}), {}))
    assert [name for _kind, name in lay_out(skipping).columns] == ["A", "B", "C"]


def test_a_large_tree_is_folded_but_any_place_can_be_opened():
    at = (1, 0) * 6
    layout = lay_out(full(12), at)
    assert len(layout.ends) == 64
    assert sum(one.spot.last - one.spot.first for one in layout.ends) == 4096
    assert next(one.spot.first for one in layout.ends if one.spot.place == at) == 0b101010101010


def test_a_growing_tree_shows_its_frequencies_and_its_gaps():
    answer = pages.preview(drafts.tidied(spill(frequency="1e-2", tree=ask("B1", end("safe"), {}))))
    assert [gap["message"] for gap in answer["gaps"]] == ["Foam: fails. The branch has no outcome yet."]
    assert {"0.009", "0.001"} <= set(texts(answer["svg"]))


def test_each_gap_names_its_place():
    uneven = fork(("a", 0.5, end("fire")), ("b", 0.4, end("fire")))
    tree = ask("B1", uneven, fork(("", "x", end("fire"))))
    document = spill(frequency="", tree=tree, events={"B1": {"probability": 2}})
    document["outcomes"]["fire"]["damage"] = -1
    gaps = pages.preview(drafts.tidied(document))["gaps"]
    assert [(gap["table"], gap["name"], gap["key"]) for gap in gaps] == [
        ("", "", "frequency"),
        ("events", "B1", "probability"),
        ("outcomes", "fire", "damage"),
        ("tree", "n-0", "branches"),
        ("tree", "n-1", "branches[0].name"),
        ("tree", "n-1", "branches[0].probability"),
    ]


@pytest.mark.parametrize(
    "change",
    [
        {"tree": None},
        {"tree": {"ask": "B1", "works": {}}},
        {"tree": {"outcome": 1}},
        {"tree": {"branches": []}},
        {"tree": {"branches": [{"name": "a"}]}},
        {"tree": ask("nobody", {}, {})},
        {"tree": fork(("a", 1, {}, {"nobody": True}), free=True)},
        {"sources": {"B1": {"analysis": "x", "edition": 1}}},
        {"outcomes": {"fire": 3}},
        {"misspelt": 1},
    ],
)
def test_what_could_not_be_drawn_is_refused(change):
    with pytest.raises(Refused):
        drafts.tidied(spill(**change))


def test_conditioned_branches_are_kept_and_drawn():
    tree = fork(("a", 1, end("fire"), {"B1": True}), ("b", 0.5, end("safe")), name="Q", free=True)
    document = drafts.tidied(spill(tree=tree))
    assert document["tree"] == tree
    assert {"Foam: fails", "0.001", "0.005"} <= set(texts(pages.preview(document)["svg"]))


def test_history_tells_what_changed_in_words():
    after = spill(frequency=0.02, tree=ask("B1", end("safe"), ask("B2", end("fire"), end("fire"))))
    assert [tuple(map(str, line)) for line in wording.changes(spill(), after)] == [
        ("Frequency of the initiating event, per year", "0.01", "0.02"),
        ("Foam: fails → Alarm: fails", "disaster", "fire"),
    ]
