import pytest
from django.core.exceptions import PermissionDenied

from core.errors import Conflict, Refused
from core.models import Event, Unit
from core.services import records, units
from hazards.models import Card
from tests.world import fresh


def test_history_keeps_who_changed_what(world):
    workplace = world.workplace(headcount=4)
    records.update(world.assessor, workplace, {"headcount": 5, "name": "Turner"}, 1)
    event = Event.objects.of(workplace).first()
    assert (event.user_name, event.before, event.after) == ("assessor", {"headcount": 4}, {"headcount": 5})
    page = world.client(world.reader).get(f"/records/hazards.workplace/{workplace.pk}/history/")
    assert page.context["events"][0][1] == [("Headcount", 4, 5)]


def test_history_cannot_be_altered(world):
    event = Event.objects.first()
    for attempt in (
        event.save,
        event.delete,
        Event.objects.all().delete,
        lambda: Event.objects.update(comment="x"),
    ):
        with pytest.raises(TypeError):
            attempt()


def test_a_stale_version_is_refused_and_names_who_was_first(world):
    workplace = world.workplace()
    records.update(world.approver, workplace, {"headcount": 5}, 1)
    with pytest.raises(Conflict, match="approver"):
        records.update(world.assessor, workplace, {"headcount": 6}, 1)


def test_a_stale_form_keeps_what_was_typed_and_saves_on_a_second_try(world):
    workplace = records.update(world.approver, world.workplace(), {"headcount": 5}, 1)
    typed = {"unit": world.bay.pk, "name": "Typed", "kind": "workplace", "seen_version": 1}
    client, url = world.client(world.assessor), f"/units/workplaces/{workplace.pk}/edit/"
    form = client.post(url, typed).context["form"]
    assert (form["name"].value(), form["seen_version"].value()) == ("Typed", 2)
    assert client.post(url, typed | {"seen_version": 2}).status_code == 302


def test_the_api_wants_the_version_and_no_unknown_key(world):
    api, url = world.api(world.assessor), f"/api/v1/workplaces/{world.workplace().pk}/"
    assert api.patch(url, {"headcount": 1}).data["error"]["field"] == "version"
    assert api.patch(url, {"headcont": 1, "version": 1}).data["error"]["field"] == "headcont"
    assert api.patch(url, api.get(url).data | {"headcount": 1}).data["version"] == 2
    assert api.patch(url, {"headcount": 2, "version": 1}).status_code == 409


def test_a_unit_goes_to_the_archive_and_returns_with_what_was_live_in_it(world):
    earlier = records.archive(world.assessor, world.card())
    card = world.card()
    records.archive(world.chief, world.shop)
    assert not Card.objects.live().exists()
    with pytest.raises(Refused, match="Restore it first"):
        records.restore(world.assessor, card)
    records.restore(world.chief, world.shop)
    assert (list(Card.objects.live()), fresh(earlier).archived_at) == ([card], earlier.archived_at)


def test_archiving_a_workplace_needs_the_role_that_its_cards_need(world):
    card = world.card(approved=True)
    with pytest.raises(PermissionDenied):
        records.archive(world.assessor, card.workplace)
    assert fresh(card).workplace.archived_at is None


def test_moving_a_unit_moves_its_subtree_and_who_sees_it(world):
    units.update(world.chief, world.shop, {"parent": world.store}, None)
    assert Unit.objects.get(name="Bay").full_name == "Plant › Store › Shop › Bay"
    assert {unit.name for unit in Unit.objects.for_user(world.neighbour)} == {"Store", "Shop", "Bay"}


def test_a_unit_cannot_move_into_itself_out_of_its_organisation_or_past_the_movers_role(world):
    for parent in (world.bay, world.rival, None):
        with pytest.raises(Refused):
            units.update(world.root, world.shop, {"parent": parent}, None)
    with pytest.raises(PermissionDenied):
        units.update(world.admin, world.bay, {"parent": world.store}, None)


def test_sibling_units_differ_by_more_than_case(world):
    world.unit("Жёлтый цех", world.plant)
    with pytest.raises(Refused, match="already in use"):
        world.unit("ЖЕЛТЫЙ  цех", world.plant)


def test_a_record_moves_between_units_but_not_between_organisations(world):
    for record in (world.workplace(), world.measure()):
        assert records.update(world.root, record, {"unit": world.store}, None).unit == world.store
        with pytest.raises(Refused, match="cannot leave its organisation") as caught:
            records.update(world.root, record, {"unit": world.rival}, None)
        assert caught.value.field == "unit"
