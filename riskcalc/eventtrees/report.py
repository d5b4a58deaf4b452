"""One run of an event tree as a workbook: a sheet to sign, the outcomes with a chart, and the tables."""

import math
from typing import IO

from django.utils.translation import gettext as _
from openpyxl.chart import BarChart, Reference

from core import charts
from core.models import Run
from core.workbooks import Book
from core.worksheets.blocks import Block, Facts, Heading, Listing, Sentence
from core.worksheets.report import WIDTHS, add_blocks, first_sheet, provenance, sign, table_sheet
from riskcalc.eventtrees import results

_MOST_ON_FIRST_SHEET = 8
_ROW_POINTS, _POINTS_IN_CM = 15, 28.35


def write_event_tree(file: IO[bytes], run: Run) -> None:
    document, result, footer = run.edition.document, run.result, str(run.edition)
    with Book(file) as book:
        sheet, table = first_sheet(book, run, WIDTHS), results.outcome_table(result)
        blocks: list[Block] = [*results.verdict(document, result)]
        if len(table.rows) <= _MOST_ON_FIRST_SHEET:
            blocks += [
                Heading(table.title),
                Listing(table.title, table.headings[:4], [r[:4] for r in table.rows]),
            ]
        add_blocks(book, sheet, [*blocks, Heading(_("Calculation")), Facts(provenance(run))], footer)
        sign(sheet)
        _outcomes(book, table, footer)
        for part in (results.sequences, results.decision_table):
            _listed(book, [*part(document, result)], footer)
        for part in (results.working, results.inputs):
            blocks = [*part(document, result)]
            title = next(str(block.text) for block in blocks if isinstance(block, Heading))
            add_blocks(book, book.sheet(title, WIDTHS, landscape=False, footer=footer), blocks, footer)


def _listed(book: Book, blocks: list[Block], footer: str) -> None:
    """A part's table as a sheet, under the part's remarks."""
    remarks = [str(block.text) for block in blocks if isinstance(block, Sentence)]
    for table in (block for block in blocks if isinstance(block, Listing)):
        table_sheet(book, table, footer, remarks)


def _outcomes(book: Book, table: Listing, footer: str) -> None:
    sheet = table_sheet(book, table, footer)
    first = sheet.rows.count - len(table.rows) + 1
    drawn = [row[1] for row in table.rows[: results.MOST_BARS]]
    if len(drawn) < len(table.rows):
        sheet.text(_("Only the most frequent outcomes are drawn."))
    chart, last = _chart(drawn), first + len(drawn) - 1
    chart.add_data(Reference(sheet.worksheet, 2, first, 2, last))
    chart.set_categories(Reference(sheet.worksheet, 1, first, 1, last))
    chart.series[0].graphicalProperties.solidFill = charts.ACCENT[1:]
    top = sheet.rows.count + 1
    sheet.worksheet.add_chart(chart, f"A{top + 1}")
    for _row in range(math.ceil(chart.height * _POINTS_IN_CM / _ROW_POINTS) + 1):
        sheet.gap(_ROW_POINTS)
    sheet.keep_together(top)


def _chart(frequencies: list[float]) -> BarChart:
    chart = BarChart(barDir="bar", gapWidth=50, varyColors=False)
    chart.legend, chart.width, chart.height = None, 18, min(4 + 0.8 * len(frequencies), 15)
    names, values = chart.x_axis, chart.y_axis
    names.delete = values.delete = False
    names.scaling.orientation = "maxMin"
    # On a logarithmic axis, bars would otherwise start at 1 and point backwards.
    names.crosses, values.crosses = "min", "max"
    values.title, values.number_format = _("Frequency, per year"), "General"
    if results.needs_logarithms(frequencies):
        values.title, values.number_format = _("Frequency, per year (logarithmic scale)"), "0E+00"
        values.scaling.logBase = 10
        values.scaling.min = 10.0 ** max(math.ceil(math.log10(min(filter(None, frequencies)))) - 1, -300)
    values.numFmt.sourceLinked = False
    return chart
