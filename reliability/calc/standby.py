"""Standby groups that are not repaired.

Exponential units: with j spares gone, the group leaves its state at the rate r_j = wλ + (s − j)·idle. The
rates fall in equal steps, so the time to leave state j has an incomplete beta (cold: gamma) distribution,
and both Q and P are sums of positive terms.

Other laws, cold standby: the life is a sum of lives. Gamma and normal sums have closed forms. The rest
are convolved numerically in logarithms, on grids that are doubled until eight digits stand still.
"""

import math
from collections.abc import Callable, Iterator
from functools import lru_cache, partial

import numpy as np
from scipy import special

from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.arrays import Array, Chances
from reliability.calc.elements import Element, Standby
from reliability.calc.laws import life, weibull_shape

_FLOOR = 1e-300


def with_standby(element: Element, standby: Standby, time: Array) -> Chances:
    if element.law == "exponential":
        q, p = _exponential(element.failure_rate, standby, time)
    else:
        q = p = np.zeros(np.shape(time))
        for used, (failed, alive) in enumerate(_sums_of_lives(element, standby.spares + 1, time)):
            last = standby.switch**used * (1 - standby.switch if used < standby.spares else 1)
            q, p = q + last * failed, p + last * alive
    return np.minimum(q, 1), np.minimum(p, 1)


def _exponential(rate: float, standby: Standby, time: Array) -> Chances:
    q = p = np.zeros(np.shape(time))
    load, idle, reached = standby.working * rate, standby.idle_rate, 1.0
    if not load:
        return q, p + 1
    for gone in range(standby.spares + 1):
        ageing = (standby.spares - gone) * idle
        leaving = load + ageing
        fatal = load * (1 - standby.switch if gone < standby.spares else 1)
        if idle > 1e-14 * load:
            x = -np.expm1(-idle * time)
            left = special.betainc(gone + 1, leaving / idle, x)
            late = special.betainc(leaving / idle, gone + 1, np.exp(-idle * time))
            stays = np.where(x < 0.5, special.betaincc(gone + 1, leaving / idle, x), late)
        else:
            left, stays = special.gammainc(gone + 1, load * time), special.gammaincc(gone + 1, load * time)
        ends_here = reached * fatal / leaving
        q, p = q + ends_here * left, p + ends_here * stays
        reached *= (load * standby.switch + ageing) / leaving
    return q, p


def _sums_of_lives(element: Element, count: int, time: Array) -> Iterator[Chances]:
    yield life(element, time)
    if element.law in ("gamma", "erlang"):
        for n in range(2, count + 1):
            yield life(element.model_copy(update={"shape": n * (element.shape or 0)}), time)
    elif element.law == "normal":
        for n in range(2, count + 1):
            summed = {"mean": n * (element.mean or 0), "sd": math.sqrt(n) * (element.sd or 0)}
            yield life(element.model_copy(update=summed), time)
    elif count > 1:
        for odds in _converged_log_odds(element, count, time):
            yield special.expit(odds), special.expit(-odds)


def _converged_log_odds(element: Element, count: int, time: Array) -> Array:
    previous = None
    for points in (128, 256, 512, 1024, 2048):
        odds = np.array(list(_log_odds(element, count, time, points)))
        # Beyond 1e-100 a tail matters to no one. Its digits are the slowest to settle, so fewer are asked
        # of the coarser grid from 1e-17 on; the finer one, which is kept, has at least two more.
        telling = np.clip(odds, -230, 230)
        allowed = 1e-7 * np.maximum(np.abs(telling) / 40, 1) ** 6
        if previous is not None and np.all(np.abs(telling - previous) < allowed):
            return odds
        previous = telling
    raise Refused(_("The standby group cannot be calculated precisely with these parameters."), "standby")


def _log_odds(element: Element, count: int, time: Array, points: int) -> Iterator[Array]:
    """ln(Q/P) of the sum of 2, 3, … lives."""
    centre, spread, longest = _log_scale(element)
    asked = np.log(np.where(time > 0, time, math.exp(centre)))
    highest = longest + math.log(count)
    asked = np.minimum(asked, highest)
    # The range grows in whole strides, so that the many calls of an integral or a search share their tables.
    width = spread + math.log(count) / 2
    low = centre - 24 * math.ceil(max(centre - asked.min(), 1) / 24) - 30 * max(spread, 0.5)
    high = min(centre + 4 * width * math.ceil(max(asked.max() - centre, width) / (4 * width)), highest)
    for table in _tables(element, count, points, low, high):
        yield np.where(time > 0, table(asked), -np.inf)


class _Table:
    """ln(Q/P) of a sum of lives, as a spline in ln t.

    It is dense around the sum's typical life and sparse in the tails, where ln Q is nearly straight.
    """

    def __init__(
        self, centre: float, width: float, ends: Array, points: int, odds: Callable[[Array], Array]
    ) -> None:
        from scipy.interpolate import make_interp_spline

        self.centre, self.width, self.ends = centre, width, ends
        first, last = np.arcsinh((ends - centre) / width)
        grid = np.linspace(first, last, points)
        log_time = centre + width * np.sinh(grid)
        values = odds(log_time)
        self.spline = make_interp_spline(grid, np.arcsinh(values / 30), k=5)
        self.slope = (values[1] - values[0]) / (log_time[1] - log_time[0])

    def __call__(self, log_time: Array) -> Array:
        places = np.arcsinh((np.clip(log_time, *self.ends) - self.centre) / self.width)
        return 30 * np.sinh(self.spline(places)) + self.slope * np.minimum(log_time - self.ends[0], 0)


@lru_cache(maxsize=128)
def _tables(element: Element, count: int, points: int, low: float, high: float) -> list[_Table]:
    """A table for the sum of 2, 3, … `count` lives."""
    centre, spread, longest = _log_scale(element)
    tables: list[_Table] = []
    for lives in range(2, count + 1):
        odds = partial(_one_life_more, element, tables[-1] if tables else None, lives)
        ends = np.array([low, min(high, longest + math.log(lives))])
        tables.append(_Table(centre + math.log(lives), spread, ends, points, odds))
    return tables


def _one_life_more(element: Element, before: _Table | None, lives: int, log_time: Array) -> Array:
    """ln(Q/P) of a sum of `lives`: Qₙ₊₁(t) = ∫ Qₙ(t − u)·f(u) du, Pₙ₊₁ = P₁ + ∫ Pₙ(t − u)·f(u) du."""
    centre, spread, _longest = _log_scale(element)
    # u = t·expit(split). The nodes crowd at an equal share of t, where a narrow law has all its weight,
    # and reach far towards both ends, where the density may be singular.
    z, step = np.linspace(-1, 1, len(log_time), retstep=True)
    width = min(spread, 1)
    reach = math.asinh((60 * max(spread, 1) + max(log_time[-1] - centre, 0)) / width)
    split = width * np.sinh(reach * z) - math.log(lives - 1)
    log_u, log_rest = (log_time[:, None] + special.log_expit(side) for side in (split, -split))
    log_weight = _log_density(element, log_u) + (
        special.log_expit(-split) + np.log(width * np.cosh(reach * z) * reach * step)
    )
    if before:
        odds = before(log_rest)
        log_q, log_p = special.log_expit(odds), special.log_expit(-odds)
    else:
        log_q, log_p = _log_life(element, log_rest)
    failed = special.logsumexp(log_q + log_weight, axis=1)
    alive = np.logaddexp(_log_life(element, log_time)[1], special.logsumexp(log_p + log_weight, axis=1))
    # Only the smaller tail has its weight where the nodes are, so the larger is taken as its complement.
    early = np.maximum.accumulate(failed) < -math.log(2)
    smaller = np.minimum(np.where(early, failed, alive), -0.1)
    return np.where(early, 1, -1) * (smaller - np.log1p(-np.exp(smaller)))


def _log_scale(element: Element) -> tuple[float, float, float]:
    """The logarithm of a typical life, its spread, and the logarithm of a life that none outlasts."""
    if element.scale:
        centre, spread = math.log(element.scale), 1 / weibull_shape(element)
        return centre, spread, centre + spread * math.log(750)
    if element.sigma:
        return element.mu or 0, element.sigma, (element.mu or 0) + 39 * element.sigma
    assert element.mean and element.sd
    typical = element.mean + element.sd
    return math.log(typical), element.sd / typical, math.log(element.mean + 39 * element.sd)


def _log_density(element: Element, log_time: Array) -> Array:
    """ln of the density of ln t."""
    if element.scale:
        z = weibull_shape(element) * (log_time - math.log(element.scale))
        return math.log(weibull_shape(element)) + z - np.exp(z)
    if element.sigma:
        z = (log_time - (element.mu or 0)) / element.sigma
        return -(z**2) / 2 - math.log(element.sigma * math.sqrt(2 * math.pi))
    assert element.mean and element.sd
    z = (np.exp(log_time) - element.mean) / element.sd
    area = element.sd * math.sqrt(2 * math.pi) * special.ndtr(element.mean / element.sd)
    return log_time - z**2 / 2 - math.log(area)


def _log_life(element: Element, log_time: Array) -> Chances:
    """ln Q and ln P, kept smooth where Q or P itself would underflow."""
    if element.scale:
        z = weibull_shape(element) * (log_time - math.log(element.scale))
        return np.where(z < -40, z, np.log(-np.expm1(-np.exp(z)))), -np.exp(z)
    if element.sigma:
        z = (log_time - (element.mu or 0)) / element.sigma
        return special.log_ndtr(z), special.log_ndtr(-z)
    assert element.mean and element.sd
    time = np.exp(log_time)
    z, q = (time - element.mean) / element.sd, life(element, time)[0]
    tiny = np.minimum(special.log_ndtr(z), _log_density(element, log_time))
    log_p = special.log_ndtr(-z) - special.log_ndtr(element.mean / element.sd)
    return np.where(q > _FLOOR, np.log(q), tiny), log_p
