"""Cards from a file into the database. How files are read is tested in tests/hazards/excel."""

import io
import json
from datetime import date

import pytest
from django.core.management import CommandError, call_command
from django.utils import translation
from lxml import html

from core.models import Event, Unit
from hazards.calc.presets import preset
from hazards.excel.reading import Options
from hazards.models import Card, Entry, Workplace
from hazards.services import cards, methods
from hazards.services.importing import cards as importing
from tests.hazards.test_cards import FULL, HEAD
from tests.helpers import csv, report, run_last_job, upload
from tests.world import fresh, row

HEADER = "Подразделение;Рабочее место;Опасность;ПВОФ;ЧР;ВВ;СП"
GOOD = ("Литейный;Заливщик;Брызги;3;2;4;5", "Литейный;Заливщик;Шум;8;2;3;1", "Bay;Токарь;Шум;8;2;3;1")
BAD = "Литейный;Заливщик;Пыль;11;2;3;1"


def store(user, unit, file, **more):
    return importing.store(user, unit, importing.read(unit, file, "file", Options()), "file", **more)


def contents(unit):
    """All that is stored of the cards, less ids and the organisation's name."""
    return [
        (
            card.workplace.facts() | {"organisation": ""},
            card.latest.head,
            card.latest.method_version.definition,
            [entry.row | {"id": 0} for entry in card.latest.entries.all()],
        )
        for card in Card.objects.within(unit)
    ]


def test_an_import_makes_missing_units_finds_existing_ones_and_adds_nothing_the_second_time(world):
    store(world.chief, world.plant, csv(HEADER, *GOOD))
    stored = Entry.objects.values_list("revision__card__workplace__unit__full_name", "hazard", "score")
    assert sorted(stored) == [
        ("Plant › Shop › Bay", "Шум", 48),
        ("Plant › Литейный", "Брызги", 120),
        ("Plant › Литейный", "Шум", 48),
    ]
    events = Event.objects.count()
    assert store(world.chief, world.plant, csv(HEADER, *GOOD)).counts["rows_unchanged"] == 3
    assert (Event.objects.count(), Entry.objects.count()) == (events, 3)


def test_nothing_is_stored_while_there_are_errors_unless_they_are_skipped(world):
    plan = store(world.chief, world.plant, csv(HEADER, *GOOD, BAD))
    assert [(error.row, error.column) for error in plan.errors] == [(5, "D")]
    assert (plan.stored, Workplace.objects.count(), Unit.objects.count()) == (False, 0, 4)
    assert store(world.chief, world.plant, csv(HEADER, *GOOD, BAD), skip_bad=True).stored
    assert Entry.objects.count() == 3


def test_a_failure_at_the_last_write_leaves_nothing_behind(world, monkeypatch):
    monkeypatch.setattr(cards, "_store_entries", lambda _filled: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        store(world.chief, world.plant, csv(HEADER, *GOOD))
    assert (Card.objects.count(), Workplace.objects.count(), Unit.objects.count()) == (0, 0, 4)


def test_an_assessor_cannot_make_units_or_reach_outside_their_own(world):
    plan = store(
        world.assessor, world.shop, csv(HEADER, "Store;Кладовщик;Шум;8;2;3;1", GOOD[2]), skip_bad=True
    )
    assert [error.row for error in plan.errors] == [2]
    assert [card.owner for card in Card.objects.all()] == [world.bay]


def test_a_unit_name_that_fits_two_units_is_an_error(world):
    world.unit("Bay", world.store)
    assert "Several units" in store(world.chief, world.plant, csv(HEADER, GOOD[2])).errors[0].message


def test_an_import_changes_only_the_rows_and_columns_that_the_file_has(world):
    card = world.card(FULL, row("Kept"), workplace=world.workplace("Токарь"), head=HEAD, approved=True)
    plan = store(world.assessor, world.shop, csv(HEADER, "Bay;ТОКАРЬ;Swarf;7;2;5;3", GOOD[2]))
    swarf, kept, new = fresh(card).latest.entries.all()
    assert (plan.counts["rows_changed"], plan.counts["rows_added"], fresh(card).latest.state) == (
        1,
        1,
        "draft",
    )
    assert swarf.row == FULL | {"id": swarf.identity_id, "ratings": FULL["ratings"] | {"likelihood": 5}}
    assert (kept.hazard, new.hazard, fresh(card).latest.card_number) == ("Kept", "Шум", "12")


@pytest.mark.parametrize("language", ["ru", "en"])
@pytest.mark.parametrize("route", ["/register/report/?sort=place", "/cards/report/"])
def test_an_export_imports_into_another_organisation_with_no_field_lost(world, language, route):
    edited = preset("matrix").model_dump(mode="json") | {"cells": [[5] * 5] * 5}
    methods.revise(world.chief, methods.by_key(world.plant, "matrix").method, edited, None)
    turner = world.workplace(job_title="Turner, grade 4", headcount=7, equipment="Lathe\nHoist")
    world.card(
        FULL, row("то же"), workplace=turner, head=HEAD | {"assessed_on": date(2026, 3, 4)}, approved=True
    )
    world.card(
        {"hazard": "Ice", "ratings": {"likelihood": 1, "severity": 2}}, method="matrix", unit=world.plant
    )
    lighting = world.workplace("Lighting up", world.store, kind="process")
    world.card(
        {"hazard": "Gas", "ratings": {"frequency": 1e-5, "severity": 2}},
        method="frequency_matrix",
        workplace=lighting,
    )
    client = world.client(world.chief)
    client.cookies["django_language"] = language
    file = report(client, route)

    with translation.override("en"):
        plan = store(world.outsider, world.rival, file)
    assert (plan.errors, ["“Plant”" in warning.message for warning in plan.warnings]) == ([], [True])
    assert contents(world.rival) == contents(world.plant)
    assert store(world.chief, world.plant, file).counts["rows_unchanged"] == 4


def test_a_register_sorted_by_risk_imports_back_in_each_cards_own_order(world):
    world.card(row("Least", 1, 1), row("Most", 9, 9))
    store(world.outsider, world.rival, report(world.client(world.chief), "/register/report/"))
    assert contents(world.rival) == contents(world.plant)


def test_the_preview_takes_corrections_before_anything_is_stored(world):
    client = world.client(world.assessor)
    file = upload("Профессия;Опасность;Вероятность;Тяжесть;Прочее", "Грузчик;Лёд;частенько;4;Песок")
    url = client.post("/import/", {"file": file, "unit": world.bay.pk}).url

    def send(**changes):
        form = html.fromstring(client.get(url).text).xpath("//main//form")[0]
        return client.post(url, dict(form.form_values()) | changes)

    assert "Прочее" in client.get(url).text
    assert send(**{"column-1-E": "controls", "word-1": "4", "method": "nine_point", "store": ""}).url == url
    assert client.get(url).context["plan"].errors == []
    assert Card.objects.count() == 0
    send(store="")
    assert run_last_job().status == "done"
    entry = Entry.objects.get()
    assert (entry.controls, entry.score, entry.revision.method_version.method.key) == (
        "Песок",
        16,
        "nine_point",
    )


def test_the_preview_shows_what_a_file_would_replace(world):
    world.card(row("Шум", 9, 9), workplace=world.workplace("Токарь"))
    client = world.client(world.chief)
    page = client.post("/import/", {"file": upload(HEADER, *GOOD), "unit": world.plant.pk}, follow=True)
    assert [(entry.row, outcome.changes) for _step, entry, outcome in page.context["rows"]] == [
        (4, ("ratings",)),
        (2, ()),
        (3, ()),
    ]
    assert "<b>324</b> High" in page.text


def test_the_api_checks_a_file_or_imports_it_as_a_job(world):
    def send(**data):
        data |= {"file": upload(HEADER, GOOD[2], BAD), "unit": world.plant.pk}
        return world.api(world.chief).post("/api/v1/cards/import/", data, format="multipart")

    assert send(dry_run=True).data["rows"][0]["score"] == 48
    assert send(options='{"sheets": 5}').data["error"]["field"] == "options.sheets"
    assert (send().status_code, run_last_job().status, Card.objects.count()) == (202, "refused", 0)
    assert (send(skip_bad=True).status_code, run_last_job().result["rows_added"]) == (202, 1)


def command(*arguments):
    out = io.StringIO()
    call_command(*map(str, arguments), stdout=out)
    return out.getvalue()


def test_the_commands_work_on_an_empty_installation(db, tmp_path):
    (source := tmp_path / "cards.csv").write_bytes(csv(HEADER, *GOOD))
    assert len(json.loads(command("import_cards", source, "--dry-run", "--json"))["rows"]) == 3
    assert Unit.objects.count() == 0
    command("export_register", tmp_path / "empty.xlsx")
    assert "Hazards added: 3" in command("import_cards", source)
    command("export_register", tmp_path / "out.xlsx")
    assert "already there: 3" in command("import_cards", tmp_path / "out.xlsx")


def test_a_command_that_fails_says_why(world, tmp_path):
    (source := tmp_path / "cards.csv").write_bytes(csv(HEADER, BAD))
    for arguments, words in (
        ([source], "Errors: 1"),
        ([tmp_path / "none"], "none"),
        ([source, "--method", "x"], "matrix"),
    ):
        with pytest.raises(CommandError, match=words):
            command("import_cards", *arguments)
    assert world.rival
    with pytest.raises(CommandError, match="--organisation"):
        command("import_cards", source)
