"""The injury log and its rates as a workbook."""

from collections.abc import Iterator
from typing import IO, Any

from django.db.models import OuterRef, Subquery
from django.utils.translation import gettext as _

from core.formatting import shown
from core.models import Role
from core.services import reports
from core.workbooks import CENTRED, CODE, Book, Column, Value, add_table
from hazards.filters import InjuryFilter
from hazards.models import Entry, Injury
from hazards.services import injuries


def write_injuries(file: IO[bytes], found: InjuryFilter) -> None:
    with Book(file) as book:
        _log(book, found)
        _rates(book, found)


def _log(book: Book, found: InjuryFilter) -> None:
    columns = [
        Column(_("Date"), 11, CENTRED),
        Column(_("Unit"), 16),
        Column(_("Workplace"), 17),
        Column(_("Code"), 8, CODE),
        Column(_("Hazard"), 20),
        Column(_("Severity"), 14),
        Column(_("Days lost"), 6, CENTRED, upright=True),
        Column(_("Registered accident"), 6, CENTRED, upright=True),
        Column(_("Н-1 act"), 12),
        Column(_("Injured person"), 16),
        Column(_("Circumstances"), 34),
    ]
    code = Entry.objects.filter(identity=OuterRef("hazard")).order_by("-revision_id").values("code")[:1]
    rows = found.rows.select_related("workplace__unit", "hazard").annotate(code=Subquery(code))

    def cells(injury: Injury) -> list[Any]:
        person = injury.person if found.user.can(Role.ASSESSOR, injury.owner) else ""
        place = [
            str(injury.owner),
            injury.workplace.name,
            vars(injury)["code"],
            injury.hazard and injury.hazard.name,
        ]
        harm = [injury.get_severity_display(), injury.days_lost, shown(injury.registered)]
        return [injury.on, *place, *harm, injury.act, person, injury.description]

    lines = map(cells, reports.counted(rows))
    add_table(book, _("Injury log"), columns, lines, subtitle=reports.subtitle(found))


def _rates(book: Book, found: InjuryFilter) -> None:
    columns = [
        Column(_("Unit"), 44),
        Column(_("Headcount"), 14, CENTRED),
        Column(_("Workplaces with no headcount"), 16, CENTRED),
        Column(_("Registered accidents"), 14, CENTRED),
        Column(_("Deaths"), 14, CENTRED),
        Column(_("Days lost"), 19, CENTRED),
        Column(_("Frequency rate"), 16, CENTRED),
        Column(_("Severity rate"), 16, CENTRED),
    ]
    start, end = found.period()
    rows: Iterator[list[Value]] = (
        [
            str(r.unit),
            r.headcount,
            r.uncounted,
            r.accidents,
            r.deaths,
            r.days_lost,
            *(rate and round(rate, 2) for rate in (r.frequency, r.severity)),
        ]
        for r in injuries.unit_rates(found.user, start, end, found.value("unit"))
    )
    add_table(book, _("Injury rates"), columns, rows, subtitle=f"{shown(start)} — {shown(end)}")
