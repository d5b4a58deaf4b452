"""A ledger's Excel list, and the workbook of one record."""

from datetime import datetime
from decimal import Decimal
from typing import IO, Any

from django.utils.translation import gettext as _

from core import clock, workbooks
from core.filters import ScopedFilter
from core.formatting import shown
from core.ledgers.ledger import Ledger, Tag, ledgers, value_of
from core.models import Job, Record, User
from core.services import jobs, reports
from core.workbooks import CENTRED, Book, Cell, level_cell
from core.worksheets import report
from core.worksheets.blocks import typed

_LEVEL_OF_TONE = {"good": 2, "warning": 3, "bad": 4} | {f"level-{level}": level for level in range(1, 6)}


def cell_of(value: Any) -> Any:
    if isinstance(value, Tag):
        level = _LEVEL_OF_TONE.get(value.tone)
        return level_cell(level, str(value.text)) if level else Cell(str(value.text), CENTRED)
    if isinstance(value, datetime):
        return Cell(shown(value), CENTRED)
    if isinstance(value, float):
        return report.cell_of(typed(value), CENTRED)
    if isinstance(value, Decimal) and abs(value) >= 10_000:
        return Cell(value, CENTRED._replace(number_format="#,##0.00" if value % 1 else "#,##0"))
    return value if value is None or isinstance(value, str) else Cell(value, CENTRED)


def _ledger_of(found: ScopedFilter) -> Ledger:
    return next(one for one in ledgers().values() if one.filter is type(found))


def write_list(file: IO[bytes], found: ScopedFilter) -> None:
    (_ledger_of(found).list_writer or write_records)(file, found)


def write_records(file: IO[bytes], found: ScopedFilter) -> None:
    ledger = _ledger_of(found)
    printed = ledger.sheet_columns or ledger.columns
    declared = [*printed, *ledger.unprinted_columns]
    columns = [workbooks.Column(ledger.label(column), column.width) for column in declared]

    def line(record: Record) -> list[Any]:
        hidden = () if found.user.can(record.write_role, record.owner) else record.private_fields
        return [None if one.value in hidden else cell_of(value_of(record, one.value)) for one in declared]

    rows = map(line, reports.counted(ledger.rows(found)))
    about = {"subtitle": reports.subtitle(found), "signers": ledger.signers(), "printed": len(printed)}
    workbooks.write_table(file, str(ledger.title(found)), columns, rows, **about)


def order_workbook(user: User, ledger: Ledger, record: Record) -> Job:
    return jobs.start(user, _workbook, str(record), ledger=ledger.key, record=record.pk)


def _workbook(job: Job) -> None:
    ledger = ledgers()[job.params["ledger"]]
    record = ledger.model.objects.for_user(job.user).get(pk=job.params["record"])
    with jobs.output(job, reports.file_name(job.title[:100])) as file, Book(file) as book:
        sheet = book.sheet(str(ledger.name), report.WIDTHS, landscape=False, footer=str(record))
        made = _("Made on %(date)s") % {"date": shown(clock.today())}
        sheet.title(str(ledger.name), f"{record}. {record.owner.root}. {made}")
        report.add_blocks(book, sheet, ledger.sheet_blocks(record, job.user), str(record))
        last = sheet.rows.count
        if signers := ledger.signers(record):
            sheet.gap(14)
            sheet.signatures(signers)
        sheet.keep_together(last)
