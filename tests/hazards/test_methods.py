import pytest
from lxml import html

from hazards.models import Method
from hazards.services import cards, methods
from tests.world import fresh, row


def fields(response):
    return dict(html.fromstring(response.text).xpath("//form[@class='method']")[0].form_values())


def editor(world, key):
    client, url = world.client(world.chief), f"/methods/{methods.by_key(world.plant, key).method_id}/edit/"
    return client, url, fields(client.get(url, headers={"Accept-Language": "ru"}))


@pytest.mark.parametrize("key", ["rating", "matrix", "nine_point", "fine_kinney", "frequency_matrix"])
def test_saving_a_method_as_it_stands_confirms_it_and_makes_no_version(world, key):
    client, url, shown = editor(world, key)
    client.post(url, shown)
    version = methods.by_key(world.plant, key)
    assert (version.number, version.method.confirmed) == (1, True)


def test_a_card_keeps_the_version_that_it_was_rated_with(world):
    old = world.card()
    client, url, shown = editor(world, "rating")
    client.post(url, shown | {"band-2-start": "40,5"})
    world.save(old, row(controls="Plugs"))
    assert [card.latest.entries.get().level for card in (fresh(old), world.card())] == [2, 3]
    assert methods.by_key(world.rival, "rating").number == 1
    moved = cards.save(
        world.assessor, old, None, cards.Change(method_version=methods.by_key(world.bay, "rating"))
    )
    assert moved.latest.entries.get().level == 3


def test_a_bad_scale_is_refused_by_its_place_and_what_was_typed_is_kept(world):
    client, url, shown = editor(world, "rating")
    page = client.post(url, shown | {"severity-2-value": "три", "name-en": "Ours"})
    assert page.context["faults"] == ["Severity, row 3: “три” is not a number."]
    assert (fields(page)["name-en"], methods.by_key(world.plant, "rating").number) == ("Ours", 1)


def test_a_matrix_of_any_size_can_be_made_reshaped_and_used(world):
    client = world.client(world.chief)
    url = client.post("/methods/new/", {"name": "Ours", "rows": 3, "columns": 7}).url
    shown = fields(client.get(url))
    for command in ("likelihood", "severity 6"):
        shown = fields(client.post(url, shown | {"reshape": command}))
    client.post(url, shown | {"likelihood-3-value": "10", "cell-3-0": "5"})
    method = Method.objects.last()
    assert [len(cells) for cells in method.current.scheme.cells] == [6] * 4
    entry = world.card(
        {"hazard": "Ice", "ratings": {"likelihood": 10, "severity": 1}}, method=method.key
    ).latest.entries.get()
    assert (entry.score, entry.level) == (10, 5)
