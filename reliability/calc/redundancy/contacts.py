"""Alike parts that fail in two opposite ways: open (never conducts) and short (always conducts).

n in parallel are shorted by any one and open only if all are: Q_short = 1 − (1 − q_short)ⁿ,
Q_open = q_openⁿ and P = (1 − q_short)ⁿ − q_openⁿ. In series the two modes change places.
"""

import math
from typing import NamedTuple

from core.calc.documents import Result


class Outcomes(NamedTuple):
    works: float
    open: float
    short: float


def in_parallel(part: Outcomes, count: int) -> Outcomes:
    sound = part.works + part.open
    if count == 1 or not sound:
        return part
    # aⁿ − bⁿ as (a − b)·Σ aⁱ·bⁿ⁻¹⁻ⁱ, and 1 − aⁿ likewise, so that nothing cancels.
    works = part.works * math.fsum(sound**i * part.open ** (count - 1 - i) for i in range(count))
    short = part.short * math.fsum(sound**i for i in range(count))
    return Outcomes(min(works, 1), part.open**count, min(short, 1))


def in_series(part: Outcomes, count: int) -> Outcomes:
    works, short, opened = in_parallel(Outcomes(part.works, part.short, part.open), count)
    return Outcomes(works, opened, short)


def arrangements(part: Outcomes, most: int) -> list[Result]:
    """Every rectangle of up to `most` parts: `chains` side by side, or parallel `groups` in a row."""
    found = []
    for parts in range(1, most + 1):
        for series in (size for size in range(1, parts + 1) if parts % size == 0):
            parallel = parts // series
            layouts = {"chains": in_parallel(in_series(part, series), parallel)}
            if series > 1 and parallel > 1:
                layouts["groups"] = in_series(in_parallel(part, parallel), series)
            for layout, whole in layouts.items():
                shape = {"layout": layout, "parts": parts, "series": series, "parallel": parallel}
                failed = {"open": whole.open, "short": whole.short}
                total = {"reliability": whole.works, "unreliability": min(whole.open + whole.short, 1)}
                found.append(shape | failed | total)
    return found
