from collections.abc import Sequence
from typing import Any

from django.db.models import Prefetch
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core.filters import ScopedFilter
from core.ledgers import Column, Ledger
from core.models import Role, User
from core.worksheets import Block
from core.worksheets.blocks import panels
from emergency.journal import accidents, act, cells, checklists, classes, rates, reading, tables
from emergency.journal.filters import AccidentFilter
from emergency.journal.forms import AccidentForm
from emergency.journal.importing import import_accidents, injury_name
from emergency.journal.models import Accident
from emergency.journal.schemes import Schemes
from emergency.planning import plans
from hazards.models import Injury

_CLASS = _("Class of emergency")
_JOURNALS = {"accident": _("Journal of accidents"), "incident": _("Journal of incidents")}


# The columns of the usual paper journal, with their widths.
_PRINTED = {"on": 11, "time": 7, "kind": 10, "unit": 16, "place": 15, "title": 18, "description": 21}
_PRINTED |= {"dead": 10, "injured": 16, "damage": 12, "downtime": 10, "causes": 20, "conclusions": 20}
_WRITTEN: dict[str, Any] = {
    "time": lambda one: one.time and f"{one.time:%H:%M}",
    "contained_at": lambda one: one.contained_at and f"{timezone.localtime(one.contained_at):%d.%m.%Y %H:%M}",
    "injuries": lambda one: "\n".join(map(injury_name, one.seen_injuries)),
    **{t.key: lambda one, t=t: cells.write(t, getattr(one, t.key)) for t in reading.TABLES},
}


def _sheet_column(name: str) -> Column:
    field: Any = Accident._meta.get_field(name)
    wide = name in ("response", "notifications", "commission")
    width = _PRINTED.get(name) or (40 if wide else 22 if field.is_relation or field.max_length else 14)
    return Column(_WRITTEN.get(name, name), width, field.verbose_name)


class Accidents(Ledger):
    key, prefix = "accident", "emergency/accidents"
    form, filter, service = AccidentForm, AccidentFilter, accidents
    name, plural, new_title = _("Investigation act"), _("Accidents and incidents"), _("Log an event")
    intro = _("Log the bare facts first. The response, consequences and investigation can follow later.")
    empty = _("Nothing has been logged. Log an accident or an incident, or import your journal from Excel.")
    importer = staticmethod(import_accidents)
    import_intro = _(
        "A journal needs a date and what happened; the other usual columns are read too. Damage may be in "
        "roubles, thousands or millions, as its heading says. Events that are already logged are passed over."
    )
    columns = [
        Column("title"),
        Column("on"),
        Column("kind", label=_("Kind of event")),
        Column("unit"),
        Column("dead"),
        Column("injured"),
        Column("damage"),
        Column(classes.words, label=_CLASS),
        Column(checklists.investigation_state, label=_("Investigation")),
    ]
    sheet_columns = [_sheet_column(name) for name in _PRINTED]
    # Every other field, so that the export imports back.
    unprinted_columns = [
        Column(classes.words, 22, _CLASS),
        *(_sheet_column(name) for name in reading.FIELDS if name not in _PRINTED),
    ]
    related = ("unit__organisation", "emergency")
    prefetched = ("unit__organisation__class_schemes",)
    list_template = "emergency/journal/accidents.html"
    template = "emergency/journal/accident.html"

    def title(self, found: ScopedFilter) -> Any:
        return _JOURNALS.get(found.value("kind"), self.plural)

    def rows(self, found: ScopedFilter) -> Any:
        seen = Injury.objects.for_user(found.user).select_related("workplace")
        return super().rows(found).prefetch_related(Prefetch("injuries", seen, "seen_injuries"))

    def list_context(self, found: ScopedFilter) -> dict[str, Any]:
        unit = found.value("unit")
        ready = unit and found.user.can(Role.ASSESSOR, unit) and rates.kept_since(unit)
        return {"kind": found.value("kind") or "", "unit": unit, "kept_since": ready}

    def blocks(self, record: Accident, user: User) -> Sequence[Block]:
        return [act.circumstances(self, record)]

    def context(self, record: Accident, user: User) -> dict[str, Any]:
        covering = plans.by_emergency(user, accidents.emergencies_of(record)).values()
        injuries = act.injuries(record, user)
        scheme = classes.in_force(record.unit.root, record.on)
        return {
            "consequences": act.consequences(self, record),
            "injuries": injuries,
            "uncounted": _uncounted(record, injuries),
            "classed": panels(classes.blocks(record)),
            "stale": record.damage and scheme and scheme.is_stale_on(record.on),
            "response": checklists.response(record),
            "restart": checklists.restart(record),
            "investigation": checklists.investigation(record),
            "state": checklists.investigation_state(record),
            "causes": [
                row | {"group": tables.CAUSE_GROUPS.get(row.get("group"), "")} for row in record.causes
            ],
            "plans": list(dict.fromkeys(plan for found in covering for plan in found)),
        }

    def sheet_blocks(self, record: Accident, user: User) -> Sequence[Block]:
        return act.blocks(self, record, user)

    def signers(self, record: Accident | None = None) -> Sequence[tuple[str, str]]:
        return act.signers(record) if record else ()


def _uncounted(accident: Accident, injuries: list[Injury]) -> bool:
    dead, fatal = accident.dead or 0, sum(one.severity == Injury.Severity.FATAL for one in injuries)
    return fatal > dead or len(injuries) > dead + (accident.injured or 0)


LEDGERS: list[Ledger] = [Accidents(), Schemes()]
