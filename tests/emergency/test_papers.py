"""What an officer prints for an inspection."""

import io
from datetime import date

import openpyxl
import pytest
from django.urls import get_resolver, reverse

from core.services import records
from emergency.journal import accidents
from emergency.planning import meetings
from emergency.planning.models import Commission
from emergency.readiness import board
from tests.emergency import make
from tests.helpers import cells, report, text_of

CHAIR = [{"position": "Chief engineer", "seat": "chair"}]


def test_no_two_paths_share_a_name():
    """One would take the other's buttons, as the risk management plan once took that of the plans."""
    known = get_resolver().reverse_dict
    names = [name for name in known if isinstance(name, str)]
    assert [name for name in names if len({found[1] for found in known.getlist(name)}) > 1] == []


def test_the_board_orders_each_paper_for_its_unit(world):
    for unit in (world.shop, world.store):
        make.approved_plan(world.root, make.emergency(world.root, unit), name=f"Plan of {unit}")
    client, query = world.client(world.chief), f"?unit={world.shop.pk}"
    page = client.get(reverse("readiness") + query).text
    assert f'action="{reverse("plan_report")}{query}"' in page
    assert '<p class="on-paper">Plant. Unit: Shop. Made on' in page
    book = text_of(report(client, reverse("plan_report") + query))
    assert "Plan of Shop" in book and "Plan of Store" not in book


def test_a_shops_papers_hold_the_plants_commission_for_those_who_may_see_it(world):
    for unit in (world.plant, world.bay, world.store):
        values = {"unit": unit, "name": f"Board of {unit.name}", "members": CHAIR}
        records.create(world.root, Commission, values)
    url = dict(board.papers(world.shop))["Members of the commission"]
    for user, expected in ((world.chief, ["Plant", "Bay"]), (world.reader, ["Bay"])):
        book = text_of(report(world.client(user), url))
        assert [name for name in ("Plant", "Bay", "Store") if f"Board of {name}" in book] == expected


@pytest.mark.parametrize(("taken", "offered"), [([], 1), (["7"], 8), (["1/A", "2/A"], 3)])
def test_new_minutes_are_offered_a_number_that_is_free_this_year(world, taken, offered):
    commission = records.create(world.root, Commission, {"unit": world.shop, "name": "B", "members": CHAIR})
    for number in taken:
        meetings.create(world.root, {"commission": commission, "number": number, "agenda": "Tanks"})
    page = world.client(world.assessor).get(reverse("meeting_add"))
    assert page.context["form"]["number"].value() == offered


def test_the_journal_prints_no_smaller_than_seven_points(world):
    accidents.create(world.root, {"unit": world.shop, "title": "Leak", "on": date(2021, 3, 4)})
    content = report(world.client(world.reader), reverse("accident_report"))
    sheet = openpyxl.load_workbook(io.BytesIO(content)).active
    printed = sheet[sheet.print_area.partition("!")[2]]
    assert "Leak" in [cell.value for line in printed for cell in line]
    # A4 has 784 points across, and a digit of Arial 10 takes 5.56.
    digits = sum(sheet.column_dimensions[cell.column_letter].width for cell in printed[-1])
    assert 10 * 784 / (5.56 * digits) >= 7


def test_the_excel_list_of_schemes_has_the_ready_ones_with_their_limits(world):
    client, url = world.client(world.reader), reverse("class_scheme_report")
    book = text_of(report(client, url))
    assert book.count("A ready scheme") == 3
    assert "≤\u00a0240,000" in book and "1094" in book
    assert "1094" not in text_of(report(client, f"{url}?archived=1"))


@pytest.mark.parametrize(
    ("frequency", "text"),
    [(0.0123456, "0.0123456"), (1 / 300, "0.003333"), (0.01 - 1e-6 / 3, "0.0099997")],
    ids=["typed", "calculated", "just under a row of the matrix"],
)
def test_only_a_calculated_frequency_is_rounded(world, frequency, text):
    fire = make.emergency(world.root, world.shop, frequency=frequency, severity=3)
    client = world.client(world.reader)
    assert f"<td>{text}</td>" in client.get(reverse("emergency_list")).text
    assert f"A frequency of {text} a year" in client.get(fire.get_absolute_url()).text
    stored = [value for line in cells(report(client, reverse("emergency_report"))) for value in line]
    assert frequency in stored


def test_a_draft_says_what_it_lacks_as_soon_as_it_is_saved(world):
    client, fire = world.client(world.assessor), make.emergency(world.root, world.shop)
    sent = {"name": "Plan", "unit": world.shop.pk, "emergencies": [fire.pk], "signs_a": "Smoke"}
    page = client.post(reverse("plan_add"), sent, follow=True).text
    assert "Saved." in page and "Level A has signs, but no actions." in page
