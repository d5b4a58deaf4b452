"""A list page costs the same few queries however many rows it shows."""

from datetime import timedelta

from django.db import connection
from django.test.utils import CaptureQueriesContext

from core import clock
from core.models import Action, Role
from hazards.services import workflow
from tests.emergency import make
from tests.emergency.readiness import support
from tests.world import hazard_of, row

CRITICAL = {"duration": 9, "headcount": 9, "likelihood": 9, "severity": 9}
PINNED = {
    "/": 28,
    "/emergency/readiness/": 14,
    "/emergency/drills/": 8,
    "/emergency/drills/schedule/": 7,
    "/emergency/equipment/": 8,
    "/emergency/calendar.ics": 11,
    "/api/v1/drills/": 6,
    "/api/v1/equipment/": 6,
    "/register/": 10,
    "/register/?q=noise&level=critical&sort=place": 10,
    "/matrix/": 10,
    "/cards/": 9,
    "/measures/": 10,
    "/injuries/": 6,
    "/injuries/rates/": 7,
    "/units/": 5,
    "/users/": 6,
    "/methods/": 6,
    "/catalogue/": 6,
    "/jobs/": 4,
    "/api/v1/cards/": 8,
    "/api/v1/register/": 7,
    "/api/v1/measures/": 7,
    "/api/v1/injuries/": 5,
    "/api/v1/workplaces/": 5,
    "/api/v1/units/": 5,
    "/api/v1/users/": 8,
}


def grow(world, numbers):
    for number in numbers:
        unit = world.unit(f"Line {number}", world.shop)
        world.user(f"user{number}", unit, Role.READER)
        card = world.card(row(ratings=CRITICAL), row("Dust", ratings=CRITICAL), unit=unit, approved=True)
        workflow.move(world.root, world.card(unit=unit), None, Action.SUBMIT)
        for days in (-1, 1):
            world.measure(hazard_of(card), due_on=clock.today() + timedelta(days=days))
        world.injury(hazard_of(card))
        fire = make.emergency(world.root, unit)
        make.approved_plan(world.root, fire)
        support.held(world.root, fire, outcome="failed", repeat_months=1)
        support.item(world.root, fire)


def counts(client):
    found = {}
    for url in PINNED:
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        found[url] = len(queries)
    return found


def test_list_pages_make_a_fixed_number_of_queries(world):
    client = world.client(world.admin)
    grow(world, [0])
    assert counts(client) == PINNED
    grow(world, range(1, 4))
    assert counts(client) == PINNED
