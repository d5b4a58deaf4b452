"""Stored block diagrams: drafts, the pages, the working, the report, conversion and the demo."""

import pytest

from core.errors import Refused
from core.models import Analysis
from core.services import analyses
from reliability.blocks import demo, drafts, pages, wording
from tests.helpers import report, text_of
from tests.reliability.blocks.diagrams import bridge, network
from tests.reliability.trees import cooling
from tests.reliability.trees import stored as stored_tree


def stored(world, document=None):
    values = {"kind": "block_diagram", "unit": world.bay, "title": "Bridge"}
    return analyses.create(world.root, values | {"document": document or bridge()})


def test_an_unfinished_diagram_is_saved_as_typed_and_each_gap_has_its_place(world):
    structure = {"series": ["a", network([["in", "u", {"at_least": "3", "of": ["a", "b"]}]])]}
    draft = {"elements": {"a": {"reliability": "0,5"}, "b": {"probability": "much"}}, "structure": structure}
    edition = stored(world, draft).current
    assert not edition.finished
    assert edition.document["elements"] == {"a": {"reliability": 0.5}, "b": {"probability": "much"}}
    places = [(gap["table"], gap["name"], gap["key"]) for gap in pages.preview(edition.document)["gaps"]]
    assert places == [
        ("structure", "1.0", "at_least"),
        ("structure", "1", "links"),
        ("elements", "b", "probability"),
    ]


@pytest.mark.parametrize("change", [{"structure": "9"}, {"structure": [1]}, {"elements": []}, {"colour": 1}])
def test_what_could_not_be_drawn_is_not_saved(change):
    with pytest.raises(Refused):
        drafts.tidied(bridge(**change))


def test_the_page_gives_the_reliability_the_cuts_and_the_weakest_element(world):
    context = world.client(world.reader).get(stored(world).get_absolute_url()).context
    assert context["headline"] == "P = 0.766"
    assert context["families"][0]["rows"][0] == ("4; 5", "0.2")
    # With a perfect element 4, P = 0.9 + 0.1·0.8·(1 − 0.3·0.5) = 0.968, and so Q falls by 0.202 of 0.234.
    assert context["weakest"][0][:2] == ("4", pytest.approx(0.202 / 0.234))


def test_the_working_is_shown_by_each_method_or_says_why_not(world):
    client, run = world.client(world.reader), stored(world).current.runs.get()
    for method in wording.METHODS:
        answer = client.get(f"{run.get_absolute_url()}working/", {"method": method, "element": "?"})
        assert "= 0.766" in answer.text
    names = list("abcdefghijk")
    long = stored(
        world, {"elements": {name: {"reliability": 0.9} for name in names}, "structure": {"series": names}}
    )
    answer = client.get(f"{long.current.runs.get().get_absolute_url()}working/?method=states")
    assert "at most 10 elements" in answer.text


def test_the_demo_has_curves_and_a_report_with_the_working(world):
    demo.load(world.root, world.bay)
    run, client = Analysis.objects.get().current.runs.get(), world.client(world.reader)
    assert len(client.get(run.get_absolute_url()).context["curves"]) == 3
    book = report(client, f"{run.get_absolute_url()}report/")
    for text in ("[S.3]", "Minimal cuts", "Table of states", "p(B1) = 3 · p² · q + p³"):
        assert text in text_of(book)


def test_a_diagram_becomes_a_tree_on_the_page_and_a_diagram_again_through_the_api(world):
    client = world.client(world.assessor)
    client.post(f"/analyses/{stored(world).pk}/convert/", {"title": "Tree", "unit": world.bay.pk})
    tree = Analysis.objects.get(kind="fault_tree")
    assert tree.current.runs.get().result["probability"] == pytest.approx(0.234)
    answer = world.api(world.assessor).post(f"/api/v1/analyses/{tree.pk}/convert/", {}, format="json").json()
    assert (answer["kind"], answer["summary"]["reliability"]) == ("block_diagram", pytest.approx(0.766))


def test_a_tree_that_cannot_be_a_diagram_says_which_gate_is_in_the_way(world):
    document = cooling()
    document["gates"]["P"]["op"] = "xor"
    sent = {"title": "Diagram", "unit": world.bay.pk}
    answer = world.client(world.assessor).post(f"/analyses/{stored_tree(world, document).pk}/convert/", sent)
    assert "The gate “P” is NOT, XOR or priority AND" in answer.text


def test_the_history_names_what_changed():
    after = bridge(structure={"at_least": 1, "of": ["1", "2"]})
    after["elements"]["1"] = {"probability": 0.25}
    changed = {what: new for what, _old, new in wording.changes(bridge(), after)}
    assert changed == {"Structure": "1 of 2 (1; 2)", "1": "Probability of failure: 0.25"}


def test_the_report_of_seven_elements_has_the_sum_of_the_states_without_their_table(world):
    elements = {name: {"reliability": 0.9} for name in "abcdefg"}
    run = stored(world, {"elements": elements, "structure": {"series": [*elements]}}).current.runs.get()
    text = text_of(report(world.client(world.reader), f"{run.get_absolute_url()}report/"))
    assert "P = Σ Pᵢ = 0.4783\n" in text  # 0.9⁷ = 0.4782969
    assert "too long to print" in text and "Failed elements" not in text


def test_a_typed_reliability_is_drawn_as_typed_and_a_result_has_four_digits():
    elements = {"a": {"reliability": 0.98765}, "b": {"probability": 0.12344}}
    found = pages.preview({"elements": elements, "structure": {"series": ["a", "b"]}})
    assert found["captions"] == {"a": "p = 0.98765", "b": "p = 0.8766"}
    assert "probability 0.8657 and" in found["verdict"]  # 0.98765 · 0.87656 = 0.865734
