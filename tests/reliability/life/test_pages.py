"""The four kinds as stored analyses, and through them the form editor of core.worksheets."""

import io
import json
from urllib.parse import parse_qsl, urlsplit

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse
from django.utils.translation import override
from pytest import approx

from core.errors import Refused
from core.models import Analysis, analysis_kinds
from core.services import analyses, records
from reliability.filters import ComponentFilter
from reliability.life import demo
from reliability.models import Component
from reliability.reports.components import write_components
from reliability.services import components

NORMAL = {"mean": "500,5", "cv": 0.05}
DOCUMENTS = [
    *((kind, document) for kind, _title, document in demo._examples()),
    ("life_data", {"failures": ["1,5e2"], "suspensions": [400]}),
    ("element", {"element": {"reliability": 0.999, "quantity": 10}}),
    ("element", {"element": {"law": "exponential", "rate": 1e-3, "repair_rate": 0.1}, "times": [0, 9]}),
    (
        "element",
        {
            "element": {
                "law": "exponential",
                "modes": [{"rate": 1e-3, "share": 1}],
                "standby": {"spares": 2},
                "quantity": 2,
            },
            "age": 9,
        },
    ),
    (
        "operating_log",
        {
            "entries": [{"item": "=1+1<b>", "up": 5, "event": "other"}],
            "upgrade": {"price": 1, "mtbf": 2, "target": 4},
        },
    ),
    ("stress_strength", {"strength": NORMAL, "part": "shaft", "load": NORMAL, "radius": 10}),
    (
        "stress_strength",
        {"strength": {"sd": 0}, "stress": {"mean": 9, "sd": 1}, "find": "strength", "target": 0.99},
    ),
]


def stored(world, kind, document):
    values = {"kind": kind, "unit": world.bay, "title": "Fans", "document": document}
    return analyses.create(world.assessor, values)


def typed(kind, **values):
    return {"form": analysis_kinds()[kind].blank("")["form"] | values}


def test_every_document_has_a_page_a_report_and_a_form_that_gives_it_back(world):
    client = world.client(world.assessor)
    for kind, document in DOCUMENTS:
        analysis = stored(world, kind, document)
        run = analysis.current.runs.get()
        assert "<b>" not in client.get(analysis.get_absolute_url()).text
        editor = client.get(analysis.type.url("edit", analysis.pk)).context
        form = {item["key"]: item["value"] for section in editor["worksheet"] for item in section["items"]}
        assert editor["lost"] == []
        assert analysis.type.attempt(analyses.tidy(analysis.type, {"form": form})) == run.result
        analysis.type.write_report(file := io.BytesIO(), run)
        cells = [cell for sheet in openpyxl.load_workbook(file) for row in sheet.rows for cell in row]
        assert {cell.data_type for cell in cells} == {"s", "n"}


def test_an_unfinished_form_keeps_what_was_typed_and_names_each_cell(world):
    rows = [{"time": "0,5", "status": "suspension"}, {"time": "soon"}, {"status": "lost"}]
    edition = stored(world, "life_data", typed("life_data", records=rows)).current
    assert not edition.finished
    assert [row.get("time") for row in edition.document["form"]["records"]] == [0.5, "soon", None]
    places = [gap.field for gap in analyses.gaps(edition)]
    assert places == ["records[1].time", "records[2].time", "records[2].status"]


def test_the_preview_puts_a_fault_of_the_calculation_on_its_cell(world):
    analysis = stored(world, "life_data", typed("life_data"))
    rows = [{"time": "10", "failed": "5"}, {"time": "20", "failed": "3"}]
    document = typed("life_data", shape="totals", inspections=rows, **{"grouped.units": "9"})
    sent = {"document": json.dumps(document), "version": 1}
    [gap] = world.client(world.assessor).post(analysis.type.url("preview", analysis.pk), sent).json()["gaps"]
    assert (gap["key"], gap["row"], gap["column"]) == ("inspections", 1, "failed")
    assert gap["message"].startswith("Inspections, row 2, Number of failures:")


def test_pasted_cells_may_use_the_words_that_the_importer_knows():
    rows = [{"up": "5", "event": word, "down": "1"} for word in ("Поломка", "ТО", "работает")]
    document = analysis_kinds()["operating_log"].tidy(typed("operating_log", entries=rows))
    assert [row["event"] for row in document["entries"]] == ["failure", "maintenance", "other"]


def test_a_hidden_field_is_left_out_of_the_document():
    form = typed("element", given="rayleigh", **{"element.scale": "1·10^3", "element.rate": "junk"})
    element = analyses.tidy(analysis_kinds()["element"], form)["element"]
    assert element == {"law": "rayleigh", "scale": 1000, "quantity": 1}


@pytest.mark.parametrize(
    "document", [{"form": []}, {"form": {"shape": "times", "records": [1]}}, {"failure": [1]}]
)
def test_what_is_neither_a_form_nor_a_document_is_refused(document):
    with pytest.raises(Refused):
        analyses.tidy(analysis_kinds()["life_data"], document)


def test_the_editor_warns_of_what_it_cannot_show(world):
    analysis = stored(world, "life_data", {"failures": [1, 2], "law": "weibull", "compare": False})
    assert analysis.type.editor_context(analysis.current)["lost"] == ["compare"]


def test_the_history_names_the_field_and_the_row_that_changed():
    before, after = {"failures": [10, 20]}, {"failures": [10, 15, 20], "confidence": 0.95}
    assert list(analysis_kinds()["life_data"].changes(before, after)) == [
        ("Times, row 2", None, "15; Failure"),
        ("Confidence level", "0.9", "0.95"),
    ]


def test_an_imported_log_becomes_life_data(world):
    client = world.client(world.assessor)
    text = b"Up time (h),Cause,Down time (h)\n100,failure,2\n50,maintenance,1\n70,failure,3\nx,failure,1"
    for skip in ("", "on"):
        assert not Analysis.objects.exists()
        sent = {"file": SimpleUploadedFile("Pump.csv", text), "unit": world.bay.pk, "skip_bad": skip}
        client.post(reverse("operating_log_upload"), sent)
    log = Analysis.objects.get(title="Pump", description__contains="skipped for errors: 1")
    client.post(reverse("operating_log_fit", args=[log.pk]))
    rows = Analysis.objects.get(kind="life_data").current.document["records"]
    assert [row["time"] for row in rows] == [100, 120]


@pytest.mark.parametrize("kind", ["life_data", "operating_log"])
def test_the_api_imports_a_table_and_names_its_bad_row(world, kind):
    def send(**more):
        file = SimpleUploadedFile("Pump.csv", b"Operating time (h),Repair time (h)\n100,2\nx,1\n250,3")
        sent = {"file": file, "kind": kind, "unit": world.bay.pk, **more}
        return world.api(world.assessor).post("/api/v1/analyses/import/", sent, format="multipart")

    refused = send()
    assert (refused.status_code, refused.json()["errors"][0]["row"]) == (422, 3)
    assert not Analysis.objects.exists()
    made = send(skip_bad=True, title="Pump 2").json()
    assert (made["title"], made["finished"], made["report"]["added"]) == ("Pump 2", True, 2)


@pytest.mark.parametrize("law", ["exponential", "weibull", "rayleigh", "erlang"])
def test_a_fit_saved_to_the_library_is_offered_with_its_law(world, law):
    analysis = stored(world, "life_data", {"failures": [2e5, 4.2e5, 6.8e5, 3.6e5], "law": law})
    client = world.client(world.assessor)
    url = urlsplit(client.get(analysis.get_absolute_url()).context["library_url"])
    assert client.post(url.path, dict(parse_qsl(url.query))).status_code == 302
    [offer] = components.offered(world.assessor, world.bay, "")
    assert offer["element"].pop("law") == law
    assert offer["element"] == approx(analysis.current.runs.get().result["parameters"], rel=1e-5)
    assert "Fans, version 1" in offer["source"]


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"law": "weibull", "parameter_1": 2}, "parameter_2"),
        ({"law": "weibull", "parameter_1": 2, "parameter_2": -1}, "parameter_2"),
        ({"law": "erlang", "parameter_1": 2.5, "parameter_2": 1}, "parameter_1"),
        ({"law": "rayleigh", "parameter_1": 2, "rate": 1e-5}, "law"),
        ({"parameter_1": 2, "rate": 1e-5}, "parameter_1"),
    ],
)
def test_a_component_with_a_faulty_law_is_refused(world, values, field):
    with pytest.raises(Refused) as refusal:
        records.create(world.root, Component, {"unit": world.bay, "name": "Fan", "source": "Log"} | values)
    assert refusal.value.field == field


@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_law_survives_the_export_and_import_of_the_library(world, language):
    law = {"law": "truncated_normal", "parameter_1": 4000, "parameter_2": 3000}
    records.create(world.root, Component, {"unit": world.bay, "name": "Fan", "source": "Log"} | law)
    with override(language):
        write_components(file := io.BytesIO(), ComponentFilter({}, user=world.assessor))
    report = components.import_components(world.assessor, world.bay, file.getvalue(), "library.xlsx")
    assert (report.errors, report.unchanged) == ([], 1)
