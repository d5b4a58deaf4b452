"""What spares a new officer a detour."""

from datetime import timedelta
from io import BytesIO

from openpyxl import load_workbook

from core import clock
from hazards.calc.rating import rate
from hazards.excel.records import CardRecord, EntryRecord
from hazards.excel.reports import write_cards, write_register
from hazards.models import Card
from tests.hazards.excel.support import METHODS, speaking
from tests.helpers import upload
from tests.world import hazard_of, row

NEW = {"new_unit": "Forge", "name": "Smith", "method": "matrix"}


def test_a_new_card_makes_its_shop_once_and_offers_the_usual_method(world):
    client = world.client(world.admin)
    for shop, name in (("Forge", "Smith"), ("forge", "Fitter")):
        client.post("/cards/new/", NEW | {"unit": world.shop.pk, "new_unit": shop, "name": name})
    assert [str(card.owner) for card in Card.objects.all()] == ["Shop › Forge"] * 2
    assert client.get("/cards/new/").context["form"]["method"].value() == "matrix"


def test_a_second_card_for_a_workplace_is_pointed_out(world):
    place = world.card().workplace
    data = {"unit": place.unit_id, "name": place.name, "method": "matrix"}
    assert "has another card" in world.client(world.assessor).post("/cards/new/", data, follow=True).text


def test_an_assessor_makes_no_shop(world):
    client = world.client(world.assessor)
    client.post("/cards/new/", NEW | {"unit": world.bay.pk})
    assert Card.objects.get().owner == world.bay
    assert not world.bay.children.exists()


def test_a_review_without_rules_shows_measures_and_recent_injuries_then_opens_the_editor(world):
    card = world.card({"hazard": "Noise", "ratings": {"likelihood": 3, "severity": 4}}, method="matrix")
    card = world.approve(card)
    world.measure(hazard_of(card), title="Fit a screen")
    recent, old = (world.injury(hazard_of(card), on=clock.today() - timedelta(days)) for days in (9, 1200))
    client, url = world.client(world.assessor), f"/cards/{card.pk}/review/"
    text = client.get(url).text
    assert "Fit a screen" in text
    assert recent.get_absolute_url() in text
    assert old.get_absolute_url() not in text
    assert client.post(url, {"version": card.version}).url == f"/cards/{card.pk}/edit/"


def record(key, **texts):
    scheme = METHODS[key].scheme
    rating = rate(scheme, {factor.key: factor.steps[0].value for factor in scheme.factors})
    entry = EntryRecord(hazard="Noise", rating=rating, **texts)
    return CardRecord(unit_path=(), workplace="Smith", method=METHODS[key], entries=[entry])


def test_a_register_of_every_method_prints_at_three_quarters_of_its_size_and_names_them():
    cards, out = [record(key) for key in METHODS], BytesIO()
    with speaking("en"):
        write_register(out, [(card, card.entries[0]) for card in cards], list(METHODS.values()), "en", "")
    sheet = load_workbook(out).worksheets[0]
    printed = sheet[sheet.print_area.split("!")[1]]
    # A landscape A4 page holds 141 digits of 10 pt Arial.
    assert sum(sheet.column_dimensions[cell.column_letter].width for cell in printed[-1]) < 141 / 0.75
    assert [line[-1].value for line in printed[-5:]] == [1, 2, 3, 4, 5]
    assert f"2 — {cards[1].method.scheme.name.en}" in sheet["A2"].value


def test_a_short_card_gives_its_width_to_the_long_text_and_is_not_split():
    out = BytesIO()
    with speaking("en"):
        write_cards(out, [record("rating", measures="Fit a screen. " * 30)], "en")
    sheet = load_workbook(out).worksheets[0]
    widths = {
        cell.value: sheet.column_dimensions[cell.column_letter].width
        for line in sheet.iter_rows()
        for cell in line
        if cell.value
    }
    assert widths["Proposed measures"] > 3 * widths["Existing controls"]
    assert not sheet.row_breaks.brk


def test_a_unit_is_offered_with_its_organisation_only_where_there_are_several(world):
    def offered(user):
        field = world.client(user).get("/cards/new/").context["form"].fields["unit"]
        return [str(label) for _value, label in field.choices]

    assert offered(world.chief) == ["Plant", "Shop", "Shop › Bay", "Store"]
    world.chief.is_superuser = True
    world.chief.save()
    assert {world.rival.name, "Plant › Shop › Bay"} <= set(offered(world.chief))


def test_the_preview_names_a_guessed_method_above_its_import_button(world):
    file = upload("Рабочее место;Опасность;ПВОФ;ЧР;ВВ;СП", "Токарь;Шум;8;2;3;1")
    sent = {"file": file, "unit": world.shop.pk}
    page = world.client(world.chief).post("/import/", sent, follow=True).text
    assert "Four-factor rating" in page.partition('name="store"')[0]


def test_the_matrix_explains_its_star(world):
    world.card(row("Noise"), row("Dust"))
    page = world.client(world.chief).get("/matrix/")
    assert any("<b>2</b>*" in cell for line in page.context["now"]["data"][0]["text"] for cell in line)
    assert "* The cell shows the highest level" in page.text
