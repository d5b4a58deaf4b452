"""The F/N and F/G diagrams, and the histogram of deaths."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import Any

from django.utils.translation import gettext as _

from core import charts
from core.formatting import number
from core.worksheets import Chart, Json
from riskcalc.calc.societal.curves import Line, Point, exceeds
from riskcalc.calc.societal.document import Criterion, DamageCriterion
from riskcalc.societal import form

_AFTER, _UPPER, _LOWER, _ZONE = "#7B4FA3", "#A8271F", "#2E7D4F", "rgba(252, 231, 154, 0.55)"
_CELLS = 400
_MOST_MARKED = 60
_MOST_BARS = 25


def thinned(curve: Sequence[Point]) -> Sequence[Point]:
    """Only points of the curve itself: the first and last in each cell of a fine grid that it crosses.

    The curve never turns back, so what is drawn stays within a cell, about a pixel, of the truth.
    """
    if len(curve) <= 4 * _CELLS:
        return curve
    wide, high = (
        abs(math.log(a) - math.log(b)) / _CELLS or 1 for a, b in zip(curve[0], curve[-1], strict=True)
    )
    kept = []
    for _cell, members in groupby(
        curve, lambda point: (math.log(point[0]) // wide, math.log(point[1]) // high)
    ):
        first, *rest = members
        kept += [first, *rest[-1:]]
    return kept


def _decades(values: Sequence[float]) -> tuple[int, int]:
    """Whole powers of ten, with room on both sides."""
    low = max(math.floor(math.log10(min(values)) - 0.05), -300)
    return low, max(math.ceil(math.log10(max(values)) + 0.05), low + 1)


def _axis(title: Any, decades: tuple[int, int], least_power: int) -> Json:
    low, high = decades
    powers = range(low, high + 1, (high - low) // 12 + 1)
    plain = -least_power < low and high < least_power
    steps = (1, 2, 5) if plain and high - low < 4 else (1,)
    ticks = [step * 10.0**power for power in powers for step in steps]
    return {
        "title": {"text": str(title), "standoff": 10},
        "type": "log",
        "range": [low, high],
        "tickvals": ticks,
        "ticktext": list(map(number, ticks)) if plain else [f"10<sup>{power}</sup>" for power in powers],
        "hoverformat": ".4~g",
        "ticks": "outside",
        "tickcolor": charts.RULE,
        "showline": True,
        "linecolor": charts.RULE,
    }


def _trace(name: Any, points: Sequence[Point], **more: Any) -> Json:
    return {"name": str(name), "x": [x for x, _y in points], "y": [y for _x, y in points], **more}


def _steps(name: Any, curve: Sequence[Point], left: float, floor: float, **pen: Any) -> list[Json]:
    """F keeps its value up to and at each size, and drops just after it; the dots show which end counts."""
    if not curve:
        return []
    drawn = thinned(curve)
    ends = [(left, drawn[0][1]), *drawn, (drawn[-1][0], floor)]
    dots = {"color": pen["color"], "size": 7 if len(drawn) <= _MOST_MARKED else 2}
    return [
        _trace(
            name, ends, mode="lines", line={"shape": "vh", **pen}, hoverinfo="skip", legendgroup=str(name)
        ),
        _trace(
            name,
            drawn,
            mode="markers",
            marker=dots,
            cliponaxis=False,
            showlegend=False,
            legendgroup=str(name),
        ),
    ]


def _span(line: Line, left: float, right: float) -> list[Point]:
    return [(x, line.at(x)) for x in (max(line.start, left), right)]


def _zone(upper: Line, lower: Line, left: float, right: float) -> Json:
    left = max(left, upper.start, lower.start)
    if lower.at(right) > upper.at(right) and lower.slope > upper.slope:
        # Lines of different slopes meet, and the zone ends there.
        right = left * (upper.at(left) / lower.at(left)) ** (1 / (lower.slope - upper.slope))
    corners = [*_span(upper, left, right), *_span(lower, left, right)[::-1]]
    shading = {"fill": "toself", "fillcolor": _ZONE, "mode": "none", "hoverinfo": "skip"}
    return _trace(_("Tolerable zone (ALARP)"), corners, **shading)


def _diagram(result: Json, key: str, lines: list[tuple[Any, Line]], worst: Json | None, across: Any) -> Json:
    before, after = result[key], result.get("after", {}).get(key, [])
    ends = [curve[at] for curve in (before, after) if curve for at in (0, -1)]
    sizes = [x for x, _y in ends]
    # A line that starts far to the left of the curve is not worth decades of empty chart.
    wide = _decades([*sizes, *(max(line.start, min(sizes)) for _name, line in lines)])
    if min(sizes) >= 1:
        # Deaths are read from one person up.
        wide = 0 if key == "fn" else max(wide[0], 0), wide[1]
    left, right = (10.0**power for power in wide)
    spans = [_span(line, left, right) for _name, line in lines]
    high = _decades([y for points in (ends, *spans) for _x, y in points])
    traces = [_zone(lines[0][1], lines[1][1], left, right)] if len(lines) == 2 else []
    for (name, _line), span, colour, dash in zip(
        lines, spans, (_UPPER, _LOWER), ("dash", "dot"), strict=False
    ):
        traces.append(
            _trace(name, span, mode="lines", line={"color": colour, "dash": dash}, hoverinfo="name")
        )
    name = form.BEFORE if "after" in result else _("Risk curve")
    traces += _steps(name, before, left, 10.0 ** high[0], color=charts.ACCENT, width=3)
    traces += _steps(form.AFTER, after, left, 10.0 ** high[0], color=_AFTER, width=2, dash="dashdot")
    if worst and exceeds(worst["ratio"]):
        marker = {"color": _UPPER, "size": 13, "symbol": "diamond"}
        point = (worst["at"], worst["frequency"])
        traces.append(_trace(_("Worst exceedance"), [point], mode="markers", marker=marker, cliponaxis=False))
    axes = {"xaxis": _axis(across, wide, 6), "yaxis": _axis(_("Frequency F, 1/year"), high, 0)}
    return charts.figure(
        traces, 460, hovermode="closest", margin={"l": 10, "r": 24, "t": 10, "b": 10}, **axes
    )


def fn(document: Json, result: Json) -> Chart:
    names = {"criterion": _("Upper line"), "lower_criterion": _("Lower line")}
    lines = [(name, Criterion(**document[key]).line) for key, name in names.items() if document.get(key)]
    figure = _diagram(result, "fn", lines, result.get("criterion_worst"), _("Deaths, N or more"))
    return Chart(_("F/N diagram"), figure)


def fg(document: Json, result: Json) -> Chart:
    given = document.get("damage_criterion")
    lines = [(_("F/G line"), DamageCriterion(**given).line)] if given else []
    figure = _diagram(result, "fg", lines, result.get("damage_criterion_worst"), _("Damage, G or more"))
    return Chart(_("F/G diagram"), figure)


def classes(spreads: Sequence[Json]) -> tuple[list[str], list[list[float]]]:
    """Labels, and each distribution's probabilities under them. Many numbers are put in ranges."""
    tops = sorted({size for spread in spreads for size in spread["fatalities"]})
    labels = list(map(number, tops))
    if len(tops) > _MOST_BARS:
        edges = [0, *(step * 10**power for power in range(11) for step in (1, 2, 5))]
        tops = edges[: bisect_left(edges, tops[-1]) + 1]
        labels = ["0", *(f"{number(a)} < N ≤ {number(b)}" for a, b in pairwise(tops))]
    columns = [[0.0] * len(tops) for _spread in spreads]
    for column, spread in zip(columns, spreads, strict=True):
        for size, chance in zip(spread["fatalities"], spread["probabilities"], strict=True):
            column[bisect_left(tops, size)] += chance
    return labels, columns


def histogram(labels: list[str], names: Sequence[Any], columns: list[list[float]]) -> Chart:
    """The scale is logarithmic, or the rare large accidents would not show."""
    shown = [charts.label(text) for text in labels]
    traces = [
        {"type": "bar", "name": str(name), "x": shown, "y": [p or None for p in column], "marker": marker}
        for name, column, marker in zip(
            names,
            columns,
            ({"color": charts.ACCENT}, {"color": _AFTER, "pattern": {"shape": "/"}}),
            strict=False,
        )
    ]
    low = _decades([p for column in columns for p in column if p])[0]
    across = {"type": "category", "title": {"text": _("Number of deaths"), "standoff": 10}}
    figure = charts.figure(traces, 300, xaxis=across, yaxis=_axis(_("Probability"), (low, 0), 4))
    return Chart(_("Deaths in one accident"), figure)
