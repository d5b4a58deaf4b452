"""The words for an event tree's parts, shared by the drawing, the pages, the history and the report."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext, pgettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from core.formatting import money
from reliability import wording as common
from reliability.trees.wording import TABLES, item_text
from reliability.wording import called, figure, label_of, natural
from riskcalc.eventtrees.structure import Json, Question, Spot, barriers, ends, question

FIGURES = common.FIGURES | {
    "frequency": _("Frequency of the initiating event, per year"),
    "probability": _("Probability of failure, 0 to 1"),
    "fatalities": _("Deaths"),
    "damage": _("Damage"),
}
FORMS = common.FORMS | {"probability": _("Probability of failure on demand")}
SETTINGS = ("frequency", "time", "time_limit", "node_limit")
CONSEQUENCES = ("fatalities", "damage")
OUTCOME = pgettext_lazy("event tree", "Outcome")


class Words:
    """Names as the reader sees them. A barrier's code is added only where two have the same label."""

    def __init__(self, document: Json) -> None:
        self.document = document
        labels = {name: " ".join(label_of(document, name).split()) for name in barriers(document["tree"])}
        uses = Counter(labels.values())
        self.barriers = {
            name: label if label and uses[label] == 1 else called(document, name)
            for name, label in labels.items()
        }
        self.twins = {name for name, label in labels.items() if label and uses[label] > 1}
        self.states = pgettext("barrier", "works"), pgettext("barrier", "fails")
        self.branching = gettext("Branching")

    @property
    def initiator(self) -> str:
        return self.document.get("initiator") or gettext("Initiating event")

    def heading(self, asked: Question) -> str:
        kind, name = asked
        return self.barriers[name] if kind == "ask" else name or self.branching

    def state(self, fork: Spot, index: int) -> str:
        return self.states[index] if "ask" in fork.node else fork.node["branches"][index]["name"] or "?"

    def condition(self, branch: Json) -> str:
        given = sorted(branch.get("given", {}).items())
        return "; ".join(f"{self.barriers[name]}: {self.states[fails]}" for name, fails in given)

    def step(self, fork: Spot, index: int) -> str:
        asked, state = question(fork.node), self.state(fork, index)
        return f"{self.heading(asked)}: {state}" if asked[1] else state

    def path(self, spot: Spot) -> str:
        return " → ".join(self.step(*step) for step in spot.trail) or self.initiator


def amount(value: Any) -> str:
    """A large whole number has its digits in threes, so that a sum of money can be read."""
    if isinstance(value, int | float) and 1e4 <= value < 1e15 and value % 1 == 0:
        return money(Decimal(int(value)))
    return figure(value)


def consequences(figures: Json) -> str:
    return "; ".join(f"{FIGURES[key]}: {amount(figures[key])}" for key in CONSEQUENCES if key in figures)


def source_text(source: Json) -> str:
    text = gettext("Fault tree “%(title)s”, version %(number)s")
    return text % {"title": source.get("title", ""), "number": source["edition"]}


def _sequences(document: Json, latest: Json) -> dict[str, str]:
    """What each path ends in, with the figures on the way. Barriers go by their latest names."""
    words = Words(document)
    words.barriers |= Words(latest).barriers
    found: dict[str, str] = {}
    for end in ends(document["tree"]):
        taken = [fork.node["branches"][index] for fork, index in end.trail if "branches" in fork.node]
        figures = [f"{one['name']}: {figure(one['probability'])} {words.condition(one)}" for one in taken]
        path = words.path(end) if end.parent else ""
        path += f" ({end.first + 1})" if path in found else ""
        found[path] = "\n".join(
            [end.node.get("outcome") or gettext("No outcome yet"), *map(str.strip, figures)]
        )
    return found


def changes(before: Json, after: Json) -> Iterator[tuple[str, str, str]]:
    sides = before, after
    if before.get("initiator") != after.get("initiator"):
        yield gettext("Initiating event"), before.get("initiator", ""), after.get("initiator", "")
    for key in SETTINGS:
        if before.get(key) != after.get(key):
            old, new = (figure(side[key]) if key in side else "" for side in sides)
            yield str(FIGURES[key]), old, new
    for name, old, new in _differences(*(side.get("sources", {}) for side in sides)):
        yield called(after if new else before, name), old and source_text(old), new and source_text(new)
    for name, old, new in _differences(*(side.get("outcomes", {}) for side in sides)):
        yield f"{OUTCOME}: {name}", old and consequences(old), new and consequences(new)
    for table in TABLES:
        for name, old, new in _differences(*(side.get(table, {}) for side in sides)):
            yield name, old and item_text(table, old), new and item_text(table, new)
    if before["tree"] != after["tree"]:
        for path, old, new in _differences(*(_sequences(side, after) for side in sides)):
            yield path or str(OUTCOME), old, new


def _differences(before: Json, after: Json) -> Iterator[tuple[str, Any, Any]]:
    for name in sorted(before.keys() | after.keys(), key=natural):
        if before.get(name) != after.get(name):
            yield name, before.get(name) or "", after.get(name) or ""
