"""The year's schedule of drills, by month."""

from datetime import date, timedelta
from itertools import takewhile
from typing import IO, Any, NamedTuple

from django.db.models import Exists, OuterRef, Q
from django.db.models.functions import Coalesce
from django.utils.dates import MONTHS_3
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core import clock, workbooks
from core.ledgers import Tag
from core.ledgers.reports import cell_of
from core.services import reports
from core.workbooks import CENTRED, Column
from emergency.readiness.filters import ScheduleFilter
from emergency.readiness.models import Drill
from emergency.readiness.models.serving import seen_by


class Mark(NamedTuple):
    on: date
    status: Tag
    # None for a repeat that is only foreseen: it becomes a drill when the one before it is closed.
    drill: Drill | None


class Line(NamedTuple):
    """A series, under the name of its latest drill."""

    drill: Drill
    marks: list[Mark]

    @property
    def months(self) -> list[list[Mark]]:
        return [[mark for mark in self.marks if mark.on.month == month] for month in range(1, 13)]


def month_names() -> list[str]:
    return [str(name).capitalize() for name in MONTHS_3.values()]


def lines(found: ScheduleFilter) -> list[Line]:
    year = found.chosen_year
    later = Drill.objects.live().filter(series=OuterRef("series"), pk__gt=OuterRef("pk"))
    running = Q(outcome=Drill.Outcome.PLANNED, repeat_months__gt=0, planned_on__year__lte=year)
    rows = found.rows.live().annotate(day=Coalesce("held_on", "planned_on"), followed=Exists(later))
    rows = rows.filter(Q(day__year=year) | running).select_related("unit").order_by("day", "pk")
    series: dict[Any, Line] = {}
    for drill in rows.prefetch_related(seen_by(found.user)):
        marks = [Mark(drill.on, drill.status, drill)] if drill.on.year == year else []
        if drill.is_open and not drill.followed:
            ahead = drill.later_dates(max(clock.today(), date(year, 1, 1)) - timedelta(days=1))
            foreseen = Tag(pgettext("drill", "Repeat"))
            marks += [Mark(day, foreseen, None) for day in takewhile(lambda day: day.year == year, ahead)]
        if marks:
            earlier = series[drill.series].marks if drill.series in series else []
            series[drill.series] = Line(drill, earlier + marks)
    return sorted(series.values(), key=lambda line: (line.drill.unit.tree_order, line.marks[0].on))


def summary(found: list[Line]) -> str:
    drills = [mark.drill for line in found for mark in line.marks]
    real = [drill for drill in drills if drill]
    return _(
        "Drills in the year: %(total)s. Held: %(held)s, of which failed: %(failed)s. "
        "Overdue: %(overdue)s. Cancelled: %(cancelled)s."
    ) % {
        "total": len(drills),
        "held": sum(drill.outcome in Drill.HELD for drill in real),
        "failed": sum(drill.failed for drill in real),
        "overdue": sum(drill.is_overdue for drill in real),
        "cancelled": sum(drill.outcome == Drill.Outcome.CANCELLED for drill in real),
    }


def title(year: int) -> str:
    return _("Schedule of drills for %(year)s") % {"year": year}


def write(file: IO[bytes], found: ScheduleFilter) -> None:
    columns = [
        Column(_("Drill"), 22),
        Column(_("Unit"), 16),
        Column(_("Emergencies practised"), 18),
        Column(_("Who leads the drill"), 14),
        *(Column(name, 11, CENTRED) for name in month_names()),
    ]
    year = lines(found)
    rows = (
        [
            f"{line.drill.name}\n{line.drill.get_kind_display()}",
            str(line.drill.unit),
            "; ".join(map(str, line.drill.emergencies.all())),
            line.drill.leader,
            *map(_month, line.months),
        ]
        for line in year
    )
    workbooks.write_table(
        file,
        title(found.chosen_year),
        columns,
        rows,
        subtitle=f"{reports.subtitle(found)}. {summary(year)}",
        signers=[(_("Drawn up by"), ""), (_("Approved by"), "")],
    )


def _month(marks: list[Mark]) -> Any:
    if not marks:
        return None
    text = "\n".join(f"{mark.on:%d.%m}\n{mark.status.text}" for mark in marks)
    return cell_of(Tag(text, marks[-1].status.tone))
