"""The safety case in Excel: a summary to sign, then a sheet for each section."""

from typing import IO, Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.ledgers.reports import cell_of
from core.models import Job, Unit, User
from core.services import jobs, reports
from core.workbooks import BOLD, CENTRED, HEADING, LEVEL_FILLS, NOTE, PLAIN, Book, Cell, Sheet
from core.worksheets import Facts, Heading, Sentence
from core.worksheets import report as blocks
from hazards.excel.matrix_report import add_matrices
from hazards.excel.records import MatrixRecord
from safetycase.report import case
from safetycase.report.parts import Matrices, Ref, Rows, Section

_HEADING = BOLD._replace(size=12)
_MOST_CAUTIONS_ON_TOP = 12


def order(user: User, unit: Unit) -> Job:
    return jobs.start(user, _run, f"{_('Safety case')} — {unit.name}", unit=unit.pk)


def _run(job: Job) -> None:
    unit = Unit.objects.for_user(job.user).get(pk=job.params["unit"])
    found = case.describe(case.for_workbook(job.user, unit))
    with jobs.output(job, reports.file_name(job.title[:100])) as file:
        write(file, found)


def write(file: IO[bytes], found: case.Case) -> None:
    footer = f"{found.title}: {found.scope.unit.name} · {found.fingerprint}"
    with Book(file) as book:
        front = book.sheet(_("Summary of the case"), blocks.WIDTHS, landscape=False, footer=footer)
        sections, cautions = list(found.sections), found.caution_table
        front.title(found.title, found.scope.unit.full_name)
        if found.warning:
            front.text(found.warning, BOLD._replace(fill=LEVEL_FILLS[3]))
            _table(front, Rows(cautions.columns, cautions.rows[:_MOST_CAUTIONS_ON_TOP], cautions.total))
        if cautions.total > _MOST_CAUTIONS_ON_TOP:
            sections.insert(0, Section("cautions", _("What to put right"), [cautions]))
        front.heading(found.verdict.text, _HEADING)
        _table(front, found.summary)
        front.facts(found.stamp)
        front.gap()
        first = front.rows.count + 1
        for signer in found.signers:
            front.text(signer, BOLD)
            front.signatures([("", "")])
        front.keep_together(first)
        front.gap(14)
        front.heading(_("Sections of the report"))
        _contents(front, [(one.title, _section(book, one, found, footer)) for one in sections])


def _contents(front: Sheet, sheets: list[tuple[str, Sheet]]) -> None:
    """In two columns, so that the summary keeps to one page."""
    span, lines = front.printed // 2, (len(sheets) + 1) // 2
    for line in range(lines):
        pair = sheets[line::lines]
        front.line([Cell(title, PLAIN, span) for title, _sheet in pair])
        for column, (_title, sheet) in enumerate(pair):
            front.link(column * span, sheet)


def _section(book: Book, section: Section, found: case.Case, footer: str) -> Sheet:
    if section.parts and isinstance(matrices := section.parts[0], Matrices):
        records = [MatrixRecord(one.version.record, one.now, one.after) for one in matrices.found]
        return add_matrices(
            book, records, get_language(), f"{footer}. {_('Latest revisions, drafts included')}"
        )[0]
    sheet = book.sheet(section.title, blocks.WIDTHS, landscape=False, footer=footer)
    sheet.title(section.title, found.scope.unit.full_name)
    if section.finding:
        sheet.text(section.finding.text, BOLD)
        sheet.gap()
    for part in section.parts:
        if isinstance(part, Rows):
            _table(sheet, part)
        elif isinstance(part, Heading):
            sheet.gap()
            sheet.heading(str(part.text), BOLD._replace(size=11))
        elif isinstance(part, Sentence) and part.tone == "help":
            sheet.heading(str(part.text), PLAIN._replace(size=8))
        elif not isinstance(part, Matrices):
            blocks.add_blocks(book, sheet, [part], footer)
            if isinstance(part, Facts):
                sheet.gap()
    return sheet


def _cell(value: Any) -> Cell:
    if isinstance(value, float):
        return blocks.cell_of(value, CENTRED)
    made = cell_of(value.text if isinstance(value, Ref) else value)
    return made if isinstance(made, Cell) else Cell(made)


def _table(sheet: Sheet, table: Rows) -> None:
    spans = sheet.spans(*table.columns.values())
    headings = [Cell(str(one), HEADING, span) for one, span in zip(table.columns, spans, strict=True)]
    rows = (zip(row, spans, strict=True) for row in table.rows)
    sheet.table(headings, ([_cell(value)._replace(span=span) for value, span in row] for row in rows))
    if table.shortfall:
        sheet.text(table.shortfall, NOTE)
    sheet.gap()
