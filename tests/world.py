"""Two organisations, a user for each role, and short ways to make records through the services."""

from datetime import timedelta
from functools import cached_property

from django.test import Client
from rest_framework.test import APIClient

from core import clock
from core.models import Action, Grant, Role, User
from core.services import records, tokens, units
from hazards.models import Card, Workplace
from hazards.services import cards, injuries, measures, methods, workflow

PASSWORD = "correct horse battery"


def row(hazard="Noise", likelihood=3, severity=4, **more):
    """Scores 2 × 2 × likelihood × severity."""
    ratings = {"duration": 2, "headcount": 2, "likelihood": likelihood, "severity": severity}
    return {"hazard": hazard, "ratings": ratings, **more}


class World:
    """plant › shop › bay and plant › store; `rival` is another organisation.

    reader, assessor, approver and admin have their role on the shop. The neighbour administers the
    store, the chief the whole plant, the outsider the rival.
    """

    def __init__(self):
        self.root = User.system("tests")
        self.plant = units.create(self.root, {"name": "Plant"})
        self.shop = self.unit("Shop", self.plant)
        self.bay = self.unit("Bay", self.shop)
        self.store = self.unit("Store", self.plant)
        self.reader = self.user("reader", self.shop, Role.READER)
        self.assessor = self.user("assessor", self.shop, Role.ASSESSOR)
        self.approver = self.user("approver", self.shop, Role.APPROVER)
        self.admin = self.user("admin", self.shop, Role.ADMINISTRATOR)
        self.neighbour = self.user("neighbour", self.store, Role.ADMINISTRATOR)
        self.chief = self.user("chief", self.plant, Role.ADMINISTRATOR)

    @cached_property
    def rival(self):
        return units.create(self.root, {"name": "Rival"})

    @cached_property
    def outsider(self):
        return self.user("outsider", self.rival, Role.ADMINISTRATOR)

    def unit(self, name, parent):
        return units.create(self.root, {"name": name, "parent": parent})

    def user(self, name, unit, role):
        user = User(username=name, organisation=unit.root, language="en")
        user.set_password(PASSWORD)
        user.save()
        Grant.objects.create(user=user, unit=unit, role=role)
        return user

    def client(self, user):
        client = Client()
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        return client

    def api(self, user):
        _token, secret = tokens.issue(self.root, user, f"Token {user.tokens.count()}")
        return APIClient(headers={"Authorization": f"Bearer {secret}"})

    def workplace(self, name="Turner", unit=None, **facts):
        return records.create(self.root, Workplace, {"unit": unit or self.bay, "name": name, **facts})

    def card(self, *rows, workplace=None, unit=None, method="rating", head=None, approved=False):
        workplace = workplace or self.workplace(f"Workplace {Workplace.objects.count() + 1}", unit)
        card = cards.create(
            self.root, workplace, methods.by_key(workplace.unit, method), head, rows or [row()]
        )
        return self.approve(card) if approved else card

    def approve(self, card):
        workflow.move(self.root, card, None, Action.SUBMIT)
        return workflow.move(self.root, card, None, Action.APPROVE)

    def save(self, card, *rows, user=None, reason=""):
        return cards.save(user or self.assessor, card, None, cards.Change(rows=rows, reason=reason))

    def measure(self, *hazards, done=False, **values):
        values = {
            "unit": self.shop,
            "title": "Fit a guard",
            "kind": "engineering",
            "hazards": hazards,
        } | values
        values.setdefault("due_on", clock.today() + timedelta(days=60))
        finished = {"status": "done", "done_on": clock.today()} if done else {}
        return measures.create(self.root, values | finished)

    def injury(self, hazard, **values):
        usual = {
            "workplace": hazard.card.workplace,
            "hazard": hazard,
            "on": clock.today(),
            "severity": "light",
        }
        return injuries.create(self.root, usual | values)


def fresh(card):
    return Card.objects.get(pk=card.pk)


def hazard_of(card, name="Noise"):
    return card.hazards.get(name=name)
