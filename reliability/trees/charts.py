"""The figures of a result."""

import math
from itertools import pairwise

from django.utils.translation import gettext as _

from core import charts
from core.formatting import number
from reliability.trees import summary
from reliability.wording import FIGURES, Json, chance

_MOST_BARS = 15
_POWERS = {"exponentformat": "power"}


def importance(document: Json, result: Json, measure: str) -> Json | None:
    ranked = [
        (name, row[measure]) for name, row in summary.ranked(result, measure) if row[measure] is not None
    ]
    if not (rows := ranked[:_MOST_BARS]):
        return None
    values = [float(value) for _name, value in rows]
    # An infinite value has no length: its bar is hatched and runs past the longest.
    longest = 1.15 * max((abs(value) for value in values if math.isfinite(value)), default=1) or 1
    places = list(range(len(rows)))
    bars = {
        "type": "bar",
        "orientation": "h",
        "x": [min(max(value, -longest), longest) for value in values],
        "y": places,
        "text": [number(value, 3) for value in values],
        "textposition": "auto",
        "hoverinfo": "skip",
        "marker": {
            "color": charts.ACCENT,
            "pattern": {"shape": ["/" * math.isinf(value) for value in values]},
        },
    }
    names = [charts.label(summary.cause_name(document, result, name), 28, 2) for name, _value in rows]
    side = {"tickvals": places, "ticktext": names, "autorange": "reversed", "showgrid": False}
    return charts.figure([bars], 50 + 36 * len(rows), xaxis=_POWERS, yaxis=side | {"ticklabelstandoff": 6})


def curve(points: Json) -> Json:
    pairs = sorted(zip(points["times"], points["probability"], strict=True))
    line = {
        "type": "scatter",
        "name": _("Probability of the top event"),
        "mode": "lines" if len(pairs) > 20 else "lines+markers",
        "x": [time for time, _value in pairs],
        "y": [value for _time, value in pairs],
        "text": [f"t = {number(time)}<br>Q = {chance(value)}" for time, value in pairs],
        "hoverinfo": "text",
        "line": {"color": charts.ACCENT},
    }
    across = {"title": {"text": str(FIGURES["time"])}, "exponentformat": "none"}
    up = _POWERS | {"title": {"text": "Q(t)"}, "rangemode": "tozero"}
    return charts.figure([line], 300, xaxis=across, yaxis=up)


def histogram(spread: Json) -> Json:
    """A filled outline and not bars, whose widths Plotly cannot give on a logarithmic axis."""
    found = spread["histogram"]
    bins = list(zip(pairwise(found["edges"]), found["counts"], strict=True))
    outline = {
        "type": "scatter",
        "mode": "lines",
        "fill": "tozeroy",
        "x": [edge for (left, right), _count in bins for edge in (left, left, right, right)],
        "y": [height for _edges, count in bins for height in (0, count, count, 0)],
        "line": {"color": charts.ACCENT, "width": 1},
        "hoverinfo": "skip",
    }
    marks = {mark: value for mark in ("5", "50", "95") if (value := spread["percentiles"][mark])}
    height = 1.05 * max(found["counts"])
    rules = [
        {
            "type": "scatter",
            "mode": "lines+text",
            "x": [value, value],
            # The median's label stands higher, so that close marks do not overprint.
            "y": [0, 1.08 * height if mark == "50" else height],
            "text": ["", f"{mark} %"],
            "textposition": "top center",
            "line": {"color": charts.INK, "width": 1, "dash": "dash"},
            "hoverinfo": "skip",
        }
        for mark, value in marks.items()
    ]
    across = _POWERS | {"title": {"text": _("Probability of the top event")}, "type": found["scale"]}
    up = {"title": {"text": _("Trials")}, "range": [0, 1.2 * height]}
    return charts.figure([outline, *rules], 300, xaxis=across, yaxis=up, showlegend=False)
