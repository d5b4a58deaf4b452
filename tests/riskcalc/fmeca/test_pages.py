import io
import json
import random
import zipfile
from datetime import date
from urllib.parse import parse_qsl, urlsplit

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.utils import translation
from django.utils.translation import override
from openpyxl import load_workbook

from core.models import Analysis
from core.services import analyses
from riskcalc.fmeca import demo, form, paper
from riskcalc.fmeca.importing.reading import read
from tests.riskcalc.fmeca.sheets import SHEETS, as_csv

AWKWARD = [
    *("=1+1", "+7", "-", "@a", "'b", "#N/A", "1.10", "007", "то же", "Итого", "Approved by", "____", "a\nb"),
    *("a\tb\u00a0c", "_x000D_", "<b>&amp;", "Riskarta ID", "Failure mode", "TRUE", "е\u0308", "а › б", "😀"),
]


def create(world, document, **more):
    values = {"kind": "fmeca", "unit": world.shop, "title": "Loop", "document": document}
    return analyses.create(world.assessor, values | more)


def workbook(analysis):
    analysis.type.write_report(file := io.BytesIO(), analysis.current.runs.get())
    return file.getvalue()


def invented(chance):
    def value(column):
        if column.type == "text":
            return chance.choice(AWKWARD[:5] if "_level" in column.key else AWKWARD)
        if column.key.startswith(("severity", "occurrence", "detection", "category")):
            return chance.randint(1, 4)
        return chance.random() / 4

    def some(keys):
        return {key: value(form.BY_KEY[key]) for key in keys if chance.random() < 0.7}

    own = [key for key in form.BY_KEY if key not in ("parent", "item", "mode", *form.ITEM_KEYS)]
    items = [
        {"name": name, "modes": [{"name": mode} | some(own) for mode in chance.sample(AWKWARD, 3)]}
        | some(["parent", *form.ITEM_KEYS])
        for name in chance.sample(AWKWARD, 4)
    ]
    scales = {key: chance.sample(AWKWARD[:5], 5) for key in form.SCALES}
    return {"time": chance.uniform(1, 1e5), "items": items} | scales


def test_an_export_imports_back_whole(world):
    for seed in range(4):
        chance = random.Random(seed)
        about = {"title": chance.choice(AWKWARD[:9]), "description": chance.choice(AWKWARD)}
        original = create(world, invented(chance), **about)
        with translation.override("ru" if seed % 2 else "en"):
            file = SimpleUploadedFile("export.xlsx", workbook(original))
        report, copy = analyses.import_table(world.assessor, "fmeca", world.bay, file)
        assert report.errors == []
        assert not [one for one in report.warnings if one.sheet]
        assert (copy.title, copy.description) == (original.title, original.description)
        assert copy.current.document == original.current.document


def test_an_edited_export_is_read_as_edited(world):
    demo.load(world.root, world.shop)
    content = workbook(Analysis.objects.get())
    assert b"barChart" in zipfile.ZipFile(io.BytesIO(content)).read("xl/charts/chart1.xml")
    book = load_workbook(io.BytesIO(content))
    cells = {cell.value: cell for row in book.worksheets[0].iter_rows() for cell in row}
    assert any("Fit a second sensor with a deviation alarm (Planned" in str(text) for text in cells)
    cells[8760].value = 100
    book.worksheets[0].cell(cells["Leaks"].row, cells["Severity S"].column, 10)
    book.worksheets[0].cell(cells["Leaks"].row, cells["Riskarta ID"].column).value = None
    book.save(file := io.BytesIO())
    leak = read(file.getvalue(), "a.xlsx").as_json()["rows"][2]
    assert (leak["rpn"], leak["criticality"]) == (10 * 6 * 2, pytest.approx(0.4 * 3e-5 * 100))


def test_an_action_becomes_a_measure_that_stays_with_its_row(world):
    stops = {"name": "<i>Stops", "severity": 8, "occurrence": 3, "detection": 2, "detection_after": 1}
    analysis = create(world, {"items": [{"name": "Pump", "modes": [stops | {"action": "Fit an alarm"}]}]})
    client, url = world.client(world.assessor), analysis.get_absolute_url()
    page = client.get(url)
    assert "forecast until" in page.text
    assert "<i>" not in page.text
    plan = urlsplit(page.context["lines"][0]["plan"])
    client.post(
        plan.path, dict(parse_qsl(plan.query), kind="engineering", due_on=date(2099, 1, 1), status="planned")
    )

    rows = client.get(url + "edit/").context["worksheet"][0]["items"][-1]["value"]
    sent = {"document": json.dumps({"form": {"modes": [{"item": "Fan", "mode": "Hums"}, *rows]}})}
    sent["version"] = analysis.version
    assert [row["rpn"] for row in client.post(url + "preview/", sent).json()["rows"]] == ["", "48"]
    client.post(url + "edit/", sent)
    page = world.client(world.reader).get(url)
    assert [[one.title for one in line["measures"]] for line in page.context["lines"]] == [
        [],
        ["Fit an alarm"],
    ]
    assert "Put it in the plan" not in page.text

    rows = [{"item": item, "mode": mode, "alpha": "0.6"} for item, mode in ("Aa", "Bb", "Ac")]
    sent["document"] = json.dumps({"form": {"modes": rows}})
    (gap,) = client.post(url + "preview/", sent).json()["gaps"]
    assert (gap["row"], gap["column"]) == (2, "alpha")


def test_the_page_and_the_api_import_a_sheet(world):
    def sent(**more):
        content = as_csv(SHEETS["lettered, unexplained"][0])
        return {"file": SimpleUploadedFile("fans.csv", content), "unit": world.bay.pk} | more

    page = world.client(world.assessor).post("/fmeca/import/", sent(worst="1"))
    assert "II → 3: the main task fails" in page.text
    assert page.context["analysis"].current.runs.get().result["rows"][0]["category"] == 3
    answer = world.api(world.assessor).post(
        "/api/v1/analyses/import/", sent(kind="fmeca"), format="multipart"
    )
    assert answer.status_code == 201
    assert "MIL-STD-1629A" in answer.json()["report"]["warnings"][0]["message"]
    answer = world.api(world.assessor).post(
        "/api/v1/fmeca/import/", sent(worst_category=1), format="multipart"
    )
    assert answer.json()["document"]["items"][0]["modes"][0]["category"] == 3


def test_the_command_stores_all_or_nothing(db, tmp_path, monkeypatch):
    monkeypatch.setattr("core.services.setup.migrate", lambda: None)
    (path := tmp_path / "loop.csv").write_text("Item,Failure mode,S,O,D\nPump,Stops,8,3,2\nPump,Leaks,11,1,1")
    for options in ([], ["--dry-run"]):
        with pytest.raises(CommandError):
            call_command("import_fmeca", path, "--json", *options, stdout=(out := io.StringIO()))
        report = json.loads(out.getvalue())
        assert ([row["rpn"] for row in report["rows"]], report["errors"][0]["row"]) == ([48], 3)
    assert not Analysis.objects.exists()
    call_command("import_fmeca", path, "--skip-bad", "--language", "en", stdout=io.StringIO())
    assert "skipped for errors: 1" in Analysis.objects.get(title="loop").description


def test_a_wide_worksheet_is_folded_onto_a4_with_its_ratings():
    row = {"item": "Pump", "mode": "Leaks", "cause": "Wear", "severity": 7, "occurrence": 4, "detection": 5}
    with override("en"):
        columns, [line] = paper.table([row | {"rpn": 140, "detection_after": 2, "rpn_after": 56}], [""])
    assert sum(column.width for column in columns) < 150
    assert [str(cell).replace("\u00a0", " ") for cell in line] == [
        "1",
        "Pump",
        "Leaks\nCause: Wear",
        "S = 7; O = 4; D = 5\nRPN = 140",
        "D = 2\nRPN = 56",
    ]
