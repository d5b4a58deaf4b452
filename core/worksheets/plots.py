"""A Plotly figure's x-y traces as a sheet: Excel's own chart, and under it the numbers that it draws."""

import html
from itertools import zip_longest
from typing import Any

from openpyxl.chart import Reference, ScatterChart, Series

from core.workbooks import CENTRED, HEADING, Book, Cell, Sheet
from core.workbooks.styles import TITLE
from core.worksheets.blocks import Chart

_CHART_ROWS = 28
_COLOURS = ("1F5F8B", "C2571A", "2E7D4F", "7B4FA3", "A8271F", "7A5200", "0F8B8D", "566272")


def _plain(text: Any) -> str:
    """A chart's titles bypass the workbook writer, so what XML cannot hold is dropped here."""
    return "".join(
        filter(str.isprintable, html.unescape(str(text).replace("<br>", " ")).replace("\xa0", " "))
    )


def _title(axis: dict[str, Any]) -> str:
    title = axis.get("title", "")
    return _plain(title.get("text", "") if isinstance(title, dict) else title)


def _numbers(values: Any) -> list[float | None]:
    return [value if isinstance(value, int | float) else None for value in values]


def write_chart(book: Book, block: Chart, footer: str) -> Sheet | None:
    """None if the figure has no lines or points. An axis whose ticks are relabelled is named by `meta`."""
    layout = block.figure["layout"]
    traces = [one for one in block.figure["data"] if one.get("type", "scatter") == "scatter" and one.get("x")]
    if not traces:
        return None
    across, up = (layout.get("meta", {}).get(key) or _title(layout[key]) for key in ("xaxis", "yaxis"))
    columns: list[tuple[str, list[float | None]]] = []
    chart, first, x_column = ScatterChart(), _CHART_ROWS + 4, 0
    places = []
    for trace in traces:
        if not columns or columns[x_column - 1][1] != _numbers(trace["x"]):
            columns.append((across, _numbers(trace["x"])))
            x_column = len(columns)
        columns.append((_plain(trace.get("name") or up), _numbers(trace["y"])))
        places.append((x_column, len(columns)))
    sheet = book.sheet(str(block.title), [16] * max(len(columns), 8), footer=footer)
    sheet.line([Cell(str(block.title), TITLE, 8)], 26)
    # The numbers are there for the chart, and would take pages.
    sheet.worksheet.print_area = f"A1:H{first - 2}"
    while sheet.rows.count < first - 2:
        sheet.gap(15)
    sheet.line([Cell(name, HEADING) for name, _values in columns])
    for row in zip_longest(*(values for _name, values in columns)):
        sheet.line([Cell(value, CENTRED) for value in row])
    for at, (trace, (x, y)) in enumerate(zip(traces, places, strict=True)):
        last = first + len(trace["x"]) - 1
        ys, xs = (Reference(sheet.worksheet, column, first, column, last) for column in (y, x))
        chart.series.append(_styled(Series(ys, xs, title=columns[y - 1][0]), trace, at))
    for axis, key, title in ((chart.x_axis, "xaxis", across), (chart.y_axis, "yaxis", up)):
        axis.title, axis.delete, axis.crosses = title, False, "min"
        axis.scaling.logBase = 10 if layout[key].get("type") == "log" else None
    chart.width, chart.height, chart.legend.position = 24, 13.5, "b"
    sheet.worksheet.add_chart(chart, "A3")
    return sheet


def _styled(series: Any, trace: dict[str, Any], at: int) -> Any:
    line, mode = trace.get("line", {}), trace.get("mode", "lines")
    colour = str(line.get("color") or trace.get("marker", {}).get("color"))
    colour = colour[1:] if colour.startswith("#") and len(colour) == 7 else _COLOURS[at % len(_COLOURS)]
    series.smooth = False
    series.marker.symbol = "circle" if "markers" in mode else "none"
    series.marker.graphicalProperties = type(series.graphicalProperties)(solidFill=colour)
    pen = series.graphicalProperties.line
    if "lines" in mode:
        pen.solidFill, pen.width = colour, int(9500 * (line.get("width") or 2))
        pen.dashStyle = "dash" if line.get("dash", "solid") != "solid" else "solid"
    else:
        pen.noFill = True
    return series
