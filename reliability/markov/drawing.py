"""The state graph as SVG. Columns are the number of transitions from the start; arrows bend round states."""

import math
import textwrap
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from django.template.loader import render_to_string

from core.formatting import number
from reliability.calc.arrays import Array

MOST_STATES, MOST_ARROWS = 32, 160
_MOST_LABELS = 48
_WIDTH, _HEIGHT, _COLUMN, _ROW = 124, 58, 236, 124
_ALONG = np.linspace(0, 1, 161)

Rates = dict[tuple[int, int], float]


def _places(count: int, rates: Rates, first: list[int]) -> Array:
    """The centres of the states, as complex numbers."""
    depth = dict.fromkeys(first, 0)
    queue = list(first)
    while len(depth) < count or queue:
        if not queue:
            queue.append(min(set(range(count)) - set(depth)))
            depth[queue[0]] = 0
        state = queue.pop(0)
        for source, target in rates:
            if source == state and target not in depth:
                depth[target] = depth[state] + 1
                queue.append(target)
    columns = defaultdict(list)
    for state, column in depth.items():
        columns[column].append(state)
    centres = np.zeros(count, complex)
    for column, states in columns.items():
        for row, state in enumerate(states):
            centres[state] = complex(column * _COLUMN, (row - (len(states) - 1) / 2) * _ROW)
    return centres


def _covered(points: Array, centres: Array, width: float, height: float) -> Array:
    """For each point, how many boxes of this size hold it."""
    apart = points[:, None] - centres
    return ((abs(apart.real) < width / 2) & (abs(apart.imag) < height / 2)).sum(axis=1)


def _curve(centres: Array, source: int, target: int, paired: bool) -> Array:
    """The visible points of the flattest arc that misses the other states. Arcs keep to their left."""
    start, end = centres[source], centres[target]
    others = np.delete(centres, [source, target])
    arcs = []
    for bend in range(18 * paired, 220, 16):
        side = -1j * (end - start) / abs(end - start)
        arcs.append(start + (end - start) * _ALONG + 4 * bend * side * _ALONG * (1 - _ALONG))
    best = min(arcs, key=lambda arc: _covered(arc, others, _WIDTH + 24, _HEIGHT + 24).sum())
    return best[_covered(best, centres[[source, target]], _WIDTH + 4, _HEIGHT + 4) == 0]


def _pair(point: complex) -> str:
    return f"{point.real:.0f} {point.imag:.0f}"


def _arrows(centres: Array, rates: Rates, extent: list[complex]) -> Iterator[dict[str, object]]:
    taken = np.zeros(0, complex)
    curves = {ends: _curve(centres, *ends, ends[::-1] in rates) for ends in rates}
    for (source, target), points in curves.items():
        middle = points[len(points) // 2]
        control = 2 * middle - (points[0] + points[-1]) / 2
        spots = points[(len(points) * np.array([0.5, 0.38, 0.62, 0.27, 0.73])).astype(int)]
        # A label that lies on another arrow could be read as its rate.
        crossed = sum(_covered(spots, other, 44, 14) > 0 for other in curves.values())
        hidden = _covered(spots, taken, 60, 17) + _covered(spots, centres, _WIDTH + 50, _HEIGHT + 14)
        taken = np.append(taken, spots[np.argmin(10 * hidden + crossed)])
        extent += points.tolist()
        yield {
            "path": f"M{_pair(points[0])}Q{_pair(control)} {_pair(points[-1])}",
            "title": f"S{source} → S{target}: {number(rates[source, target])}",
            "label": number(rates[source, target], 3) if len(rates) <= _MOST_LABELS else "",
            "at": _pair(taken[-1]),
        }


def draw(names: list[str], up: list[bool], rates: Rates, first: list[int]) -> str:
    centres = _places(len(names), rates, first)
    corner = complex(_WIDTH, _HEIGHT) / 2
    extent = [*(centres - corner), *(centres + corner)]
    arrows = list(_arrows(centres, rates, extent))
    states = [
        {
            "code": f"S{at}",
            "name": name,
            "lines": textwrap.wrap(name, 17, max_lines=2, placeholder="…"),
            "up": up[at],
            "first": at in first,
            "at": _pair(centres[at]),
        }
        for at, name in enumerate(names)
    ]
    points = np.array(extent)
    low = complex(points.real.min() - 12, points.imag.min() - 12)
    size = complex(points.real.max() + 12, points.imag.max() + 12) - low
    frame = {"box": f"{_pair(low)} {_pair(size)}", "width": str(math.ceil(size.real))}
    return render_to_string(
        "reliability/markov/graph.html",
        {"states": states, "arrows": arrows} | frame | {"short": 512 < size.real < 1100},
    )
