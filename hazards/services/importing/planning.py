"""Works out what an import of cards would do. Nothing is written here."""

import re
from collections import defaultdict
from dataclasses import dataclass, field, replace
from typing import Any

from django.utils.translation import gettext as _

from core.errors import Refused
from core.models import Role, Unit, User
from core.models.units import MAX_DEPTH
from core.services import records
from core.tables import Problem
from core.text import fold
from hazards.excel.reading import Reading
from hazards.excel.records import CardRecord, EntryRecord, MethodRecord
from hazards.models import Card, MethodVersion, Workplace
from hazards.services import cards
from hazards.services.importing.merging import Outcome, head_of, merge
from hazards.services.importing.places import Places, Spot


@dataclass
class Step:
    """One card of the file. With no `card` it is new; with no `version` so is its method."""

    record: CardRecord
    spot: Spot
    workplace: Workplace | None
    version: MethodVersion | None
    card: Card | None = None
    change: cards.Change | None = None
    outcomes: list[Outcome] = field(default_factory=list)


@dataclass
class Plan:
    reading: Reading
    errors: list[Problem]
    warnings: list[Problem]
    steps: list[Step] = field(default_factory=list)
    breaks_rules: bool = False
    stored: bool = False
    touched: list[Card] = field(default_factory=list)

    @property
    def new_units(self) -> list[str]:
        return list({step.spot.key: step.spot.name for step in self.steps if step.spot.missing}.values())

    @property
    def counts(self) -> dict[str, int]:
        outcomes = [outcome for step in self.steps for outcome in step.outcomes]
        added, changed = sum(not o.stored for o in outcomes), sum(bool(o.changes) for o in outcomes)
        return {
            "cards_created": sum(not step.card for step in self.steps),
            "cards_changed": sum(bool(step.change) for step in self.steps),
            "rows_added": added,
            "rows_changed": changed,
            "rows_unchanged": len(outcomes) - added - changed,
        }

    def as_json(self) -> dict[str, Any]:
        problems = {name: [p.as_json() for p in getattr(self, name)] for name in ("errors", "warnings")}
        return (
            self.reading.as_json()
            | problems
            | self.counts
            | {"new_units": self.new_units, "stored": self.stored}
        )


def _at(entry: EntryRecord | None, message: str) -> Problem:
    return Problem(entry.sheet, entry.row, "", message) if entry else Problem("", 0, "", message)


def plan_import(user: User, target: Unit, reading: Reading, reason: str = "") -> Plan:
    records.require(user, Role.ASSESSOR, target)
    plan = Plan(reading, list(reading.errors), list(reading.warnings))
    if len({fold(record.organisation) for record in reading.cards if record.organisation}) > 1:
        raise Refused(_("The file holds cards of several organisations. Import each on its own."), "file")
    own = ("", fold(target.root.name))
    if other := next((r.organisation for r in reading.cards if fold(r.organisation or "") not in own), None):
        message = _(
            "The file names the organisation “%(named)s”, and it is being imported into “%(target)s”."
        )
        plan.warnings.append(_at(None, message % {"named": other, "target": target.root}))
    places = Places(target)
    versions = list(MethodVersion.objects.filter(method__organisation=target.root).select_related("method"))
    known: dict[int, MethodVersion | None] = {}
    located: dict[tuple[Any, ...], Step] = {}
    for record in reading.cards:
        if id(record.method) not in known:
            known[id(record.method)] = _version(record.method, versions)
        try:
            step = _locate(user, places, record, known[id(record.method)])
        except Refused as refusal:
            plan.errors.append(_at(next(iter(record.entries), None), refusal.message))
            continue
        # A file may name one unit in two ways, such as by its whole path and by its name alone.
        key = step.spot.key, fold(record.workplace), id(record.method), fold(record.number or "")
        if earlier := located.get(key):
            step.record = replace(earlier.record, entries=earlier.record.entries + record.entries)
        located[key] = step
    _pair_with_cards(list(located.values()), target)
    plan.steps = [step for step in located.values() if _work_out(user, plan, step, reason)]
    return plan


def _version(method: MethodRecord, versions: list[MethodVersion]) -> MethodVersion | None:
    """An exported file carries its methods; they are recognised by content, whatever their numbers here."""
    wanted = method.scheme.model_dump()
    same = [version for version in versions if version.scheme.model_dump() == wanted]
    return max(
        same, key=lambda v: (v.method.key == method.key, v.number == method.version, v.pk), default=None
    )


def _locate(user: User, places: Places, record: CardRecord, version: MethodVersion | None) -> Step:
    spot = places.unit(record.unit_path)
    if spot.missing and not user.can(Role.ADMINISTRATOR, spot.unit):
        raise Refused(
            _("There is no unit “%(unit)s”, and only an administrator can add one.") % {"unit": spot.name}
        )
    if len(spot.unit.names) + len(spot.missing) > MAX_DEPTH:
        raise Refused(_("Units nest at most %(limit)s deep.") % {"limit": MAX_DEPTH})
    if not version and not user.can(Role.ADMINISTRATOR, spot.unit.root):
        raise Refused(_("The file's rating method is not set up here, and only an administrator can add it."))
    workplace = places.workplace(spot, record.workplace)
    records.require_live(workplace)
    return Step(record, spot, workplace, version)


def _pair_with_cards(steps: list[Step], target: Unit) -> None:
    """By workplace and method, then by number; a card with no number fits any."""
    free = defaultdict(list)
    for card in Card.objects.within(target).live().with_latest():
        free[card.workplace_id, card.latest.method_version.method_id].append(card)
    for exact in (True, False):
        for step in steps:
            if step.card or not (step.workplace and step.version):
                continue
            candidates = free[step.workplace.pk, step.version.method_id]
            for card in candidates:
                numbers = fold(card.latest.card_number), fold(step.record.number or "")
                if numbers[0] == numbers[1] or not (exact or all(numbers)):
                    step.card = card
                    candidates.remove(card)
                    break


def _work_out(user: User, plan: Plan, step: Step, reason: str) -> bool:
    """Fill in the step; False if its card refuses the change."""
    entries = step.record.entries
    if not step.card:
        step.outcomes = [Outcome()] * len(entries)
        return True
    latest = step.card.latest
    merged = merge(list(latest.entries.all()), entries, latest.method_version.scheme)
    head = head_of(step.record)
    step.outcomes = merged.outcomes
    if all(o.stored and not o.changes for o in merged.outcomes) and latest.head | head == latest.head:
        return True
    change = cards.Change(head, merged.rows, reason=reason)
    try:
        cards.prepare(user, step.card, change)
    except Refused as refusal:
        plan.breaks_rules |= isinstance(refusal, cards.BreaksRules)
        for fault in refusal.faults:
            index = re.match(r"entries\[(\d+)", fault.field)
            source = merged.sources.get(int(index[1]) if index else -1) or next(iter(entries), None)
            outcome = _("The whole card “%(card)s” is left as it is.") % {"card": step.card}
            plan.errors.append(_at(source, f"{fault.message} {outcome}"))
        return False
    step.change = change
    message = _("The card has this hazard with another event, source or code. This row is added beside it.")
    plan.warnings += [_at(entry, message) for entry in merged.namesakes]
    if entries and step.version != latest.method_version:
        message = _("The card keeps the method version that it was rated with: %(method)s.")
        plan.warnings.append(_at(entries[0], message % {"method": latest.method_version}))
    return True
