"""Pages choose the register's rows in memory. They must be the database's rows, as they are now."""

import random
from collections import Counter
from datetime import timedelta

import time_machine

from core import clock
from core.services import records
from hazards.models import Revision
from hazards.register_filter import SORTS, RegisterFilter
from hazards.services import held, measures, methods, overview, selection
from tests.world import fresh, hazard_of, row

# Of one script and without punctuation, so that every collation sorts them alike.
NAMES = ["Шум", "ШУМ", "Дым", "Пыль", "Жара", "Щелочь", "Эфир", "Ёмкость"]


def listed(user, **query):
    return [(one.hazard, one.score) for one in RegisterFilter(query, user=user).pager(50).get_page(1)]


def varied_register(world, draw):
    def rows():
        for name in draw.sample(NAMES[1:], 4) + NAMES[: draw.randint(0, 1)]:
            ratings = {"duration": 9, "headcount": 2, "likelihood": draw.randint(2, 4)}
            yield row(
                name,
                ratings=ratings | {"severity": draw.choice([1, 3, 9])},
                residual=draw.choice([{}, {"likelihood": 1}]),
                code=draw.choice(["", "11", "12"]),
                source=draw.choice(["пресс", "цепь", name]),
            )

    with time_machine.travel(clock.now() - timedelta(days=10)):
        for name in ("Цех", "Пресс", "Кран", "Склад", "Яма", "Авто"):
            place = world.workplace(name, draw.choice([world.shop, world.bay, world.store]))
            card = world.card(*rows(), workplace=place, approved=name != "Кран")
            first, second, *_rest = card.hazards.all()
            world.measure(first, unit=world.plant, done=draw.random() < 0.5)
            cancelled = world.measure(second, unit=world.plant)
            with time_machine.travel(clock.now() + timedelta(days=draw.choice([0, 8]))):
                measures.update(world.root, cancelled, {"status": "cancelled"}, None)
    world.save(
        fresh(card),
        *(entry.row for entry in fresh(card).latest.entries.all()[1:]),
        user=world.root,
        reason="A mistake",
    )
    records.archive(world.root, Revision.objects.earliest("pk").card, None)
    unscored = {"likelihood": 2, "severity": 3}
    world.card(row("Шум", ratings=unscored), workplace=world.workplace("Бак"), method="frequency_matrix")
    world.card(row("Шум"), workplace=world.workplace("Чужой", world.rival))
    return card


def test_any_filter_chooses_the_rows_that_the_database_does(world, monkeypatch):
    monkeypatch.setattr(selection, "_MOST_LOOKED_UP", 5)
    draw = random.Random(1)
    card = varied_register(world, draw)
    choices = {
        "unit": [world.plant.pk, world.shop.pk],
        "workplace": [card.workplace_id],
        "method": [methods.by_key(world.plant, "rating").method_id],
        "named": [hazard.pk for hazard in card.hazards.all()],
        "level": ["medium", "high", "critical"],
        "likelihood": [1, 2],
        "severity": [3, 9],
        "hazard": ["ы", "11", "емк"],
        "q": ["пресс", "ЦЕ", "щел цепь", "м"],
        "state": ["approved"],
        "on": [clock.today() - timedelta(days=5), clock.today()],
        **{tick: ["1"] for tick in ("uncovered", "fatal", "after", "unit_only")},
    }
    sizes = []
    for _ in range(150):
        query = {
            name: str(draw.choice(choices[name])) for name in draw.sample([*choices], draw.randint(0, 3))
        }
        query["sort"] = draw.choice(["", "-"]) + draw.choice([*SORTS])
        found = RegisterFilter(query, user=draw.choice([world.chief, world.chief, world.reader]))
        stored = list(found.rows.values_list("pk", "level"))
        chosen = found.selection()
        assert found.ids().tolist() == [pk for pk, _level in stored], query
        assert +Counter(overview.level_counts(chosen)) == Counter(level for _pk, level in stored), query
        sizes.append(len(stored))
    assert sum(size > 2 for size in sizes) > 60


def test_held_rows_follow_every_change(world):
    card = world.card(row("Noise", 3, 4, residual={"likelihood": 1}))
    assert listed(world.reader) == listed(world.reader, after="1", likelihood="1") == [("Noise", 48)]
    measures.update(world.root, world.measure(hazard_of(card)), {"status": "cancelled"}, None)
    assert listed(world.reader, after="1", likelihood="1") == []
    world.save(card, row("Dust", 2, 4))
    assert (listed(world.reader, q="dust"), listed(world.reader, q="noise")) == ([("Dust", 32)], [])
    records.update(world.root, card.workplace, {"name": "Forge"}, None)
    assert listed(world.reader, q="forge") == [("Dust", 32)]
    world.save(fresh(card))
    assert listed(world.reader) == []


def test_a_save_in_the_middle_of_a_request_loses_no_row(world):
    card = world.card(row("Noise"))
    stamps = list(Revision.objects.values_list("pk", "stamp"))
    found = RegisterFilter({}, user=world.reader)
    pager = found.pager(50)
    world.save(card, row("Dust"))
    assert [entry.hazard for entry in pager.page(1)] == ["Dust"]
    held._table.cache_clear()
    assert list(held.table(stamps).texts("hazard")) == ["Dust"]


def test_past_its_limit_the_memory_keeps_only_what_was_last_needed(world, monkeypatch):
    monkeypatch.setattr(held, "MOST_ROWS", 1)
    world.card(row("Noise"))
    stored = world.card(row("Dust"), unit=world.store)
    assert listed(world.root, unit=str(world.shop.pk)) == [("Noise", 48)]
    assert listed(world.root, unit=str(world.store.pk)) == [("Dust", 48)]
    assert [*held._held] == [stored.latest.pk]
