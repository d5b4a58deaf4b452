"""Promoting a study's row to a hazard on a card or a basic event, and finding what each row has become."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import count
from math import isclose
from typing import Any, NamedTuple

from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from core.errors import Refused, RefusedMany
from core.models import Action, Analysis, Record, Role, User
from core.services import analyses, records
from core.text import fold
from core.worksheets import Json
from hazards.models import Card, Hazard, Measure
from hazards.services import cards, origins
from reliability.wording import FORMS
from riskcalc.models import Promotion
from riskcalc.studies.base import Study
from riskcalc.studies.kinds import KINDS

# In the other gates an input's place has a meaning, which only the tree's editor lets one choose.
OPEN_GATES = ("or", "and", "at_least")
_BY_KEY = {kind.key: kind for kind in KINDS}


class Row(NamedTuple):
    study: Analysis
    kind: Study
    number: int
    cells: Json
    probability: float | None

    @property
    def name(self) -> str:
        return self.cells[self.kind.named_by]

    @property
    def texts(self) -> dict[str, str]:
        """What it proposes for a card's row."""
        more = {"controls": self.cells.get("safeguard", ""), "measures": self.cells.get("action", "")}
        return self.kind.as_hazard(self.cells) | more


class BasicEvent(NamedTuple):
    tree: Analysis
    name: str
    # The row's probability is no longer the one that the tree uses.
    differs: bool


@dataclass
class Became:
    hazards: list[Hazard] = field(default_factory=list)
    measures: list[Measure] = field(default_factory=list)
    events: list[BasicEvent] = field(default_factory=list)


def studies() -> QuerySet[Analysis]:
    return Analysis.objects.filter(kind__in=_BY_KEY).select_related("unit")


def kind_of(study: Analysis) -> Study:
    return _BY_KEY[study.kind]


def find_row(user: User, study: Analysis, row: str) -> Row:
    """A row of the current edition that this user may promote."""
    records.require(user, Role.ASSESSOR, study.owner)
    records.require_live(study)
    edition, kind = study.current, kind_of(study)
    if not edition.finished:
        raise Refused(_("The study is unfinished. Mend the faults that its page lists first."))
    for number, cells in enumerate(kind.rows(edition.document), 1):
        if cells["id"] == row:
            return Row(study, kind, number, cells, kind.probabilities(edition.document).get(row))
    raise Refused(_("The study no longer has this row."), "row")


def _require_target(user: User, study: Analysis, target: Record, key: str) -> None:
    records.require(user, Role.ASSESSOR, target.owner)
    if target.owner.organisation_id != study.owner.organisation_id:
        raise Refused(_("A record cannot leave its organisation."), key)


def _comment(row: Row) -> str:
    """Those who read the target may not be allowed the study, so its title stays out."""
    return _("From a study: %(kind)s, row %(number)s") % {"kind": row.kind.name, "number": row.number}


@transaction.atomic
def to_hazard(user: User, study: Analysis, row_id: str, card: Card, values: Mapping[str, Any]) -> Promotion:
    """Add a row to the card's draft, or open its next one. `values` has `ratings`, and may replace texts."""
    row = find_row(user, study, row_id)
    _require_target(user, study, card, "card")
    card = records.lock(card)
    new, rows = row.texts | dict(values), [entry.row for entry in card.latest.entries.all()]
    earlier = set(study.promotions.filter(row=row_id, tree=None).values_list("hazard", flat=True))
    if any(old["id"] in earlier or _words(old) == _words(new) for old in rows):
        raise Refused(_("This card lists the hazard already."), "card")
    try:
        card = cards.save(user, card, None, cards.Change(rows=[*rows, new]), Action.UPDATE, _comment(row))
    except Refused as refusal:
        own = f"entries[{len(rows)}]."
        raise RefusedMany([Refused(f.message, f.field.removeprefix(own)) for f in refusal.faults]) from None
    hazard = card.latest.entries.get(position=len(rows) + 1).identity
    return Promotion.objects.get_or_create(study=study, row=row_id, hazard=hazard)[0]


def _words(row: Mapping[str, Any]) -> list[str]:
    return [fold(row[key]) for key in ("hazard", "event", "source")]


def event_of(row: Row, tree: Analysis, document: Json) -> str | None:
    """The name of the event that the row already is in this tree."""
    names = row.study.promotions.filter(row=row.cells["id"], tree=tree).values_list("event", flat=True)
    return next((name for name in names if name in document.get("events", {})), None)


@transaction.atomic
def to_event(
    user: User,
    study: Analysis,
    row_id: str,
    tree: Analysis,
    gate: str,
    label: str = "",
    probability: float | None = None,
) -> Promotion:
    """Put the row under a gate, in a new edition of the tree.

    A row is one event in a tree however many gates it feeds, or they would be taken as independent.
    So promoting it again reuses its event, and brings its probability up to date.
    """
    row = find_row(user, study, row_id)
    _require_target(user, study, tree, "tree")
    if tree.kind != "fault_tree":
        raise Refused(_("This is not a fault tree."), "tree")
    if probability is not None and row.probability is not None:
        raise Refused(_("This row brings its own probability. Change it in the study."), "probability")
    if probability is not None and not 0 <= probability <= 1:
        raise Refused(_("A probability lies from 0 to 1."), "probability")
    tree = records.lock(tree)
    document, edition = tree.current.document, tree.edition
    parent = document.get("gates", {}).get(gate)
    if not parent or parent["op"] not in OPEN_GATES:
        raise Refused(_("Choose an OR, AND or “at least k” gate of this tree."), "gate")
    name = event_of(row, tree, document) or _new_name(row, tree, document)
    event = document.setdefault("events", {}).setdefault(name, {"label": row.kind.as_event(row.cells)})
    event |= {"label": label} if label else {}
    event.setdefault("source", _comment(row))
    if (chance := probability if row.probability is None else row.probability) is not None:
        if event.keys() & {"law", *FORMS} - {"probability"}:
            raise Refused(_("In the tree this event has been given a model of its own. Change it there."))
        event["probability"] = chance
    if name not in parent["inputs"]:
        parent["inputs"].append(name)
    if analyses.update(user, tree, {"document": document, "comment": _comment(row)}, None).edition == edition:
        raise Refused(_("The event is under this gate already, and is up to date."), "gate")
    return Promotion.objects.get_or_create(study=study, row=row_id, tree=tree, event=name)[0]


def _new_name(row: Row, tree: Analysis, document: Json) -> str:
    # The name of a deleted event is not given again, or its old row would claim the new event.
    taken = set(Promotion.objects.filter(tree=tree).values_list("event", flat=True))
    taken.update(*(document.get(table, {}) for table in ("gates", "events", "common_cause", "parameters")))
    return next(name for number in count(1) if (name := f"{row.kind.code}{number}") not in taken)


def became(user: User, study: Analysis) -> dict[str, Became]:
    """By row id: what still stands, and the user may see."""
    found: dict[str, Became] = defaultdict(Became)
    hazards = Hazard.objects.for_user(user).live()
    for one in study.promotions.filter(hazard__in=hazards).select_related("hazard__card__workplace__unit"):
        assert one.hazard
        found[one.row].hazards.append(one.hazard)
    for row, measures in origins.by_row(user, study).items():
        found[row].measures = measures
    trees = Analysis.objects.for_user(user).live().filter(pk__in=study.promotions.values("tree"))
    for tree in trees:
        chances = kind_of(study).probabilities(study.current.document)
        events = tree.current.document.get("events", {})
        for one in study.promotions.filter(tree=tree):
            if one.event in events:
                differs = _differs(chances.get(one.row), events[one.event].get("probability"))
                found[one.row].events.append(BasicEvent(tree, one.event, differs))
    return dict(found)


def _differs(own: float | None, used: object) -> bool:
    return own is not None and not (isinstance(used, int | float) and isclose(own, used))
