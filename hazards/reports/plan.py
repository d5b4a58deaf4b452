"""The risk management plan as a workbook: a line for each measure and hazard that it serves."""

from collections.abc import Iterator
from typing import IO, Any

from django.utils.translation import gettext as _

from core.services import reports
from core.workbooks import CENTRED, Cell, Column, write_table
from hazards.calc.scheme import Level
from hazards.excel.columns import level_word
from hazards.filters import MeasureFilter
from hazards.models import Entry, Measure


def write_plan(file: IO[bytes], found: MeasureFilter) -> None:
    now, after = _("Risk now"), _("After measures (forecast)")
    columns = [
        Column(_("No."), 4, CENTRED),
        Column(_("Measure"), 24),
        Column(_("Type of measure"), 16),
        Column(_("Owner"), 14),
        Column(_("Due date"), 10, CENTRED),
        Column(_("Cost"), 13),
        Column(_("Status"), 14),
        Column(_("Date of completion"), 12, CENTRED),
        Column(_("Unit and workplace"), 18),
        Column(_("Hazard"), 19),
        Column(_("Score"), 6, CENTRED, now),
        Column(_("Level"), 13, CENTRED, now),
        Column(_("Score"), 6, CENTRED, after),
        Column(_("Level"), 13, CENTRED, after),
    ]
    signers = [(_("Drawn up by"), ""), (_("Approved by"), "")]
    title = _("Risk management plan")
    write_table(file, title, columns, _rows(found), subtitle=reports.subtitle(found), signers=signers)


def _rows(found: MeasureFilter) -> Iterator[list[Any]]:
    entries = (
        Entry.objects.for_user(found.user).latest_only().select_related("revision__card__workplace__unit")
    )
    if unit := found.value("unit"):
        entries = entries.within(unit)
    for number, measure in enumerate(reports.counted(found.rows.select_related("unit")), 1):
        own = _measure(number, measure)
        for entry in entries.filter(identity__planned=measure) or [None]:
            yield own + (_hazard(entry, measure) if entry else [str(measure.unit), *[None] * 5])
            # The cost stands once, so that the column adds up.
            own = [number, *[None] * (len(own) - 1)]


def _measure(number: int, measure: Measure) -> list[Any]:
    status = _("Overdue") if measure.is_overdue else measure.get_status_display()
    digits = "#,##0.00" if measure.cost and measure.cost % 1 else "#,##0"
    cost = Cell(measure.cost, CENTRED._replace(number_format=digits))
    own = [measure.title, measure.get_kind_display(), measure.responsible, measure.due_on, cost]
    return [number, *own, status, measure.done_on]


def _hazard(entry: Entry, measure: Measure) -> list[Any]:
    workplace = entry.revision.card.workplace
    cells: list[Any] = [f"{workplace.unit}: {workplace}", entry.hazard]
    cells += [entry.score, level_word(Level(entry.level))]
    if not entry.residual_level or measure.status == Measure.Status.CANCELLED:
        return [*cells, None, None]
    if entry.withdrawn_at:
        return [*cells, None, _("Forecast withdrawn")]
    return [*cells, entry.residual_score, level_word(Level(entry.residual_level))]
