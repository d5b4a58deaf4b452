import io

import openpyxl
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from core.models import Run
from safetycase.bowties import services
from safetycase.report import case
from tests.core.links.chain import change, log_of, make, recomputed, wire
from tests.helpers import cells, report, text_of
from tests.safetycase.bowties.support import CAUSES, bowtie
from tests.world import row

CRITICAL = {"duration": 9, "headcount": 9, "likelihood": 9, "severity": 9}
DEPOT = {
    "scenarios": [{"name": "Blast", "frequency": 1e-3, "fatalities": 10}],
    "criterion": {"n": 10, "frequency": 1e-4, "slope": -2},
}


def described(user, unit):
    return case.describe(case.for_page(user, unit))


def test_the_page_and_the_workbook_tell_the_same_of_one_unit(world):
    assert described(world.reader, world.shop).verdict.text.startswith("Too little is recorded")
    world.card(row("=Fall", ratings=CRITICAL), row("Noise"))
    world.card(row("Zebra", ratings=CRITICAL), unit=world.store)
    services.place(world.root, bowtie(world), "cause:A", [world.measure()])
    make(world, "societal_risk", DEPOT, "Depot")
    client = world.client(world.reader)

    page = client.get(reverse("safety_case"))
    content = report(world.api(world.reader), f"/api/v1/safety-cases/{world.shop.pk}/workbook/")
    for text in (page.text, text_of(content)):
        for words in (
            "Action is needed. See: Hazards; Bow-ties; Societal risk (F/N).",
            "Hazards rated: 2; high or critical: 1; of those, with no measure: 1.",
            "Hazard cards whose latest revision is not approved: 1.",
            "exceeds the upper line by a factor of 10",
            "Barriers in order: 0 of 1. Weak: 1.",
            "Handbook of gauges",
            "Leak causes: Frequency of the top event",
            "=Fall",
            "Case approved by",
            page.context["case"].fingerprint,
        ):
            assert words in text
        assert "Zebra" not in text
    assert page.text.count('<svg xmlns="http://www.w3.org/2000/svg"') == 3
    book = openpyxl.load_workbook(io.BytesIO(content))
    links = {cell.hyperlink.location for line in book.active.rows for cell in line if cell.hyperlink}
    assert len(links) == len(page.context["case"].sections) == 11
    assert sum(len(sheet._charts) for sheet in book) == 1
    assert not [cell for sheet in book for line in sheet.rows for cell in line if cell.data_type == "f"]


def test_whatever_cannot_be_relied_on_is_said_at_the_top(world):
    log, _tree, _card = wire(world, world.store, "Zebra log")
    calm = described(world.chief, world.shop)
    assert calm.warning == "" and calm.fingerprint == described(world.chief, world.shop).fingerprint

    change(world, log, log_of(3))
    make(world, "markov", {"form": {}}, "Sketch")
    Run.objects.filter(edition__analysis=make(world, "fault_tree", CAUSES, "Heavy")).delete()
    client = world.client(world.reader)
    page = client.get(reverse("safety_case")).text
    content = report(client, reverse("safety_case_workbook", args=[world.shop.pk]))
    warning = "It has parts that are: out of date, not calculated, unfinished, hidden from you."
    assert warning in cells(content)[3][0] and page.index(warning) < page.index("Scope of the report")
    assert "Zebra" not in page + text_of(content)

    recomputed(world.chief)
    found = world.api(world.chief).get(f"/api/v1/safety-cases/{world.shop.pk}/").json()
    assert found["fingerprint"] != calm.fingerprint and found["state"] != "good"
    stale = [one["text"] for one in found["cautions"] if one["why"] == "out_of_date"]
    assert "Hazard cards that are flagged or overdue for review: 1." in stale
    assert not [text for text in stale if text.startswith("“Overflow”")]


def test_more_hazards_cost_no_more_queries_or_rows_and_a_draft_hides_no_approved_risk(world):
    def measured():
        described(world.reader, world.shop)  # reads the new rows into memory
        with CaptureQueriesContext(connection) as queries:
            found = described(world.reader, world.shop)
        return len(queries), next(section for section in found.sections if section.key == "hazards")

    card = world.card(row("Fall", ratings=CRITICAL), approved=True)
    world.save(card, card.latest.entries.get().row | row("Fall", 1, 1), user=world.chief, reason="A mistake")
    few, hazards = measured()
    assert hazards.finding.tone == "bad" and "in the approved revisions: 1." in hazards.finding.text
    for _card in range(3):
        world.card(*(row(f"Noise {n}", 1, 1) for n in range(10)))
    many, hazards = measured()
    assert many == few
    assert (len(hazards.parts[2].rows), hazards.parts[2].total) == (25, 31)
