import json

import pytest

from core.errors import Conflict, Refused
from core.models import Event
from hazards.models import Card
from hazards.services import cards
from tests.world import fresh, hazard_of, row

HEAD = {
    "card_number": "12",
    "approver_position": "Chief engineer",
    "commission": [{"position": "Foreman", "name": ""}],
    "notes": "Two\nlines",
}
FULL = {
    **{"code": "1.10", "catalogue": "Ours", "hazard": "Swarf", "event": "Cut", "source": "Lathe"},
    **{"controls": "Goggles", "measures": "Screen", "notes": "=1+1"},
    "ratings": {"hours": 6.5, "duration": 7, "workers": 3, "headcount": 2, "likelihood": 4, "severity": 3},
    "residual": {"duration": 7, "headcount": 2, "likelihood": 2, "severity": 3},
}


def rows_of(card):
    return [entry.row for entry in fresh(card).latest.entries.all()]


def post_grid(world, card, url, *rows, version=1):
    data = {"version": version, "method_version": card.latest.method_version_id, "entries": json.dumps(rows)}
    return world.client(world.assessor).post(url, data)


def test_a_card_stores_scores_and_levels_now_and_after(world):
    entry = world.card(FULL).latest.entries.get()
    assert (entry.score, entry.level, entry.residual_score, entry.residual_level) == (168, 3, 84, 3)


def test_a_copy_has_every_field_and_hazards_of_its_own(world):
    card = world.card(FULL, row(), head=HEAD)
    (copy,) = cards.copy(world.assessor, card, [world.workplace("Other")])
    assert copy.latest.head == HEAD | {"assessed_on": None, "approver_name": ""}
    assert rows_of(copy)[0] == FULL | {"id": hazard_of(copy, "Swarf").pk}
    assert hazard_of(copy) != hazard_of(card)


def test_copying_is_all_or_nothing(world):
    card, taken = world.card(), world.card()
    with pytest.raises(Refused, match="already has a card"):
        cards.copy(world.assessor, card, [world.workplace("Free"), taken.workplace])
    assert Card.objects.count() == 2


def test_the_second_of_two_people_saving_one_card_is_stopped(world):
    card = world.card()
    cards.save(world.approver, card, 1, cards.Change(rows=[row("First")]))
    with pytest.raises(Conflict):
        cards.save(world.assessor, card, 1, cards.Change(rows=[row("Second")]))
    answer = post_grid(world, card, f"/cards/{card.pk}/edit/", row("Second"))
    assert (answer.status_code, answer.json()["version"]) == (409, 2)
    assert [saved["hazard"] for saved in rows_of(card)] == ["First"]


def test_every_fault_is_reported_with_its_place_and_nothing_is_saved(world):
    card = world.card()
    bad = [row("Fine"), row("", likelihood=10), row(residual={"severity": "much"})]
    faults = post_grid(world, card, f"/cards/{card.pk}/edit/", *bad).json()["faults"]
    assert [f["field"] for f in faults] == [
        "entries[1].hazard",
        "entries[1].ratings.likelihood",
        "entries[2].residual.severity",
    ]
    assert fresh(card).version == 1


def test_hazards_keep_their_identity_when_renamed_reordered_or_typed_again(world):
    card = world.card(row("Noise"), row("Dust"))
    noise, dust = hazard_of(card), hazard_of(card, "Dust")
    world.save(card, row("DUST"), row("Din", id=noise.pk))
    assert [(saved["id"], saved["hazard"]) for saved in rows_of(card)] == [
        (dust.pk, "DUST"),
        (noise.pk, "Din"),
    ]


def test_a_row_cannot_claim_a_hazard_of_another_card(world):
    card, other = world.card(), world.card()
    with pytest.raises(Refused, match="not a hazard of this card"):
        world.save(card, row(id=hazard_of(other).pk))


def test_saving_without_a_change_writes_nothing(world):
    card = world.card(FULL, approved=True)
    events = Event.objects.count()
    assert world.save(card, *rows_of(card)).latest.state == "approved"
    assert Event.objects.count() == events


def test_the_editor_rates_what_is_typed(world):
    typed = {
        "ratings": {"hours": "2,5", "workers": "4", "likelihood": "4", "severity": "9"},
        "residual": {"likelihood": "0"},
    }
    (answer,) = post_grid(world, world.card(), "/cards/rate/", typed).json()["rows"]
    assert answer["ratings"] == {"score": "324", "level": 4, "label": "High", "fatal": True, "note": ""}
    assert (answer["derived"]["ratings.duration"], list(answer["faults"])) == ("3", ["residual.likelihood"])


def test_the_editor_leaves_blank_what_a_forecast_does_not_change(world):
    card = world.card(FULL)
    (typed,) = world.client(world.assessor).get(f"/cards/{card.pk}/edit/").context["grid"]["rows"]
    assert typed["residual"] == {"likelihood": "2"}


def test_a_nine_point_card_shows_shares_and_classes_and_a_forecast_that_is_worse(world):
    entry = {"hazard": "Steam", "ratings": {"likelihood": 8, "severity": 8}, "residual": {"severity": 9}}
    page = world.client(world.reader).get(world.card(entry, method="nine_point").get_absolute_url()).text
    assert all(words in page for words in ("79 %, class 2", "88.9 %, class 3", "Worse than now"))


def test_a_card_is_copied_to_workplaces_named_on_the_spot(world):
    card = world.card()
    world.client(world.assessor).post(
        f"/cards/{card.pk}/copy/", {"names": "Miller\r\n\r\nDriller", "unit": world.shop.pk}
    )
    assert {str(copy) for copy in Card.objects.filter(workplace__unit=world.shop)} == {"Miller", "Driller"}


def test_the_history_of_a_card_names_the_hazard_and_the_factor(world):
    card = world.save(world.card(), row(severity=5))
    page = world.client(world.reader).get(f"/records/hazards.card/{card.pk}/history/")
    assert page.context["events"][0][1] == [
        ("Noise · Now: severity", "4", "5"),
        ("Noise · Now: risk", "48, Low", "60, Medium"),
    ]


def test_a_card_read_from_the_api_can_be_sent_back_changed(world):
    api = world.api(world.assessor)
    made = api.post(
        "/api/v1/cards/", {"workplace": world.workplace().pk, "method": "rating", "entries": [FULL], **HEAD}
    ).data
    (entry,) = made["revision"]["entries"]
    entry["ratings"]["severity"] = 9
    changed = api.patch(f"/api/v1/cards/{made['id']}/", {"version": 1, "entries": [entry]}).data["revision"]
    assert {key: changed[key] for key in HEAD} == HEAD
    assert [(e["id"], e["score"], e["level"], e["fatal_possible"]) for e in changed["entries"]] == [
        (entry["id"], 504, "high", True)
    ]


def test_markup_in_a_card_stays_text_on_every_page(world):
    evil = "<script>alert(1)</script>"
    card = world.card(row(evil, 9, 9, event=evil), workplace=world.workplace(evil), approved=True)
    client = world.client(world.assessor)
    own = [f"/cards/{card.pk}/{tail}" for tail in ("", "edit/", "review/")]
    for url in ("/", "/register/", "/matrix/", "/cards/", f"/records/hazards.card/{card.pk}/history/", *own):
        text = client.get(url).text
        assert "alert(1)" in text
        assert evil not in text
