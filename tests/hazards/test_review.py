"""The rules of the yearly review, through every door."""

import json
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

import pytest
import time_machine

from core import clock
from core.errors import Refused
from core.models import Action, Event
from core.services import records
from hazards.excel.reading import Options
from hazards.services import cards, measures, methods, workflow
from hazards.services.importing import cards as importing
from tests.helpers import csv
from tests.world import fresh, hazard_of, row


def on(*moment):
    return time_machine.travel(datetime(*moment, tzinfo=ZoneInfo("Europe/Moscow")))


def by_editor(world, card, user, likelihood, severity, reason=""):
    data = {"version": card.version, "method_version": card.latest.method_version_id, "reason": reason}
    world.client(user).post(
        f"/cards/{card.pk}/edit/", data | {"entries": json.dumps([row("Noise", likelihood, severity)])}
    )


def by_api(world, card, user, likelihood, severity, reason=""):
    data = {"version": card.version, "entries": [row("Noise", likelihood, severity)], "reason": reason}
    world.api(user).patch(f"/api/v1/cards/{card.pk}/", data)


def by_import(world, card, user, likelihood, severity, reason=""):
    file = csv("Рабочее место;Опасность;ПВОФ;ЧР;ВВ;СП", f"{card.workplace};Noise;2;2;{likelihood};{severity}")
    importing.store(
        user, world.bay, importing.read(world.bay, file, "a.csv", Options()), "a.csv", True, reason
    )


doors = pytest.mark.parametrize("door", [by_editor, by_api, by_import])


def rating(card):
    entry = fresh(card).latest.entries.get()
    return entry.likelihood, entry.severity


@doors
def test_a_rating_drops_only_as_far_as_the_completed_measures_allow(world, door):
    card = world.card(approved=True)

    def tried(*wanted):
        door(world, fresh(card), world.assessor, *wanted)
        return rating(card) == wanted

    world.measure(hazard_of(card), kind="organisational")
    assert not tried(2, 4)
    world.measure(hazard_of(card), done=True)
    assert not tried(1, 4)
    assert not tried(3, 3)
    assert tried(2, 4)
    assert not tried(1, 4), "the approved revision is the yardstick, not the draft"
    world.measure(hazard_of(card), kind="organisational", done=True)
    assert tried(2, 3)
    assert tried(9, 9)


@doors
def test_only_an_approver_with_a_reason_corrects_a_mistake(world, door):
    card = world.card(approved=True)
    door(world, card, world.assessor, 1, 1, "A typo")
    door(world, card, world.approver, 1, 1, " ")
    assert rating(card) == (3, 4)
    door(world, card, world.approver, 1, 1, "A typo")
    assert rating(world.approve(card)) == (1, 1)
    assert Event.objects.of(card).get(action="correct").comment.startswith("A typo")


def test_a_correction_covers_only_what_was_corrected(world):
    card = world.save(world.card(approved=True), row(likelihood=2), user=world.approver, reason="A typo")
    assert rating(world.save(card, row(likelihood=2, controls="Plugs"))) == (2, 4)
    with pytest.raises(cards.BreaksRules):
        world.save(card, row(likelihood=1))


def test_a_registered_accident_bars_lowering_until_the_day_after_its_anniversary(world):
    with on(2026, 5, 10, 12):
        card = world.card(approved=True)
        world.measure(hazard_of(card), done=True)
        world.injury(hazard_of(card))
    with on(2027, 5, 10, 23, 58), pytest.raises(cards.BreaksRules, match=r"10\.05\.2026"):
        world.save(card, row(likelihood=2))
    # In UTC it is still the 10th: the installation's own calendar counts.
    with on(2027, 5, 11, 0, 1):
        assert rating(world.save(card, row(likelihood=2))) == (2, 4)


def test_unregistered_and_archived_injuries_and_those_of_other_hazards_bar_nothing(world):
    card = world.card(row(), row("Dust"), approved=True)
    world.measure(hazard_of(card), done=True)
    world.injury(hazard_of(card), severity="minor", registered=False)
    world.injury(hazard_of(card, "Dust"))
    records.archive(world.approver, world.injury(hazard_of(card)))
    assert world.save(card, row(likelihood=2), row("Dust")).latest.number == 2


def test_one_measure_lowers_a_rating_once(world):
    card = world.card(approved=True)
    world.measure(hazard_of(card), done=True)
    world.approve(world.save(card, row(likelihood=2)))
    with pytest.raises(cards.BreaksRules, match="No new measure"):
        world.save(card, row(likelihood=1))


def test_the_rules_are_checked_again_at_approval(world):
    card = world.card(approved=True)
    world.measure(hazard_of(card), done=True)
    workflow.move(world.assessor, world.save(card, row(likelihood=2)), None, Action.SUBMIT)
    world.injury(hazard_of(card))
    with pytest.raises(cards.BreaksRules):
        workflow.move(world.approver, card, None, Action.APPROVE)


def test_cancelling_the_measure_behind_an_approved_lowering_flags_the_card(world):
    card = world.card(approved=True)
    first, second = (world.measure(hazard_of(card), done=True) for _ in range(2))
    world.approve(world.save(card, row(likelihood=2)))
    measures.update(world.assessor, first, {"status": "cancelled"}, None)
    assert fresh(card).flag == ""
    measures.update(world.assessor, second, {"status": "cancelled"}, None)
    assert fresh(card).flag == "credit"


def test_a_hazard_leaves_the_card_once_it_has_stood_at_one_for_a_year(world):
    with on(2026, 5, 10, 12):
        card = world.card(row(), row("Glare", likelihood=1), approved=True)
    with on(2027, 5, 9, 12), pytest.raises(cards.BreaksRules, match="a year ago"):
        world.save(card, row())
    with on(2027, 5, 10, 9):
        with pytest.raises(cards.BreaksRules, match="is not 1"):
            world.save(card, row("Glare", likelihood=1))
        assert world.save(card, row()).latest.entries.count() == 1


def test_changing_the_method_is_no_way_round_the_rules(world):
    card = world.card(approved=True)
    rows = [{"hazard": "Noise", "ratings": {"likelihood": 1, "severity": 1}}]
    change = cards.Change(rows=rows, method_version=methods.by_key(world.bay, "matrix"))
    with pytest.raises(cards.BreaksRules, match="another method"):
        cards.save(world.assessor, card, None, change)


def test_other_methods_and_cards_never_approved_are_not_bound(world):
    matrix = world.card(
        {"hazard": "Ice", "ratings": {"likelihood": 5, "severity": 5}}, method="matrix", approved=True
    )
    assert rating(world.save(matrix, {"hazard": "Ice", "ratings": {"likelihood": 1, "severity": 1}})) == (
        1,
        1,
    )
    assert rating(world.save(world.card(), row("Other", 1, 1))) == (1, 1)


def test_the_guided_page_offers_what_is_allowed_and_refuses_the_rest(world):
    card = world.card(approved=True)
    hazard, client, url = hazard_of(card), world.client(world.assessor), f"/cards/{card.pk}/review/"
    world.measure(hazard, done=True)
    page = client.get(url).text
    assert "Lower from 3 to 2" in page
    assert "No new organisational measure" in page
    client.post(url, {"version": card.version, "severity": hazard.pk})
    assert rating(card) == (3, 4)
    client.post(url, {"version": card.version, "likelihood": hazard.pk})
    assert rating(card) == (2, 4)


def test_a_review_that_changes_nothing_still_renews_the_card(world):
    with on(2026, 5, 10, 12):
        card = world.card(head={"assessed_on": clock.today()}, approved=True)
        with pytest.raises(Refused, match="do not cover"):
            workflow.review(world.assessor, card, None, {}, [999])
    with on(2027, 5, 1, 12):
        card = world.approve(workflow.review(world.assessor, card, None, {}, []))
        assert (card.latest.number, card.review_due_on) == (2, clock.today() + timedelta(days=366))
