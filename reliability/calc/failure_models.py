"""The built-in failure models of Open-PSA. All arguments are non-negative; time comes last."""

from collections.abc import Callable

import numpy as np

from reliability.calc.arrays import Array, Chances
from reliability.calc.laws import from_hazard, repairable


def _demand_and_repair(on_demand: Array, rate: Array, repair: Array, time: Array) -> Chances:
    return repairable(rate, repair, time, np.where(on_demand <= 1, on_demand, np.nan))


def _weibull(scale: Array, shape: Array, shift: Array, time: Array) -> Chances:
    hazard = (np.maximum(time - shift, 0) / scale) ** shape
    return from_hazard(np.where((scale > 0) & (shape > 0), hazard, np.nan))


def _periodic_test(rate: Array, *rest: Array) -> Chances:
    """A failure stays hidden until the next test. Repair is instant, or has the rate given second."""
    period, first, time = rest[-3:]
    period = np.where(period > 0, period, np.nan)
    periods, since = np.divmod(np.maximum(time - first, 0), period)
    if len(rest) == 3:
        # At the very moment of a test the part counts as not yet tested, which is the cautious side.
        return from_hazard(rate * np.where(time <= first, time, np.where(since == 0, period, since)))

    repair = rest[0]

    def restored(span: Array) -> Array:
        """The chance that a part sent to repair is working `span` later."""
        gap = np.abs(repair - rate)
        return (
            repair
            * np.exp(-np.minimum(rate, repair) * span)
            * np.where(gap > 0, -np.expm1(-gap * span) / gap, span)
        )

    # From one test to the next the part is a two-state chain: found working, or under repair.
    fails, returns = from_hazard(rate * period)[0], restored(period)
    leaving = fails + returns
    memory = np.where(leaving < 1, np.exp(periods * np.log1p(-leaving)), (1 - leaving) ** periods)
    forgotten = np.where(leaving < 1, -np.expm1(periods * np.log1p(-leaving)), 1 - memory)
    share = forgotten / np.where(leaving > 0, leaving, 1)
    q_first, p_first = from_hazard(rate * np.minimum(time, first))
    down, up = q_first * memory + fails * share, p_first * memory + returns * share
    q, p = from_hazard(rate * since)
    return up * q + down * (1 - restored(since)), up * p + down * restored(since)


BUILT_INS: dict[str, tuple[tuple[int, ...], Callable[..., Chances]]] = {
    "exponential": ((2,), lambda rate, time: from_hazard(rate * time)),
    "GLM": ((4,), _demand_and_repair),
    "Weibull": ((4,), _weibull),
    "periodic-test": ((4, 5), _periodic_test),
}
