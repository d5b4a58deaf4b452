"""A Plotly figure's x-y traces as a sheet: Excel's own chart, and under it the numbers that it draws."""

import html
import math
from itertools import zip_longest
from typing import Any

from openpyxl.chart import Reference, ScatterChart, Series
from openpyxl.chart.data_source import NumFmt
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.drawing.line import LineProperties

from core.charts import RULE
from core.workbooks import CENTRED, HEADING, Book, Cell, Sheet
from core.workbooks.styles import TITLE
from core.worksheets.blocks import Chart

_CHART_ROWS = 28
_DASHES = {"solid": "solid", "dot": "sysDot", "dashdot": "dashDot"}
_COLOURS = ("1F5F8B", "C2571A", "2E7D4F", "7B4FA3", "A8271F", "7A5200", "0F8B8D", "566272")


def _plain(text: Any) -> str:
    """A chart's titles bypass the workbook writer, so what XML cannot hold is dropped here."""
    return "".join(
        filter(str.isprintable, html.unescape(str(text).replace("<br>", " ")).replace("\xa0", " "))
    )


def _title(axis: dict[str, Any]) -> str:
    title = axis.get("title", "")
    return _plain(title.get("text", "") if isinstance(title, dict) else title)


def _numbers(values: Any, axis: dict[str, Any]) -> list[float | None]:
    """Excel complains of a zero on a logarithmic axis, where Plotly just leaves it out."""
    least = 0 if axis.get("type") == "log" else -math.inf
    return [value if isinstance(value, int | float) and value > least else None for value in values]


def _points(trace: dict[str, Any], layout: dict[str, Any]) -> tuple[list[float | None], list[float | None]]:
    """Excel has no stepped line, so each corner of one becomes a point."""
    xs, ys = _numbers(trace["x"], layout["xaxis"]), _numbers(trace["y"], layout["yaxis"])
    if (shape := trace.get("line", {}).get("shape")) not in ("hv", "vh"):
        return xs, ys
    xs, ys = ([value for value in values for _corner in range(2)] for values in (xs, ys))
    return (xs[1:], ys[:-1]) if shape == "hv" else (xs[:-1], ys[1:])


def _is_drawn(trace: dict[str, Any]) -> bool:
    """Excel cannot shade an area of an x-y chart."""
    return trace.get("type", "scatter") == "scatter" and bool(trace.get("x")) and trace.get("mode") != "none"


def _set_axis(axis: Any, described: dict[str, Any], title: str) -> None:
    axis.title, axis.delete, axis.crosses = title, described.get("visible") is False, "min"
    axis.majorGridlines.spPr = GraphicalProperties(ln=LineProperties(solidFill=RULE[1:]))
    if described.get("type") != "log":
        return
    axis.scaling.logBase = 10
    if "range" in described:
        # Plotly gives the ends as exponents. Excel counts its ticks from the lower end.
        low, high = math.floor(described["range"][0]), math.ceil(described["range"][1])
        axis.scaling.min, axis.scaling.max = 10.0**low, 10.0**high
        axis.numFmt = NumFmt("General" if low > -4 and high < 7 else "0E+00", sourceLinked=False)


def write_chart(book: Book, block: Chart, footer: str) -> Sheet | None:
    """None if the figure has no lines or points. An axis whose ticks are relabelled is named by `meta`."""
    layout = block.figure["layout"]
    traces = list(filter(_is_drawn, block.figure["data"]))
    if not traces:
        return None
    across, up = (layout.get("meta", {}).get(key) or _title(layout[key]) for key in ("xaxis", "yaxis"))
    columns: list[tuple[str, list[float | None]]] = []
    chart, first, x_column = ScatterChart(), _CHART_ROWS + 4, 0
    places = []
    for trace in traces:
        xs, ys = _points(trace, layout)
        if not columns or columns[x_column - 1][1] != xs:
            columns.append((across, xs))
            x_column = len(columns)
        columns.append((_plain(trace.get("name") or up), ys))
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
        last = first + len(columns[x - 1][1]) - 1
        heights, across_cells = (Reference(sheet.worksheet, column, first, column, last) for column in (y, x))
        chart.series.append(_styled(Series(heights, across_cells, title=columns[y - 1][0]), trace, at))
    _set_axis(chart.x_axis, layout["xaxis"], across)
    _set_axis(chart.y_axis, layout["yaxis"], up)
    highest = max((value for _x, y in places for value in columns[y - 1][1] if value is not None), default=0)
    if 0.9 <= highest <= 1 and chart.y_axis.scaling.max is None:
        # Excel would go on to a probability of 1.2.
        chart.y_axis.scaling.max = 1
    unnamed = (at for at, trace in enumerate(traces) if trace.get("showlegend") is False)
    chart.legend.legendEntry = [LegendEntry(at, delete=True) for at in unnamed]
    chart.width, chart.height, chart.legend.position = 24, 13.5, "b"
    sheet.worksheet.add_chart(chart, "A3")
    return sheet


def _styled(series: Any, trace: dict[str, Any], at: int) -> Any:
    line, mode = trace.get("line", {}), trace.get("mode", "lines")
    colour = str(line.get("color") or trace.get("marker", {}).get("color"))
    colour = colour[1:] if colour.startswith("#") and len(colour) == 7 else _COLOURS[at % len(_COLOURS)]
    series.smooth = False
    marker = trace.get("marker", {})
    symbol = "diamond" if marker.get("symbol") == "diamond" else "circle"
    series.marker.symbol = symbol if "markers" in mode else "none"
    if isinstance(marker.get("size"), int):
        series.marker.size = min(max(marker["size"], 2), 72)
    series.marker.graphicalProperties = GraphicalProperties(solidFill=colour)
    pen = series.graphicalProperties.line
    if "lines" in mode:
        pen.solidFill, pen.width = colour, int(9500 * (line.get("width") or 2))
        pen.dashStyle = _DASHES.get(line.get("dash", "solid"), "dash")
    else:
        pen.noFill = True
    return series
