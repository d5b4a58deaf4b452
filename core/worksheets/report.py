"""Blocks as a workbook: words and figures on the first sheet, and a sheet for each large table and chart."""

import math
from collections.abc import Iterable, Sequence
from typing import IO, Any

from django.utils.translation import gettext as _

from core.formatting import shown
from core.links import reasons
from core.models import Run
from core.workbooks import BOLD, CENTRED, HEADING, PLAIN, TEXT, Book, Cell, Column, Sheet, Style
from core.worksheets.blocks import Block, Chart, Facts, Formulas, Heading, Listing, Sentence, panels, text_of
from core.worksheets.plots import write_chart

# Many narrow columns, which each line shares out as it needs.
WIDTHS = [4] * 24


def first_sheet(book: Book, run: Run, widths: list[int]) -> Sheet:
    """The sheet of results under its title, with a warning if they are superseded or out of date."""
    edition, analysis = run.edition, run.edition.analysis
    sheet = book.sheet(_("Results"), widths, landscape=False, footer=str(edition))
    sheet.title(str(analysis.type.name), analysis.title)
    if not edition.is_current:
        text = _(
            "This is the earlier version %(number)s, and any result here belongs to it. "
            "The current version is %(current)s."
        )
        sheet.text(text % {"number": edition.number, "current": analysis.edition}, BOLD)
        sheet.gap()
    elif reasons.is_stale(analysis):
        sheet.text(str(reasons.WARNING), BOLD)
        sheet.gap()
    return sheet


def provenance(run: Run) -> list[tuple[str, str]]:
    edition, analysis = run.edition, run.edition.analysis
    return [
        (_("Unit"), analysis.unit.full_name),
        (_("Version") + f" {edition.number}", f"{shown(edition.saved_at)}, {edition.saved_by}"),
        (_("Calculation"), f"{shown(run.run_at)}, {run.run_by}"),
        (_("Program"), f"Riskarta {run.program_version}"),
        *([(_("Scope and assumptions"), analysis.description)] if analysis.description else []),
    ]


def sign(sheet: Sheet, *positions: str) -> None:
    """Lines to sign, on one page with the row above them."""
    last = sheet.rows.count
    sheet.gap(14)
    sheet.signatures([(position, "") for position in positions or (_("Calculated by"), _("Checked by"))])
    sheet.keep_together(last)


def write_blocks(file: IO[bytes], run: Run, blocks: Sequence[Block], signed: bool = False) -> None:
    with Book(file) as book:
        closing: list[Block] = [Heading(_("Calculation")), Facts(provenance(run))]
        sheet = first_sheet(book, run, WIDTHS)
        add_blocks(book, sheet, [*blocks, *closing], str(run.edition))
        if signed:
            sign(sheet)
        else:
            sheet.keep_together(sheet.rows.count)


def add_blocks(book: Book, sheet: Sheet, blocks: Sequence[Block], footer: str) -> None:
    """`sheet` has the columns WIDTHS."""
    for heading, members in panels(blocks):
        if heading:
            sheet.gap()
            sheet.heading(str(heading.text), BOLD._replace(size=12))
        for block in members:
            _write(book, sheet, block, footer, heading.text if heading else "")


def _write(book: Book, sheet: Sheet, block: Block, footer: str, under: Any) -> None:
    if isinstance(block, Sentence):
        sheet.text(str(block.text), BOLD if block.tone in ("verdict", "warning") else PLAIN)
    elif isinstance(block, Formulas):
        for line in block.lines:
            sheet.text(str(line))
    elif isinstance(block, Facts):
        for label, value in block.pairs:
            sheet.line(_spread([Cell(str(label)), cell_of(value, TEXT)], sheet.spans(1, 1)))
        sheet.gap(4)
    elif isinstance(block, Listing) and _is_small(block):
        if str(block.title) != str(under):
            sheet.heading(str(block.title))
        spans = sheet.spans(*_shares(block))
        styles = [CENTRED if numeric else TEXT for numeric in block.numeric]
        sheet.table(
            _spread([Cell(str(heading), HEADING) for heading in block.headings], spans),
            (_spread(map(cell_of, row, styles), spans) for row in block.rows),
        )
        sheet.gap()
    elif isinstance(block, Listing):
        _refer(sheet, table_sheet(book, block, footer))
    elif isinstance(block, Chart) and (target := write_chart(book, block, footer)):
        _refer(sheet, target)


def _is_small(block: Listing) -> bool:
    """Whether it reads well among the words of the first sheet."""
    short = block.inline or (len(block.rows) <= 8 and len(block.headings) <= 5)
    return short and sum(_shares(block)) <= len(WIDTHS)


def _shares(block: Listing) -> list[int]:
    """How many of the sheet's columns each takes: its longest word first, then by the length of its text."""
    wanted = [column.width for column in _columns(block)]
    shares = [math.ceil(least / WIDTHS[0]) for least in block.least_widths]
    for _spare in range(len(WIDTHS) - sum(shares)):
        shares[max(range(len(shares)), key=lambda at: wanted[at] / shares[at])] += 1
    return shares


def _spread(cells: Iterable[Cell], spans: Sequence[int]) -> list[Cell]:
    return [cell._replace(span=span) for cell, span in zip(cells, spans, strict=True)]


def _refer(sheet: Sheet, target: Sheet) -> None:
    sheet.text(_("See the sheet “%(name)s”.") % {"name": target.name})
    sheet.link(0, target)


def cell_of(value: Any, style: Style) -> Cell:
    """A number keeps all its digits, and shows those that the page does."""
    if isinstance(value, int | float) and 1e4 <= abs(value) < 1e15 and (value % 1 == 0 or abs(value) >= 1e6):
        return Cell(value if isinstance(value, int) else float(value), style._replace(number_format="#,##0"))
    if isinstance(value, float):
        ordinary = value == 0 or 1e-3 <= abs(value) < 1e9
        mantissa = text_of(value).partition("·")[0].replace(",", ".")
        if ordinary:
            pattern = ("0." + "0" * len(mantissa.partition(".")[2])).rstrip(".")
        else:
            pattern = "0." + "0" * max(len(mantissa.replace(".", "").strip("-0")) - 1, 1) + "E+00"
        return Cell(float(value), style._replace(number_format=pattern))
    return Cell(value if isinstance(value, int) else text_of(value), style)


def _columns(block: Listing) -> list[Column]:
    columns, least_widths = [], block.least_widths
    for at, (heading, numeric) in enumerate(zip(block.headings, block.numeric, strict=True)):
        longest = max((len(text_of(row[at])) for row in block.rows[:200]), default=0)
        width = 7 if heading == "№" else min(max(longest + 3, 16, 70 // len(block.headings)), 50)
        columns.append(Column(str(heading), max(width, least_widths[at]), CENTRED if numeric else TEXT))
    return columns


def table_sheet(book: Book, block: Listing, footer: str, remarks: Sequence[str] = ()) -> Sheet:
    columns = _columns(block)
    widths = [column.width for column in columns]
    sheet = book.sheet(str(block.title), widths, landscape=sum(widths) > 100, footer=footer)
    sheet.title(str(block.title), footer)
    for remark in remarks:
        sheet.text(remark)
    sheet.header(columns, filtered=True)
    for row in block.rows:
        sheet.row([cell_of(value, column.style) for value, column in zip(row, columns, strict=True)])
    sheet.end_table()
    return sheet
