from datetime import date

import pytest

from hazards.models import CatalogueItem, Injury
from hazards.services.importing.catalogue import import_catalogue
from hazards.services.importing.injuries import import_injuries
from tests.helpers import csv
from tests.world import row


def log(world, *lines):
    world.card(row("Шум", code="1.10"), workplace=world.workplace("Токарь"))
    return import_injuries(world.assessor, world.shop, csv("Дата;Профессия;Код;Тяжесть", *lines), "log.csv")


@pytest.mark.parametrize(
    ("other", "day"), [("23/05/2025", date(2025, 4, 3)), ("5/23/2025", date(2025, 3, 4))]
)
def test_one_plain_date_shows_the_order_of_its_column(world, other, day):
    log(world, "03/04/2025;Токарь;;лёгкий", f"{other};Токарь;;лёгкий")
    assert Injury.objects.earliest("on").on == day


def test_a_column_with_both_orders_leaves_a_date_ambiguous(world):
    result = log(world, *(f"{day}/2025;Токарь;;лёгкий" for day in ("03/04", "23/05", "05/23")))
    assert [error.row for error in result.errors] == [2]


def test_a_code_alone_names_the_injurys_hazard(world):
    log(world, "03.04.2025;Токарь;1.10;лёгкий")
    assert Injury.objects.values_list("hazard__name", flat=True).get() == "Шум"


def test_an_unknown_code_is_an_error(world):
    assert [error.column for error in log(world, "03.04.2025;Токарь;9.9;лёгкий").errors] == ["C"]


def test_the_rows_of_one_catalogue_item_add_up_their_measures(world):
    file = csv("Код;Опасность;Меры", "1;Гул;Кожух", "1;Гул;Наушники", "1;Гул;Кожух")
    reports = [import_catalogue(world.chief, world.plant, file, "a.csv") for _ in range(2)]
    assert [(r.added, r.changed, r.unchanged) for r in reports] == [(1, 0, 0), (0, 0, 1)]
    assert CatalogueItem.objects.get(hazard="Гул").measures == "Кожух\nНаушники"
