"""The matrix, the rankings and the trend as Plotly figures."""

from collections.abc import Callable, Sequence
from datetime import date
from typing import Any

from django.utils import formats
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core import charts
from hazards.calc.scheme import Factor, Level, Scheme
from hazards.services.overview import WORST_FIRST, Grid, Rank
from hazards.wording import step_words, symbol

# Register parameters → a URL.
Link = Callable[..., str]
NO_LEVEL = "#EEF1F5"
# Beyond this many steps the descriptions do not fit, and stay in the tooltip.
_ROOM_FOR_WORDS = 6


def matrix(scheme: Scheme, grid: Grid, link: Link) -> dict[str, Any]:
    """Likelihood up, severity across. With no fixed cells, a cell has the colour of its worst hazard."""
    cells: dict[str, list[list[Any]]] = {"z": [], "text": [], "hovertext": [], "customdata": []}
    roomy = len(scheme.severity.steps) <= _ROOM_FOR_WORDS
    rows, columns = (
        [charts.label(step_words(factor, step.value), 60) for step in factor.steps]
        for factor in (scheme.likelihood, scheme.severity)
    )
    hazards, highest = _("Hazards"), _("Highest risk")
    words = {None: ("", "")} | {level: (level.label, level.short) for level in Level}
    for y, row in enumerate(scheme.likelihood.steps):
        for values in cells.values():
            values.append([])
        for x, column in enumerate(scheme.severity.steps):
            count, worst = grid.get((row.value, column.value), (0, None))
            level = scheme.cells[y][x] if scheme.cells else worst
            word, short = words[level]
            mark = "*" if count > 1 and not scheme.cells else ""
            word = f"{highest}: {word}" if mark else word
            tip = "<br>".join(filter(None, [rows[y], columns[x], word, f"{hazards}: {count}"]))
            cells["z"][y].append(int(level or 0))
            cells["text"][y].append(
                f"<b>{count or ' '}</b>{mark}<br><span style='font-size:11px'>{short}</span>"
            )
            cells["hovertext"][y].append(tip)
            cells["customdata"][y].append(link(likelihood=row.value, severity=column.value) if count else "")
    colours = (NO_LEVEL, *charts.LEVEL_COLOURS)
    trace = cells | {
        "type": "heatmap",
        "zmin": -0.5,
        "zmax": 5.5,
        "colorscale": [
            [(index + edge) / 6, colour] for index, colour in enumerate(colours) for edge in (0, 1)
        ],
        "showscale": False,
        "xgap": 2,
        "ygap": 2,
        "texttemplate": "%{text}",
        "textfont": {"color": charts.INK, "size": 14},
        "hoverinfo": "text",
    }
    height = 110 + len(scheme.likelihood.steps) * (58 if roomy else 42)
    return charts.figure(
        [trace], height, xaxis=_axis(scheme.severity, False), yaxis=_axis(scheme.likelihood, roomy)
    )


def _axis(factor: Factor, words: bool) -> dict[str, Any]:
    steps = [step_words(factor, step.value) for step in factor.steps]
    return {
        "title": {
            "text": charts.label(f"{factor.label.pick(get_language())} ({symbol(factor)})", 60),
            "standoff": 8,
        },
        "tickvals": list(range(len(steps))),
        "ticktext": [charts.label(step, 16, 2) if words else step.partition(" ")[0] for step in steps],
        "ticks": "",
        "tickangle": 0,
        "showgrid": False,
    }


def _stack(level: Level, **trace: Any) -> dict[str, Any]:
    return trace | {
        "type": "bar",
        "name": level.label,
        "marker": {"color": charts.LEVEL_COLOURS[level - 1], "line": {"color": "#ffffff", "width": 1}},
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textangle": 0,
    }


def trend(counts: dict[date, dict[Level, int]], link: Link) -> dict[str, Any]:
    # Twelve years side by side would overlap on a phone.
    months = [
        formats.date_format(day, "M<\\b\\r>Y" if day.month == 1 or not index else "M")
        for index, day in enumerate(counts)
    ]
    traces = [
        _stack(
            level,
            x=months,
            y=[found[level] for found in counts.values()],
            text=[found[level] or "" for found in counts.values()],
            customdata=[link(on=day.isoformat(), level=level.key) for day in counts],
            hovertemplate=f"{level.label}: %{{y}}<extra></extra>",
        )
        for level in WORST_FIRST
    ]
    return charts.figure(
        traces,
        280,
        barmode="stack",
        uniformtext={"minsize": 10, "mode": "hide"},
        xaxis={"type": "category", "tickangle": 0, "tickfont": {"size": 10.5}, "showgrid": False},
        yaxis={"tickformat": ",d"},
    )


def ranking_rows(ranks: Sequence[Rank], link: Link) -> list[dict[str, Any]]:
    """For `hazards/parts/ranking.html`: every count with the link to its rows."""
    return [
        {
            "label": rank.label,
            "url": link(**rank.query),
            "total": rank.total,
            "cells": [
                (level, count, link(**rank.query, level=level.key)) for level, count in rank.counts.items()
            ],
        }
        for rank in ranks
    ]
