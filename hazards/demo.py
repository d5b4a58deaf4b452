"""The demo plant's cards, measures and injuries. All of it is invented; see hazards/data/demo.toml."""

import tomllib
from datetime import timedelta
from pathlib import Path
from typing import Any

from core import clock
from core.demo import say
from core.models import Action, Unit, User
from core.services import records, units
from hazards.models import Card, Hazard, Measure, Workplace
from hazards.services import cards, catalogue, injuries, measures, methods, workflow


def load(user: User, organisation: Unit) -> None:
    story = tomllib.loads((Path(__file__).parent / "data" / "demo.toml").read_text("utf-8"))
    plant = _Plant(user, organisation)
    today = clock.now()
    scenes = [(scene["days_ago"], getattr(plant, kind), scene) for kind in story for scene in story[kind]]
    for days_ago, play, scene in sorted(scenes, key=lambda item: -item[0]):
        with clock.set_to(today - timedelta(days=days_ago)):
            play(scene)


class _Plant:
    """One method for each kind of scene in the story."""

    def __init__(self, user: User, organisation: Unit) -> None:
        self.user, self.organisation = user, organisation
        self.cards: dict[str, Card] = {}
        self.catalogue = {item.code: item for item in catalogue.starter()}

    def card(self, scene: dict[str, Any]) -> None:
        name = say(*scene["unit"])
        unit = self.organisation.children.filter(name=name).first()
        unit = unit or units.create(self.user, {"name": name, "parent": self.organisation})
        facts = {"unit": unit, "name": say(*scene["name"]), "equipment": say(*scene["equipment"])}
        workplace = records.create(self.user, Workplace, facts | scene["workplace"])
        roles = [
            say("Начальник подразделения", "Head of the unit"),
            say("Специалист по охране труда", "Safety officer"),
        ]
        head = {
            "card_number": str(len(self.cards) + 1),
            "assessed_on": clock.today(),
            "approver_position": say("Главный инженер", "Chief engineer"),
            "commission": [{"position": role, "name": ""} for role in roles],
        }
        method = methods.by_key(unit, scene["method"])
        keys: list[str] = [factor.quantity or factor.key for factor in method.scheme.factors]
        rows = [self._row(keys, *hazard) for hazard in scene["hazards"]]
        card = self.cards[scene["key"]] = cards.create(self.user, workplace, method, head, rows)
        self._advance(card, scene.get("steps", ["submit", "approve"]))

    def _row(
        self, keys: list[str], code: str, now: list[float], after: list[float] | None = None
    ) -> dict[str, Any]:
        item = self.catalogue[code]
        *proposed, in_place = item.measures.split("; ")
        return item.texts | {
            "controls": in_place[0].upper() + in_place[1:],
            "measures": proposed[0] if after else "",
            "ratings": dict(zip(keys, now, strict=True)),
            "residual": dict(zip(("likelihood", "severity"), after or (), strict=False)),
        }

    def _advance(self, card: Card, steps: list[str]) -> None:
        for step in steps:
            workflow.move(self.user, card, None, Action(step))

    def _hazard(self, name: str) -> Hazard:
        key, code = name.split()
        return self.cards[key].hazards.filter(entries__code=code).distinct().get()

    def measure(self, scene: dict[str, Any]) -> None:
        hazards = [self._hazard(name) for name in scene["hazards"]]
        owners = {hazard.owner for hazard in hazards}
        due_on = clock.today() + timedelta(days=scene["due_in"])
        values = {
            "unit": owners.pop() if len(owners) == 1 else self.organisation,
            "title": say(*scene["title"]),
            "responsible": say(*scene["owner"]),
            "due_on": due_on,
            "hazards": hazards,
        }
        measure = measures.create(
            self.user, values | {key: scene[key] for key in ("kind", "cost") if key in scene}
        )
        if scene.get("done"):
            with clock.set_to(clock.now() + timedelta(days=scene["due_in"])):
                measures.update(self.user, measure, {"status": Measure.Status.DONE, "done_on": due_on}, None)

    def injury(self, scene: dict[str, Any]) -> None:
        hazard = self._hazard(scene["hazard"])
        values = {"workplace": hazard.card.workplace, "hazard": hazard, "on": clock.today()}
        injuries.create(self.user, values | scene["facts"] | {"description": say(*scene["description"])})

    def review(self, scene: dict[str, Any]) -> None:
        lower = {"likelihood": [self._hazard(name).pk for name in scene["lower"]]}
        card = workflow.review(self.user, self.cards[scene["card"]], None, lower, [])
        self._advance(card, ["submit", "approve"])
