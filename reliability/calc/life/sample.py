"""Observed lives, and what they show with no law assumed.

The empirical curve is Kaplan and Meier's. The points of a probability plot are the median ranks
(i − 0.3)/(N + 0.4), with i adjusted for suspensions by Johnson's rule. At equal times failures come first.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from reliability.calc.arrays import Array


class Tally(NamedTuple):
    """Distinct times in order, and how many units each stands for."""

    times: Array
    counts: Array


def tally(times: Sequence[float] | Array, counts: Sequence[float] | Array) -> Tally:
    distinct, places = np.unique(np.asarray(times, float), return_inverse=True)
    sums = np.bincount(places, np.asarray(counts, float), len(distinct))
    used = (sums > 0) & (distinct > 0)
    return Tally(distinct[used], sums[used])


@dataclass(frozen=True)
class Sample:
    failed: Tally
    suspended: Tally
    # For grouped counts, when each group's interval began; `failed.times` then says when it ended.
    starts: Array | None = None

    @property
    def failures(self) -> int:
        return int(self.failed.counts.sum())

    @property
    def units(self) -> int:
        return self.failures + int(self.suspended.counts.sum())

    @property
    def middles(self) -> Array:
        """The failure times, or the middles of their intervals."""
        return self.failed.times if self.starts is None else (self.starts + self.failed.times) / 2

    @property
    def everything(self) -> Tally:
        times = np.concatenate([self.middles, self.suspended.times])
        return Tally(times, np.concatenate([self.failed.counts, self.suspended.counts]))

    @property
    def shows_scatter(self) -> bool:
        """False if one and the same life would explain every observation: no spread can then be fitted."""
        lived = self.failed.times if self.starts is None else self.starts
        return bool(max(lived.max(), self.suspended.times.max(initial=0)) > self.failed.times.min())

    def _at_risk(self) -> Array:
        failed, suspended = self.failed, self.suspended
        gone = np.concatenate([[0], suspended.counts.cumsum()])[suspended.times.searchsorted(failed.times)]
        return self.units - gone - (failed.counts.cumsum() - failed.counts)

    def reliability(self) -> Array:
        """The share still working just after each failure time."""
        return np.cumprod(1 - self.failed.counts / self._at_risk())

    def plotting_positions(self) -> Array:
        if self.starts is not None:
            return self.failed.counts.cumsum() / self.units
        rank = -(self.units + 1) * np.expm1(np.log1p(-self.failed.counts / (self._at_risk() + 1)).cumsum())
        return (rank - 0.3) / (self.units + 0.4)
