"""Standby groups that are not repaired.

Exponential units: with j spares gone, the group leaves its state at the rate r_j = wλ + (s − j)·idle. The
rates fall in equal steps, so the time to leave state j has an incomplete beta (cold: gamma) distribution,
and both Q and P are sums of positive terms.

Other laws, cold standby: the life is a sum of lives. Gamma and normal sums have closed forms. The rest
are convolved numerically in logarithms, on grids that are doubled until eight digits stand still.
"""

import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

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
        # Beyond 1e-100 a tail matters to no one, and its digits are the slowest to settle.
        telling = np.clip(odds, -230, 230)
        if previous is not None and np.all(np.abs(telling - previous) < 1e-7):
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
    for table in _tables(element, count, points, low, high, width):
        yield np.where(time > 0, 30 * np.sinh(table(np.arcsinh((asked - centre) / width))), -np.inf)


@lru_cache(maxsize=128)
def _tables(element: Element, count: int, points: int, low: float, high: float, width: float) -> list[Any]:
    """A spline for each sum: Qₙ₊₁(t) = ∫ Qₙ(t − u)·f(u) du, Pₙ₊₁ = P₁ + ∫ Pₙ(t − u)·f(u) du."""
    from scipy.interpolate import make_interp_spline

    centre, spread, _longest = _log_scale(element)
    # The table is dense around the typical life and sparse in the tails, where ln Q is nearly straight.
    grid = np.linspace(np.arcsinh((low - centre) / width), np.arcsinh((high - centre) / width), points)
    log_time = centre + width * np.sinh(grid)[:, None]

    # u = t·expit(sinh z) crowds the nodes at both ends, where the density may be singular.
    z, step = np.linspace(-1, 1, points, retstep=True)
    reach = math.asinh(60 * max(spread, 1) + max(high - centre, 0))
    split = np.sinh(reach * z)
    log_u, log_rest = log_time + special.log_expit(split), log_time + special.log_expit(-split)
    log_weight = (
        _log_density(element, log_u) + special.log_expit(-split) + np.log(np.cosh(reach * z) * reach * step)
    )

    log_q, log_p = _log_life(element, log_rest)
    first_alive = _log_life(element, log_time[:, 0])[1]
    places = np.arcsinh((log_rest - centre) / width)
    tables = []
    for _spare in range(count - 1):
        failed = special.logsumexp(log_q + log_weight, axis=1)
        alive = np.logaddexp(first_alive, special.logsumexp(log_p + log_weight, axis=1))
        table = make_interp_spline(grid, np.arcsinh((failed - alive) / 30), k=5)
        tables.append(table)
        table_odds = failed - alive
        slope = (table_odds[1] - table_odds[0]) / (log_time[1, 0] - log_time[0, 0])
        odds = 30 * np.sinh(table(np.maximum(places, grid[0]))) + slope * np.minimum(log_rest - low, 0)
        log_q, log_p = special.log_expit(odds), special.log_expit(-odds)
    return tables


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
