from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext, pgettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from core.filters import ScopedFilter
from core.formatting import shown
from core.ledgers import Column, Ledger
from core.models import User
from core.worksheets import Block, Facts, Heading, Listing, Sentence
from core.worksheets.blocks import typed
from emergency.planning.models.settings import WITH_SETTINGS
from emergency.readiness import drills, equipment
from emergency.readiness.filters import DrillFilter, EquipmentFilter
from emergency.readiness.forms import DrillForm, EquipmentForm
from emergency.readiness.importing import import_equipment
from emergency.readiness.models import Drill, Equipment
from emergency.readiness.models.drills import STEPS
from emergency.readiness.models.serving import seen_by
from hazards.services import origins


class ServingLedger(Ledger):
    related = (WITH_SETTINGS,)

    def rows(self, found: ScopedFilter) -> Any:
        return super().rows(found).prefetch_related(seen_by(found.user))

    def served(self, record: Any, user: User) -> Facts:
        names = "\n".join(map(str, record.emergencies.for_user(user).live()))
        return Facts([(self.label(Column("emergencies")), names or None)])


class Drills(ServingLedger):
    key, prefix = "drill", "emergency/drills"
    form, filter, service = DrillForm, DrillFilter, drills
    name, plural, new_title = _("Protocol of a drill"), _("Drills"), _("New drill")
    intro = _("Each drill practises the plans for some emergencies. Open one to record how it went.")
    empty = _("No drills are scheduled yet.")
    list_template = "emergency/readiness/drills.html"
    template = "emergency/readiness/drill.html"
    columns = [
        Column("name", 26),
        Column("unit", 16),
        Column("emergencies", 24),
        Column("planned_on", 11),
        Column("held_on", 12),
        Column("status", 16, _("State")),
    ]
    sheet_columns = [
        *columns,
        Column("kind", 23),
        Column("leader", 16),
        Column("headcount", 12),
        Column("conclusion", 26),
    ]

    def blocks(self, record: Drill, user: User) -> Sequence[Block]:
        return [*self._account(record, user), *self.tables(record, "participants")]

    def sheet_blocks(self, record: Drill, user: User) -> Sequence[Block]:
        """Before the drill it is the form to fill in by pen, with the plan's actions."""
        if record.is_open and not record.steps:
            record.steps = drills.steps_from_plans(user, record)
        tables = self.tables(record, "participants", "findings")
        blocks = [*self._account(record, user), *tables, *origins.blocks(user, record)]
        return [replace(block, inline=True) if isinstance(block, Listing) else block for block in blocks]

    def _account(self, drill: Drill, user: User) -> list[Block]:
        facts = ("unit", "kind", "level", "planned_on", "held_on", "repeat_months", "leader", "headcount")
        pairs = [
            *self.facts(drill, *facts).pairs,
            *self.served(drill, user).pairs,
            *self.facts(drill, "scenario", "conclusion").pairs,
        ]
        return [Sentence(_drill_verdict(drill), "verdict"), Facts(pairs), *_times(drill)]

    def signers(self, record: Any = None) -> Sequence[tuple[str, str]]:
        return [(gettext("Leader of the drill"), record.leader), ("", ""), ("", "")] if record else ()

    def context(self, record: Drill, user: User) -> dict[str, Any]:
        measures = origins.by_row(user, record)
        findings = [
            (
                row,
                measures.get(row["id"], []),
                origins.add_url(record, row["id"], title=row.get("proposal", row["text"])[:300]),
            )
            for row in record.findings
        ]
        series = Drill.objects.for_user(user).live().filter(series=record.series)
        return {
            "findings": findings,
            "plans": drills.covering_plans(user, record),
            "following": series.filter(pk__gt=record.pk).order_by("pk").first(),
        }


def _drill_verdict(drill: Drill) -> str:
    if drill.is_overdue:
        text = gettext("The drill was planned for %(date)s and has not been held.")
    elif drill.is_open:
        text = gettext("The drill is planned for %(date)s.")
    elif drill.failed:
        text = gettext("The drill of %(date)s was failed. It does not count as practice.")
    elif drill.outcome == Drill.Outcome.REMARKS:
        text = gettext("The drill of %(date)s was passed with remarks, and counts as practice.")
    elif drill.outcome == Drill.Outcome.PASSED:
        text = gettext("The drill of %(date)s was passed, and counts as practice.")
    else:
        text = gettext("The drill planned for %(date)s was cancelled.")
    return text % {"date": shown(drill.on)}


def _times(drill: Drill) -> list[Block]:
    if not drill.steps:
        return []
    rows = []
    for step in drill.steps:
        late = drills.delay(step)
        verdict = "" if late is None else gettext("On time")
        if late and late > 0:
            verdict = gettext("Late by %(minutes)s min") % {"minutes": shown(float(late))}
        blank = "" if drill.is_open else None
        rows.append([*(typed(step.get(column.key, blank)) for column in STEPS.columns), verdict])
    headings = [*(column.label for column in STEPS.columns), gettext("Against the plan")]
    timing, said = drills.timing(drill), []
    if timing.compared:
        text = gettext("Steps that were late: %(late)s of %(compared)s compared. Not compared: %(untimed)s.")
        said = [Sentence(text % timing._asdict(), "warning" if timing.late else "plain")]
    return [Heading(STEPS.label), *said, Listing(STEPS.label, headings, rows)]


class EquipmentLedger(ServingLedger):
    key, prefix = "equipment", "emergency/equipment"
    form, filter, service = EquipmentForm, EquipmentFilter, equipment
    name, plural, new_title = _("Record of emergency equipment"), _("Emergency equipment"), _("Add equipment")
    intro = _("Equipment is ready when it passed its latest inspection and the next one is not overdue.")
    empty = _("No equipment is listed yet. Add it, or import the list that you keep in Excel.")
    importer = staticmethod(import_equipment)
    import_intro = _(
        "The table needs a name and an inspection interval, such as “once a quarter” or “6 months”. It may "
        "also have the unit, type, place, inventory number, emergencies, person responsible, contractor, and "
        "the date and result of the last inspection. Equipment that is already listed is updated."
    )
    list_template = "emergency/readiness/equipment_list.html"
    template = "emergency/readiness/equipment.html"
    _every, _status = Column("every", 16, _("Inspection interval")), Column("status", 16, _("Readiness"))
    columns = [
        Column(str, 30, _("Name")),
        Column("unit"),
        Column("place"),
        Column("emergencies"),
        _every,
        Column("next_on"),
        _status,
    ]
    sheet_columns = [
        Column("name", 26),
        Column("number", 14),
        Column("kind", 16),
        Column("unit", 16),
        Column("place", 16),
        _every,
        Column("responsible", 16),
        Column("last_on", 12),
        Column("last_result", 12, pgettext_lazy("inspection", "Result")),
        Column("next_on", 12),
        _status,
    ]
    unprinted_columns = [Column("emergencies", 36), Column("contractor"), Column("notes", 30)]

    def blocks(self, record: Equipment, user: User) -> Sequence[Block]:
        pairs = [
            *self.facts(record, "unit", "kind", "place", "number", "responsible", "contractor").pairs,
            (self._every.label, record.every),
            *self.served(record, user).pairs,
            *self.facts(record, "notes").pairs,
        ]
        return [Sentence(_equipment_verdict(record), "verdict"), Facts(pairs)]

    def sheet_blocks(self, record: Equipment, user: User) -> Sequence[Block]:
        standing = record.inspections.filter(withdrawn_because="")
        rows = [[shown(one.on), str(one.result.text), one.inspector, one.notes] for one in standing]
        headings = [
            _("Date"),
            pgettext("inspection", "Result"),
            _("Inspected by"),
            _("Protocol number and remarks"),
        ]
        journal: list[Block] = [Heading(_("Inspections")), Listing(_("Inspections"), headings, rows)]
        return [*self.blocks(record, user), *(journal if rows else []), *origins.blocks(user, record)]

    def context(self, record: Equipment, user: User) -> dict[str, Any]:
        return {"inspections": record.inspections.select_related("file")}


def _equipment_verdict(item: Equipment) -> str:
    if not item.last_on:
        text = gettext("Not ready: no inspection has been recorded.")
    elif not item.last_passed:
        text = gettext("Not ready: it failed the inspection of %(last)s. Record a new one after the repair.")
    elif not item.is_ready:
        text = gettext("Not ready: it was last inspected on %(last)s, and was due again by %(next)s.")
    else:
        text = gettext("Ready: it passed the inspection of %(last)s. The next is due by %(next)s.")
    return text % {"last": shown(item.last_on), "next": shown(item.next_on)}


DRILLS, EQUIPMENT = Drills(), EquipmentLedger()
LEDGERS: list[Ledger] = [DRILLS, EQUIPMENT]
