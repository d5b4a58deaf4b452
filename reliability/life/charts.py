"""The figures of life data, of an element and of stress against strength."""

import math
from collections.abc import Sequence
from statistics import NormalDist
from typing import Any

from django.utils.translation import gettext as _

from core import charts
from core.formatting import number
from core.worksheets import Chart, Json
from reliability.life import wording

_OTHERS = ("#C2571A", "#2E7D4F", "#7B4FA3")
_PERCENTS = (1e-6, 1e-5, 1e-4, 0.001, 0.01, 0.1, 1, 2, 5, 10, 20, 30, 50, 70, 90, 99.9)


def line(name: Any, x: Sequence[Any], y: Sequence[Any], colour: str = charts.ACCENT, **pen: Any) -> Json:
    finite = [value if isinstance(value, int | float) else None for value in y]
    return {"name": str(name), "x": list(x), "y": finite, "mode": "lines", "line": {"color": colour, **pen}}


def _points(x: Sequence[Any], y: Sequence[Any]) -> Json:
    return {
        "name": _("Observed"),
        "x": x,
        "y": y,
        "mode": "markers",
        "marker": {"color": charts.INK, "size": 6},
    }


def _axis(title: Any, **more: Any) -> Json:
    return {
        "title": {"text": str(title), "standoff": 10},
        "exponentformat": "power",
        "minexponent": 5,
        **more,
    }


def over_time(title: Any, traces: list[Json], up: Any = "", across: Any = wording.TIME) -> Chart:
    axes = {"xaxis": _axis(across, rangemode="tozero"), "yaxis": _axis(up or title, rangemode="tozero")}
    return Chart(title, charts.figure(traces, 360 if len(traces) > 1 else 260, **axes))


def _band(times: list[float], lower: list[Any], upper: list[Any]) -> list[Json]:
    pen: Json = {"dash": "dot", "width": 1}
    name = _("Confidence bounds")
    return [line(name, times, lower, **pen), line(name, times, upper, **pen) | {"showlegend": False}]


def curves(result: Json) -> Chart:
    """The empirical curve against the chosen law and its nearest rivals."""
    curve, seen = result["curve"], result["empirical"]
    if "table" in result:
        observed = _points(result["table"]["times"], result["table"]["reliability"])
    else:
        # The steps are spelt out, so that Excel draws them too.
        edges = [0, *(time for time in seen["times"] for _side in range(2)), result["longest"]]
        levels = [level for level in (1, *seen["reliability"]) for _side in range(2)]
        observed = line(_("Observed"), edges, levels, charts.INK, width=1.5)
    rivals = [fit["law"] for fit in result["fits"] if fit["law"] != result["law"]]
    traces = [observed, line(wording.LAWS[result["law"]], curve["times"], curve["reliability"], width=3)]
    traces += _band(curve["times"], curve["lower"], curve["upper"])
    traces += [
        line(wording.LAWS[law], curve["times"], curve["laws"][law], colour, width=1.2, dash="dash")
        for law, colour in zip(rivals, _OTHERS, strict=False)
    ]
    return over_time(_("Observed and fitted P(t)"), traces, wording.RELIABILITY)


def _log_ticks(low: float, high: float) -> Json:
    """Within a short range Plotly's own ticks are plain numbers; beyond it they are bare digits."""
    if high - low < 0.6:
        return {}
    steps = (1, 2, 3, 5, 7) if high - low < 1.3 else (1, 2, 5) if high - low < 3 else (1,)
    ticks = [step * 10.0**power for power in range(math.floor(low), math.ceil(high)) for step in steps]
    return {"tickvals": ticks, "ticktext": list(map(number, ticks))}


def probability_plot(result: Json) -> Chart:
    """On the paper that makes the chosen law a straight line; the gamma laws have none and take Weibull's."""
    law, curve, seen = result["law"], result["curve"], result["empirical"]
    normal = "normal" in law

    def heights(shares: Sequence[float | None]) -> list[Any]:
        scale = NormalDist().inv_cdf if normal else lambda share: math.log(-math.log1p(-share))
        return [scale(share) if share and share < 1 else None for share in shares]

    observed = heights(seen["plotting_positions"])
    known = [height for height in observed if height is not None] or [0]
    sides = (heights([None if p is None else 1 - p for p in curve[side]]) for side in ("lower", "upper"))
    traces = [
        _points(seen["times"], observed),
        line(wording.LAWS[law], curve["times"], heights(curve["unreliability"]), width=2),
        *_band(curve["times"], *sides),
    ]
    across = _axis(wording.TIME)
    if law not in ("normal", "truncated_normal"):
        ends = [math.log10(seen["times"][0] * 0.8), math.log10(curve["times"][-1])]
        across |= {"type": "log", "range": ends} | _log_ticks(*ends)
    ticks = {"tickvals": heights([p / 100 for p in _PERCENTS]), "ticktext": list(map(number, _PERCENTS))}
    up = _axis(_("Share failed, %"), range=[min(known) - 0.7, max(known) + 0.7], **ticks)
    meta = {"yaxis": "Φ⁻¹(Q)" if normal else "ln(−ln P)"}
    return Chart(_("Probability plot"), charts.figure(traces, 420, xaxis=across, yaxis=up, meta=meta))


def densities(result: Json) -> Chart:
    table, curve = result["table"], result["curve"]
    edges = [0, *(time for time in table["times"] for _side in range(2))][:-1]
    levels = [level for level in table["density"] for _side in range(2)]
    fitted = line(wording.LAWS[result["law"]], curve["times"], curve["density"])
    observed = line(_("Observed"), edges, levels, charts.INK, width=1.5)
    return over_time(_("Observed and fitted f(t)"), [observed, fitted], wording.DENSITY)


def interference(result: Json) -> Chart:
    traces = []
    for key, name, colour in (
        ("stress", _("Stress"), _OTHERS[0]),
        ("strength", _("Strength"), charts.ACCENT),
    ):
        if result[key]["sd"] > 1e-100:
            law = NormalDist(result[key]["mean"], result[key]["sd"])
            x = [law.mean + law.stdev * step / 8 for step in range(-36, 37)]
            traces.append(line(name, x, list(map(law.pdf, x)), colour))
        else:
            top = 0.4 / max(result["stress"]["sd"], result["strength"]["sd"], 1e-100)
            traces.append(line(name, [result[key]["mean"]] * 2, [0, top], colour))
    axes = {"xaxis": _axis(_("Stress and strength")), "yaxis": _axis(_("Probability density"))}
    return Chart(_("Stress and strength"), charts.figure(traces, 320, **axes))
