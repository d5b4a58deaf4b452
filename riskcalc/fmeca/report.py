"""The workbook: the worksheet, which imports back, a wide one folded for printing, then the results."""

from typing import IO, Any

from django.utils.translation import gettext as _
from openpyxl.chart import BarChart, LineChart, Reference, Series

from core import charts
from core.formatting import shown
from core.links import reasons
from core.models import Run
from core.workbooks import BOLD, CENTRED, CODE, HEADING, NOTE, TEXT, Book, Cell, Column, Sheet
from core.worksheets import Block, Facts, Heading, Json
from core.worksheets.report import WIDTHS, add_blocks, cell_of, first_sheet, provenance, sign
from hazards.models import Measure
from riskcalc.fmeca import form as forms
from riskcalc.fmeca import paper, results, services
from riskcalc.fmeca.importing.exported import ID_HEADING, MEASURES, NUMBER_HEADING, SCOPE, TITLE

_ALWAYS = ("item", "mode", "cause", "end_effect", "action")
_RATINGS = [key for key in forms.SETS["rpn"][1] if not key.startswith("rpn")]
_WIDTHS = dict.fromkeys(_RATINGS, 4) | dict.fromkeys(("alpha", "beta", "beta_after", "rpn", "rpn_after"), 6)
_FILLS = ("FFFFFF", "FDF1E3", "FADDBF", "F5C396")
_WIDEST_ON_A4 = 165
_CHART_ROWS = 24


def write(file: IO[bytes], run: Run) -> None:
    result, footer = run.result, str(run.edition)
    with Book(file) as book:
        _worksheet(book, run)
        blocks: list[Block] = [
            *results.summary(result, len(result["warnings"])),
            *results.item_criticality(result),
            *results.working(result),
            Heading(_("Calculation")),
            Facts(provenance(run)),
        ]
        add_blocks(book, first_sheet(book, run, WIDTHS), blocks, footer)
        for matrix in result["matrices"]:
            _matrix(book, results.matrix_view(matrix), footer)
        for view in results.pareto_views(result):
            _pareto(book, view, footer)


def _column(key: str) -> Column:
    label = str(forms.RESULTS[key][0] if key in forms.RESULTS else forms.BY_KEY[key].label)
    if key in forms.RESULTS or forms.BY_KEY[key].type == "number" or "_level" in key:
        return Column(label, _WIDTHS.get(key, 10), CODE if "_level" in key else CENTRED, upright=True)
    return Column(label, 7, CODE) if key == "code" else Column(label, 22 if key == "action" else 16)


def _cell(key: str, value: Any) -> Any:
    if value is None:
        return None
    if key == "category":
        return str(forms.CATEGORIES[value])
    if key.startswith(("rate", "criticality")):
        return Cell(value, CENTRED._replace(number_format="0.00E+00"))
    return value


def _measures(measures: list[Measure]) -> str:
    return "\n".join(f"{one.title} ({one.get_status_display()}, {shown(one.due_on)})" for one in measures)


def _worksheet(book: Book, run: Run) -> None:
    edition, analysis = run.edition, run.edition.analysis
    pairs = zip(forms.rows_of(edition.document, repeated=True), run.result["rows"], strict=True)
    rows = [row | {key: results.once(own)[key] for key in forms.RESULTS} for row, own in pairs]
    follows = {after: key for key, (_label, after) in forms.RESULTS.items()}
    keys = [key for own in forms.BY_KEY for key in (own, follows.get(own)) if key]
    keys = [key for key in keys if key in _ALWAYS or any(row.get(key) is not None for row in rows)]
    measures = services.measures_by_row(analysis)
    columns = [Column(NUMBER_HEADING, 5, CENTRED), *map(_column, keys)]
    columns += [Column(str(MEASURES), 24)] * bool(measures) + [Column(ID_HEADING, 14, CODE)]
    widths = [column.width for column in columns]
    sheet = book.sheet(_("FMECA worksheet"), widths, footer=str(edition), printed=len(columns) - 1)
    planned = [_measures(measures.get(row["id"], [])) for row in rows]
    forecast = any(key.endswith("_after") for key in keys)
    _head(sheet, run, forecast)
    if too_wide := sum(widths) > _WIDEST_ON_A4:
        sheet.worksheet.page_setup.paperSize = sheet.worksheet.PAPERSIZE_A3
        text = _("This sheet is for editing and importing. To print and sign, use the sheet “%(name)s”.")
        paper_sheet = _paper(book, run, *paper.table(rows, planned), forecast)
        sheet.text(text % {"name": paper_sheet.name})
        sheet.link(0, paper_sheet)
    sheet.gap()
    sheet.header(columns, filtered=True)
    for number, (row, own) in enumerate(zip(rows, planned, strict=True), 1):
        sheet.row([number, *(_cell(key, row.get(key)) for key in keys), *[own] * bool(measures), row["id"]])
    sheet.end_table()
    if not too_wide:
        sign(sheet, _("Compiled by"), _("Approved by"))


def _paper(book: Book, run: Run, columns: list[Column], lines: list[list[Any]], forecast: bool) -> Sheet:
    sheet = book.sheet(_("For printing"), [column.width for column in columns], footer=str(run.edition))
    _head(sheet, run, forecast)
    sheet.gap()
    sheet.header(columns)
    for line in lines:
        sheet.row(line)
    sign(sheet, _("Compiled by"), _("Approved by"))
    return sheet


def _head(sheet: Sheet, run: Run, forecast: bool) -> None:
    edition, analysis = run.edition, run.edition.analysis
    sheet.title(str(analysis.type.name))
    form = forms.form_of(edition.document)
    facts: list[tuple[Any, Any]] = [
        (TITLE, analysis.title),
        *provenance(run)[:2],
        (SCOPE, analysis.description),
    ]
    facts += [(field.label, form.get(field.key)) for field in forms.SETTINGS]
    sheet.facts((str(label), value) for label, value in facts if value)
    if not edition.is_current:
        sheet.text(_("This is not the current version."), BOLD)
    elif reasons.is_stale(analysis):
        sheet.text(str(reasons.WARNING), BOLD)
    if forecast:
        sheet.text(results.forecast(), NOTE)


def _matrix(book: Book, view: Json, footer: str) -> None:
    count = len(view["steps"])
    sheet = book.sheet(_("Criticality matrix"), [18, *[max(110 // count, 8)] * count], footer=footer)
    sheet.title(_("Criticality matrix"), view["note"])
    sheet.line([Cell(view["up"], HEADING, down=2), Cell(view["across"], HEADING, count)])
    sheet.line([Cell(None, HEADING), *(Cell(step, HEADING) for step in view["steps"])])
    style = CENTRED._replace(bold=True, vertical="center")
    for step, cells in view["lines"]:
        sheet.line(
            [Cell(step, HEADING), *(Cell(text, style._replace(fill=_FILLS[at])) for text, at in cells)], 32
        )


def _pareto(book: Book, view: Json, footer: str) -> None:
    columns = [Column("", 80), *(Column(label, 16, CENTRED) for label in view["labels"])]
    sheet = book.sheet(
        _("Pareto chart"), [column.width for column in columns], landscape=False, footer=footer
    )
    sheet.title(f"{_('Pareto chart')}: {view['title']}", view["note"])
    anchor = f"A{sheet.rows.count + 1}"
    for _row in range(_CHART_ROWS):
        sheet.gap(15)
    sheet.line([Cell(column.heading, HEADING) for column in columns])
    top = sheet.rows.count
    for row, *values, share in zip(view["rows"], view["before"], view["after"], view["shares"], strict=True):
        figures = [Cell(None, CENTRED) if value is None else cell_of(value, CENTRED) for value in values]
        percent = Cell(share, CENTRED._replace(number_format="0%"))
        sheet.line([Cell(f"{row['number']}. {row['mode']}", TEXT), *figures, percent])
    sheet.worksheet.add_chart(_chart(sheet, view, top), anchor)


def _chart(sheet: Sheet, view: Json, top: int) -> Any:
    last = top + min(len(view["rows"]), results.MOST_BARS)

    def series(column: int) -> Any:
        return Series(
            Reference(sheet.worksheet, column, top + 1, column, last), title=view["labels"][column - 2]
        )

    bars, line = BarChart(), LineChart()
    colours = [charts.ACCENT, *[results.AFTER_COLOUR] * any(value is not None for value in view["after"])]
    for column, colour in enumerate(colours, 2):
        bars.series.append(one := series(column))
        one.graphicalProperties.solidFill = colour[1:]
    line.series.append(one := series(4))
    one.smooth, one.graphicalProperties.line.solidFill = False, results.SHARE_COLOUR[1:]
    for chart in (bars, line):
        chart.set_categories(Reference(sheet.worksheet, 1, top + 1, 1, last))
        chart.x_axis.delete = chart.y_axis.delete = False
    right = line.y_axis
    right.axId, right.crosses, right.majorGridlines, right.number_format = 200, "max", None, "0%"
    right.scaling.min, right.scaling.max = 0, 1
    bars += line
    bars.width, bars.height, bars.legend.position = 24, 12, "b"
    return bars
