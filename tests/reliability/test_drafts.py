"""What the editor is told of a tree that is not saved yet."""

import math

import pytest
from django.utils import translation

from core.errors import Refused
from reliability.trees import drafts, pages, summary, wording
from reliability.wording import chance
from tests.reliability.trees import cooling, single, wide


def preview(document):
    return pages.preview(drafts.tidied(document))


def places(document):
    return [(gap["name"], gap["key"]) for gap in preview(document)["gaps"]]


@pytest.mark.parametrize("typed", ["0,00001", "1e-5", "1·10^-5", "1·10⁻⁵", " 1Е-5 "])
def test_a_typed_number_is_stored_as_a_number(typed):
    assert drafts.tidied(single(probability=typed))["events"]["A"] == {"probability": 1e-5}


def test_a_mistyped_figure_is_kept_and_named():
    draft = drafts.tidied(cooling("about 3"))
    assert draft["events"]["W"]["probability"] == "about 3"
    (gap,) = pages.preview(draft)["gaps"]
    assert gap["message"] == "Power cut (W). Probability, 0 to 1. “about 3” is not a number."


def test_every_gap_is_listed_with_its_place():
    document = cooling(2, samples=5, common_cause={"C": {"members": ["P1"], "beta": ""}})
    document["gates"]["P"]["inputs"] = []
    document["events"] |= {"P1": {"label": "Pump"}, "P2": {"law": "weibull", "shape": "", "scale": 10}}
    assert places(document) == [
        ("", "samples"),
        ("P", ""),
        ("W", "probability"),
        ("P1", ""),
        ("P2", "shape"),
        ("C", ""),
    ]


def test_a_fault_that_only_the_engine_finds_is_placed_even_if_the_name_has_dots():
    events = {"1.1": {"probability": 0.1}, "1.2": {"probability": 0.2}}
    document = {"top": "T", "gates": {"T": {"op": "and", "inputs": [*events]}}, "events": events}
    assert places(document | {"common_cause": {"g.1": {"members": [*events], "beta": 0.1}}}) == [
        ("g.1", "members[1]")
    ]


def test_a_tree_too_large_to_preview_still_says_that_it_needs_a_mission_time():
    document = wide()
    assert "too large" in preview(document)["verdict"]
    document["events"]["E0"] = {"law": "exponential", "rate": 1e-5}
    assert places(document) == [("", "time")]


def test_an_unfinished_tree_shows_no_probability_on_its_gates():
    assert preview(cooling(""))["captions"] == {"P1": "0.2", "P2": "0.3"}
    assert preview(cooling())["captions"] == {"T": "0.154", "P": "0.06", "W": "0.1", "P1": "0.2", "P2": "0.3"}


@pytest.mark.parametrize(
    "change",
    [
        {"top": "Nowhere"},
        {"gates": []},
        {"gates": {"T": {"op": "or", "inputs": ["T"]}}},
        {"gates": {"T": {"op": "or", "inputs": ["Nowhere"]}}},
        {"gates": {"T": {"op": "maybe", "inputs": []}}},
        {"gates": {"T": {"op": "or"}}},
        {"gates": {"T": {"op": "or", "inputs": []}, "W": {"op": "or", "inputs": []}}},
        {"events": {"W": {"probabilty": 0.1}}},
        {"events": {"W": {"law": "exponential", "standby": 2}}},
        {"events": {"W": None}},
    ],
)
def test_what_cannot_be_drawn_is_refused(change):
    with pytest.raises(Refused):
        drafts.tidied(cooling() | change)


@pytest.mark.parametrize("value", [None, True, 10**400, {"op": "add", "args": [10**400, None]}], ids=range(4))
def test_a_value_that_is_no_number_is_a_gap_that_can_be_shown(value):
    draft = drafts.tidied(cooling(value, parameters={"x": {"value": value}}))
    assert [gap["name"] for gap in pages.preview(draft)["gaps"]] == ["W", "x"]
    assert [line[0] for line in wording.changes(cooling(), draft)] == ["W", "x"]


def test_the_sentence_names_the_period_only_if_time_matters():
    assert preview(cooling(time=8760))["verdict"] == "The probability of “No cooling” is 0.154."
    timed = preview(single(law="exponential", rate=1e-5))["verdict"]
    assert f"occurs within 1000 h is {1 - math.exp(-0.01):.4g}. That is about 1 chance in 100." in timed


def test_with_repair_the_sentence_speaks_of_a_moment_and_warns():
    verdict = preview(single(law="exponential", rate=0.01, repair_rate=0.09))["verdict"]
    assert "at the moment of 1000 h is 0.1." in verdict and "may be much higher" in verdict


def test_a_probability_near_one_is_not_rounded_to_one():
    assert [chance(value) for value in (0.99996, 0.9999999, 1)] == ["0.99996", "0.9999999", "1"]


def test_bounds_are_rounded_outwards_and_labelled():
    brief = {"exact": False, "span": "", "bounds": {"lower": 0.123456, "upper": 0.234512}}
    assert summary.headline(brief) == "Q = 0.1234 … 0.2346 (not exact)"
    with translation.override("ru"):
        assert summary.headline(brief) == "Q = 0,1234 … 0,2346 (неточно)"
