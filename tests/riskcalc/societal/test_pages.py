import io

import openpyxl
import pytest
from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils.translation import override
from pytest import approx

from core.models import Analysis
from core.services import analyses
from riskcalc.societal import demo, services
from riskcalc.societal.kinds import SOCIETAL_RISK as KIND
from tests.riskcalc.societal.examples import tree

ROW = {"name": "=1+1<b>", "frequency": 1e-3, "fatalities": 2}
OWN = {"n": 1, "frequency": 1e-2, "slope": -2}


def stored(world, document, kind="societal_risk", unit=None):
    return analyses.create(
        world.root, {"kind": kind, "unit": unit or world.bay, "title": "Leak", "document": document}
    )


@pytest.mark.parametrize(
    ("document", "says"),
    [
        (demo.example(), "exceeds the upper line by a factor of 1.82"),
        ({"scenarios": [ROW]}, "Choose a criterion line"),
        ({"scenarios": [ROW], "criterion": "netherlands"}, "says nothing about this risk"),
        ({"scenarios": [ROW | {"frequency_after": 0}], "criterion": "uk_r2p2"}, "is 0.2 of the limit"),
        ({"scenarios": [ROW | {"frequency": 0, "frequency_after": 1}]}, "no F/N curve"),
        ({"scenarios": [ROW, {"frequency": 1}]}, "count as harmless: row 2"),
        ({"scenarios": [ROW], "criterion": OWN | {"slope": 2}}, "minus sign"),
        (
            {"scenarios": [ROW], "criterion": OWN, "lower_criterion": OWN | {"frequency": 9e-3, "slope": -1}},
            "acceptable",
        ),
        ({"scenarios": [{"frequency": 1e-300, "fatalities": n / 7} for n in range(40)]}, "2 &lt; N ≤ 5"),
    ],
)
def test_a_document_is_told_in_words_and_comes_back_from_the_form(document, says):
    document = analyses.tidy(KIND, document)
    html = KIND.preview(document)["html"]
    assert says in html
    assert "<b>" not in html
    assert "form" not in KIND.tidy({"form": KIND.form_of(document)})
    assert KIND.lost(document) == []


def test_a_fault_of_a_line_is_shown_on_the_field_that_the_user_sees():
    for typed, key in (
        ({"lower": "hundredth"}, "lower"),
        ({"upper": "netherlands", "lower": "uk_r2p2"}, "lower"),
        ({"upper": "own", "criterion.n": "0", "criterion.frequency": "1e-3"}, "criterion.n"),
    ):
        assert [gap["key"] for gap in KIND.preview(KIND.filled({"scenarios": [ROW]} | typed))["gaps"]] == [
            key
        ]


@pytest.mark.parametrize("language", ["ru", "en"])
def test_the_report_draws_steps_on_log_axes_and_imports_back(world, language):
    document = {
        "scenarios": [ROW | {"damage_after": 5}, {"frequency": 1e-5, "fatalities": 30}],
        "criterion": OWN,
    }
    file = io.BytesIO()
    with override(language):
        KIND.write_report(file, stored(world, document).current.runs.get())
    sheet = openpyxl.load_workbook(file).worksheets[1]
    [chart] = sheet._charts
    assert (chart.x_axis.scaling.logBase, chart.y_axis.scaling.logBase) == (10, 10)

    def points(series):
        xs, ys = (
            [cell.value for [cell] in sheet[side.numRef.f.split("!")[1]]]
            for side in (series.xVal, series.yVal)
        )
        return list(dict.fromkeys(zip(xs, ys, strict=True)))

    criterion, steps, *_others = map(points, chart.series)
    assert criterion == [(1, 1e-2), (100, approx(1e-6))]
    assert steps == [
        (1, 0.00101),
        (2, 0.00101),
        (2, 1e-5),
        (30, 1e-5),
        (30, approx(chart.y_axis.scaling.min)),
    ]

    sent = {"file": SimpleUploadedFile("Back.xlsx", file.getvalue()), "unit": world.bay.pk}
    assert world.client(world.assessor).post(reverse("societal_risk_upload"), sent).status_code == 302
    assert Analysis.objects.get(title="Back").current.document["scenarios"] == document["scenarios"]


def test_scenarios_follow_an_event_tree_through_editing_and_refreshing(world):
    client, source = world.client(world.assessor), stored(world, tree(), "event_tree")
    page = client.post(reverse("societal_risk_from_event_tree", args=[source.pk]), follow=True)
    risk = page.context["analysis"]
    assert risk.current.runs.get().result["fn"] == [[3, approx(1e-3)]]
    assert "count as harmless: Safe" in page.text
    assert "Out of date" not in page.text
    assert "are not followed" not in page.text
    assert "/edit/#upper" in page.text
    # The tree's button now leads to this curve, and makes no second one.
    on_tree = client.get(source.get_absolute_url()).text
    assert f'href="{risk.get_absolute_url()}"' in on_tree
    assert "from-event-tree" not in on_tree

    # What the editor shows is what it sends back.
    sections = client.get(KIND.url("edit", risk.pk)).context["worksheet"]
    typed = {item["key"]: item["value"] for section in sections for item in section["items"]}
    next(row for row in typed["scenarios"] if row["name"] == "Fire")["fatalities_after"] = "1"
    typed["lethality"] = [{"scenario": "Fire", "place": "Yard", "probability": "0,5"}]
    risk = analyses.update(world.assessor, risk, {"document": {"form": typed}}, None)

    source = analyses.update(world.assessor, source, {"document": tree(frequency=0.02)}, None)
    assert client.get(risk.get_absolute_url()).text.count("and now gives version 2") == 1
    take = reverse("societal_risk_take_event_tree", args=[risk.pk])
    assert client.post(take, {"tree": source.pk, "seen_version": risk.version - 1}).status_code == 400
    client.post(take, {"tree": source.pk, "seen_version": risk.version})
    risk.refresh_from_db()
    result = risk.current.runs.get().result
    assert (result["after"]["fn"], result["places"][0]["risk"]) == ([[1, approx(2e-3)]], approx(1e-3))
    assert risk.current.document["sources"] == [{"analysis": source.pk, "edition": 2, "title": "Leak"}]

    source = analyses.update(world.assessor, source, {"document": tree(outcome="Blaze")}, None)
    risk = services.take_event_tree(world.assessor, risk, source, None)
    assert [gap.field for gap in analyses.gaps(risk.current)] == ["lethality[0].scenario"]

    analyses.update(world.assessor, source, {"document": source.type.blank("")}, None)
    assert "has no result" in client.post(take, {"tree": source.pk, "seen_version": risk.version}).text


def test_a_named_tree_that_is_not_linked_is_said_to_be_unwatched(world):
    sources = [{"analysis": 9999, "edition": 1, "title": "Elsewhere"}]
    risk = stored(world, {"scenarios": [ROW | {"source": "Elsewhere"}], "sources": sources})
    page = world.client(world.assessor).get(risk.get_absolute_url()).text
    assert "are not followed" in page
    # No damage was given, so none is claimed.
    assert "Expected damage" not in page


def test_a_tree_that_the_user_may_not_see_is_neither_taken_nor_reported_on(world):
    hidden = stored(world, tree(), "event_tree", world.store)
    risk = services.take_event_tree(world.chief, stored(world, {"scenarios": [ROW]}), hidden, None)
    analyses.update(world.chief, hidden, {"document": tree(frequency=0.02)}, None)
    client = world.client(world.assessor)
    page = client.get(risk.get_absolute_url()).text
    assert "in a unit that you cannot see" in page
    assert "version 2" not in page.partition("Input data")[0]
    sent = {"tree": hidden.pk, "seen_version": risk.version}
    assert client.post(reverse("societal_risk_take_event_tree", args=[risk.pk]), sent).status_code == 400
    url, sent = f"/api/v1/analyses/{risk.pk}/event-trees/", {"tree": hidden.pk, "version": risk.version}
    assert world.api(world.assessor).post(url, sent).status_code == 400
    assert world.api(world.chief).post(url, sent).json()["document"]["sources"][0]["edition"] == 2
    with pytest.raises(PermissionDenied):
        services.take_event_tree(world.assessor, risk, hidden, None)
