from datetime import timedelta

import pytest
from django.core.exceptions import PermissionDenied

from core import clock
from core.errors import Conflict, Refused
from core.models import Action
from core.services import records
from hazards.services import cards, workflow
from tests.helpers import report, text_of
from tests.world import fresh, hazard_of, row


def states(card):
    return list(card.revisions.values_list("state", flat=True))


def submitted(world):
    return workflow.move(world.assessor, world.card(), None, Action.SUBMIT)


def test_a_card_goes_from_draft_to_superseded_and_the_approved_revision_never_changes(world):
    card = workflow.move(world.approver, submitted(world), None, Action.APPROVE)
    assert (card.latest.approved_by, card.latest.approved_on) == ("approver", clock.today())
    world.save(card, row(severity=5))
    assert states(card) == ["approved", "draft"]
    world.approve(card)
    assert states(card) == ["superseded", "approved"]
    assert [revision.entries.get().severity for revision in card.revisions.all()] == [4, 5]


def test_an_assessor_cannot_approve_and_nobody_skips_review_or_approves_nothing(world):
    with pytest.raises(PermissionDenied):
        workflow.move(world.assessor, submitted(world), None, Action.APPROVE)
    with pytest.raises(Refused, match="not possible in the state"):
        workflow.move(world.approver, world.card(), None, Action.APPROVE)
    with pytest.raises(Refused, match="no hazards"):
        world.approve(cards.start(world.assessor, world.bay, "Empty", "rating"))


def test_a_card_in_review_is_locked_until_it_is_returned_with_a_comment(world):
    card = submitted(world)
    with pytest.raises(Refused, match="with the approver"):
        world.save(card, row("Other"))
    with pytest.raises(Refused, match="what should be changed"):
        workflow.move(world.approver, card, None, Action.RETURN, " ")
    card = workflow.move(world.approver, card, None, Action.RETURN, "Add dust")
    assert "Add dust" in world.client(world.assessor).get(card.get_absolute_url()).text
    assert world.save(card, row("Dust")).latest.state == "draft"


def test_an_approver_approves_only_what_they_saw(world):
    seen = submitted(world)
    workflow.move(world.assessor, seen, None, Action.WITHDRAW)
    workflow.move(world.assessor, world.save(seen, row(severity=1)), None, Action.SUBMIT)
    with pytest.raises(Conflict):
        workflow.move(world.approver, seen, seen.version, Action.APPROVE)


def test_a_discarded_draft_is_kept_and_the_approved_revision_is_the_latest_again(world):
    card = world.card(approved=True)
    world.save(card, row("Renamed", id=hazard_of(card).pk))
    card = workflow.move(world.assessor, card, None, Action.DISCARD)
    assert (states(card), card.latest.number, card.hazards.get().name) == (
        ["approved", "discarded"],
        1,
        "Noise",
    )
    assert world.save(card, row(severity=5)).latest.number == 3


def test_an_approved_card_prints_its_workplace_as_it_was(world):
    card = world.card(workplace=world.workplace("Turner", equipment="Old lathe"), approved=True)
    records.update(world.assessor, card.workplace, {"equipment": "New lathe"}, None)
    assert "Old lathe" in text_of(report(world.client(world.reader), f"/cards/{card.pk}/report/"))


def test_any_two_revisions_can_be_compared(world):
    card = world.approve(world.save(world.card(approved=True), row(), row("Dust")))
    world.save(card, row(controls="Plugs"), row("Dust"))
    page = world.client(world.reader).get(f"/cards/{card.pk}/compare/?old=1&new=3")
    assert [line[:2] for line in page.context["lines"]] == [
        ("Noise · Existing controls", None),
        ("Dust", "Not on the card"),
    ]


def test_many_cards_are_approved_at_once_and_a_stale_one_is_left(world):
    good, stale = world.card(), submitted(world)
    world.client(world.approver).post(
        "/cards/move/approve/", {"card": [f"{good.pk}:{good.version}", f"{stale.pk}:1"]}
    )
    assert (states(good), states(stale)) == (["approved"], ["in_review"])


def test_workers_acknowledge_the_approved_revision_on_a_possible_date(world):
    card, people = world.card(), [{"name": "Worker One"}]
    with pytest.raises(Refused, match="has none"):
        workflow.acknowledge(world.assessor, card, people, clock.today())
    card = world.save(world.approve(card), row(severity=5))
    for days in (-1, 1):
        with pytest.raises(Refused, match="must lie between"):
            workflow.acknowledge(world.assessor, card, people, clock.today() + timedelta(days=days))
    workflow.acknowledge(world.assessor, fresh(card), people, clock.today())
    client = world.client(world.reader)
    assert "Worker One" in text_of(report(client, f"/cards/{card.pk}/report/?revision=1"))
    assert "Worker One" not in text_of(report(client, f"/cards/{card.pk}/report/"))


def test_an_approver_approves_a_draft_from_its_page_in_one_step(world):
    card = world.card()
    url, data = f"/cards/{card.pk}/move/approve/", {"version": card.version, "at_once": ""}
    assert world.client(world.assessor).post(url, data).status_code == 403
    assert states(card) == ["draft"]
    world.client(world.approver).post(url, data)
    assert states(card) == ["approved"]
