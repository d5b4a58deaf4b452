"""The short cuts that large registers need give the answers of the plain way."""

import random
from importlib import import_module
from types import SimpleNamespace

from django import forms
from django.apps import apps
from django.db import connection
from django.forms.renderers import DjangoTemplates
from django.test.html import parse_html

from core.forms.base import Renderer
from hazards.forms import places
from hazards.models import Entry
from hazards.register_filter import SORTS, RegisterFilter
from hazards.services import methods, overview
from tests.world import row


def test_pages_from_either_end_and_of_a_search_add_up_to_the_list(world):
    for name in ("Шум", "Дым", "Шум °с"):
        world.card(row(name, 1, 2), row("Пыль", 3, 4, residual={"likelihood": 1}), row("Жара 5°", 3, 4))
    for query in [*({"sort": sort} for sort in (*SORTS, "-after")), {"q": "шум"}, {"q": "нет"}]:
        found = RegisterFilter(query, user=world.reader)
        pages = [found.pager(2).get_page(n) for n in found.pager(2).page_range]
        assert [entry for page in pages for entry in page] == list(found.rows)
        assert {page.paginator.count for page in pages} == {len(found.rows)}
        assert list(found.pager(2).get_page(99)) == list(pages[-1])
    # In UTF-8 “а” and “°” end in the same byte.
    assert [len(RegisterFilter({"q": word}, user=world.reader).rows) for word in ("°", "ас", "°с")] == [
        4,
        0,
        1,
    ]
    listed = world.api(world.reader).get("/api/v1/register/?q=шум&page_size=1&page=2").data
    assert (listed["count"], [one["hazard"] for one in listed["results"]]) == (2, ["Шум °с"])


def test_a_search_finds_just_the_rows_that_hold_the_word(world):
    draw = random.Random(1)
    letters = "абвгдежзийклмнопрстуфхцчшщъыьэюяabwz*?[]%_\\°"
    names = ["".join(draw.choices(letters, k=12)) for _ in range(40)]
    world.card(*(row(name.upper()) for name in names), workplace=world.workplace("1"))
    for word in [*letters, *(name[3:5] for name in names), "[а-я]", "а*б"]:
        page = RegisterFilter({"q": word}, user=world.reader).pager(50).get_page(1)
        assert [entry.hazard.lower() for entry in page] == [name for name in names if word in name], word


def test_an_upgrade_keeps_earlier_rows_searchable(world):
    world.card(row("Шум"), row("Noise"))
    for entry in Entry.objects.all():
        Entry.objects.filter(pk=entry.pk).update(search=entry.hazard.lower())
    migration = import_module("hazards.migrations.0005_packed_search")
    migration.pack(apps, SimpleNamespace(connection=connection))
    assert [Entry.objects.matching(word).get().hazard for word in ("ШУМ", "NOISE")] == ["Шум", "Noise"]


def test_the_matrix_keeps_fractions_of_any_fineness(world):
    ready = methods.by_key(world.plant, "fine_kinney")
    for key, least in (("coarse", 0.07), ("fine", 0.0701)):
        definition = ready.scheme.model_dump()
        factors = {factor["key"]: factor for factor in definition["factors"]}
        factors["likelihood"]["steps"][0]["value"] = least
        factors["severity"]["steps"][-1]["value"] = 10_000
        scheme = methods.create(
            world.root, world.plant, definition | {"name": {"en": key}}, key
        ).edition.scheme
        low, high = ({f.key: f.steps[end].value for f in scheme.factors} for end in (0, -1))
        rows = [row("A", ratings=low), row("B", ratings=high, residual={"likelihood": least})]
        world.card(*rows, method=key)
        version = methods.by_key(world.plant, key).pk
        (matrix,) = overview.matrices(
            RegisterFilter({"method_version": version}, user=world.reader).selection()
        )
        assert set(matrix.now) == {(least, low["severity"]), (high["likelihood"], 10_000)}
        assert set(matrix.after) == {(least, low["severity"]), (least, 10_000)}


def test_an_upgrade_ranks_the_rows_that_were_stored_before_it(world):
    world.card(row("Noise"), row("NOISE"), row("Dust"))
    Entry.objects.update(name_hash=0)
    migration = import_module("hazards.migrations.0004_entry_numbers")
    migration.hash_names(apps, SimpleNamespace(connection=connection))
    world.card(row("noise"))
    ranks = overview.worst_hazards(RegisterFilter({}, user=world.reader).selection(), 5)
    assert [(rank.label, rank.total) for rank in ranks] == [("Noise", 3), ("Dust", 1)]


def test_many_workplaces_are_searched_and_the_chosen_ones_stay(world, monkeypatch):
    monkeypatch.setattr(places, "MOST_LISTED", 1)
    monkeypatch.setattr(places, "MOST_FOUND", 1)
    card = world.card()
    miller, _driller = world.workplace("Miller"), world.workplace("Driller", world.shop)
    hidden = world.workplace("Store's driller", world.store)
    client = world.client(world.assessor)

    def offered(page, name):
        return {one.data["label"]: one.data["selected"] for one in page.context["form"][name]}

    for url, name in (("/injuries/new/", "workplace"), (f"/cards/{card.pk}/copy/", "workplaces")):
        assert "Only the first are listed" in client.get(url).text
        assert offered(client.get(f"{url}?find=bay+ILLER&{name}={hidden.pk}"), name) == {
            "Shop › Bay: Miller": False
        }
        page = client.get(f"{url}?find=dril&{name}={miller.pk}")
        assert offered(page, name) == {"Shop › Bay: Miller": True, "Shop: Driller": False}
    refused = client.post("/injuries/new/", {"workplace": miller.pk})
    assert offered(refused, "workplace")["Shop › Bay: Miller"]
    client.post(f"/cards/{card.pk}/copy/", {"workplaces": [miller.pk]})
    assert miller.cards.exists()


def test_a_select_is_what_django_would_render():
    widget = forms.Select(
        {"required": True, "hidden": False, "title": '"><b>'},
        [(None, "None"), (1000, "<i>&"), ('"A"', [("'", "x"), (0.5, "y")])],
    )
    ours, theirs = (widget.render("a", "'", renderer=one) for one in (Renderer(), DjangoTemplates()))
    assert parse_html(ours) == parse_html(theirs)
