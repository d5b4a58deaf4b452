"""The empirical indices of a test of N units, from the number failed by each inspection.

With n failed by time t, and Δn of them in the interval Δt before it: P = 1 − n/N, f = Δn/(N·Δt) and
λ = Δn/(N̄·Δt), where N̄ is the mean of the numbers working at the interval's two ends. The first interval
starts at zero. λ is None once no unit is left.
"""

from itertools import accumulate, pairwise
from typing import Annotated

from pydantic import Field, StrictBool

from core.calc.documents import Document, Kind, Result, Strict, Whole
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.life.figures import MOST_INTERVALS, Count, Time


class Counts(Strict):
    units: Count
    times: Annotated[list[Time], Field(min_length=1, max_length=MOST_INTERVALS)]
    failed: list[Annotated[Whole, Field(ge=0)]]
    # False if each count is of its own interval alone.
    cumulative: StrictBool = True


class LifeTable(Document, Counts):
    pass


def life_table(counts: Counts, prefix: str = "") -> Result:
    """`prefix` is the place of `counts` in its document, for refusals.

    >>> life_table(Counts(units=50, times=[200, 300], failed=[2, 5]))["reliability"]
    [0.96, 0.9]
    """
    if len(counts.failed) != len(counts.times):
        raise Refused(_("Give one count of failures for each time."), f"{prefix}failed")
    totals = list(counts.failed if counts.cumulative else accumulate(counts.failed))
    units, rows = counts.units, []
    for at, ((start, before), (end, after)) in enumerate(
        pairwise([(0.0, 0), *zip(counts.times, totals, strict=True)])
    ):
        if end <= start:
            raise Refused(_("Each time must be later than the one before it."), f"{prefix}times[{at}]")
        if after < before:
            raise Refused(_("A running total of failures cannot fall."), f"{prefix}failed[{at}]")
        if after > units:
            raise Refused(_("More units have failed than were observed."), f"{prefix}failed[{at}]")
        working, pace = units - (before + after) / 2, (after - before) / (end - start)
        rows.append(
            {
                "times": end,
                "failed_within": after - before,
                "mean_working": working,
                "reliability": (units - after) / units,
                "unreliability": after / units,
                "density": pace / units,
                "hazard": pace / working if working else None,
            }
        )
    return {key: [row[key] for row in rows] for key in rows[0]}


LIFE_TABLE = Kind(LifeTable, life_table)
