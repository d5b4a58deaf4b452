"""An element's life to its first failure: Q(t), P(t), the density f(t) and the hazard λ(t) = f/P.

Repair plays no part here. The hazard of a plain law or an exponential standby group has its own formula, so
it is still right where P underflows. That of another standby group is f/P, and is NaN there.
"""

import math

import numpy as np

from reliability.calc import laws
from reliability.calc.arrays import Array
from reliability.calc.elements import Element, Standby

_CONVOLVED = ("weibull", "rayleigh", "lognormal", "truncated_normal")
_STEP = 1e-5


def unrepaired(element: Element) -> Element:
    return element.model_copy(update={"repair_rate": None}) if element.repair_rate else element


def is_convolved(element: Element) -> bool:
    """Whether its law is found numerically, which takes a good part of a second each time."""
    return bool(element.standby and element.standby.spares and element.law in _CONVOLVED)


def never_fails(element: Element) -> bool:
    return (element.rate is not None and not element.rate) or bool(element.modes and not element.failure_rate)


def starts_failed(element: Element) -> bool:
    """Whether a normal law gives a noticeable share of its lives a negative length."""
    return element.law == "normal" and (element.mean or 0) < 3 * (element.sd or 0)


def log_span(element: Element) -> tuple[float, float] | None:
    """ln of a short and of a long life, between which the law does its work. None if it does not age."""
    if not element.law or never_fails(element):
        return None
    longer = 0.0
    if element.sigma:
        centre, longer = element.mu or 0, element.sigma**2
    elif element.scale:
        shape = laws.weibull_shape(element)
        centre, longer = math.log(element.scale), max(0, -math.log(shape) / shape)
    elif element.mean:
        centre = math.log(element.mean + (element.sd or 0))
    else:
        centre = math.log(element.shape or 1) - math.log(element.failure_rate)
    working, spares = (element.standby.working, element.standby.spares) if element.standby else (1, 0)
    return centre - math.log(element.quantity * working), centre + longer + math.log(1 + spares)


def cumulative_hazard(element: Element, time: Array) -> Array:
    """−ln P."""
    q, p = laws.chances(unrepaired(element), time)
    with np.errstate(divide="ignore"):
        return np.broadcast_to(np.where(q < 0.5, -np.log1p(-q), -np.log(p)), time.shape)


def hazard(element: Element, time: Array) -> Array:
    """
    >>> hazard(Element(law="weibull", shape=2, scale=10, quantity=3), np.array([5.0, 1e6])).tolist()
    [0.30000000000000004, 60000.0]
    """
    if not element.law or never_fails(element):
        return np.zeros(time.shape)
    with np.errstate(all="ignore"):
        if not element.standby or not (element.standby.spares or element.standby.working > 1):
            return element.quantity * _plain_hazard(element, time)
        if element.law == "exponential":
            return element.quantity * _exponential_hazard(element.failure_rate, element.standby, time)
        group = element.model_copy(update={"quantity": 1})
        density, alive = _standby(group, element.standby, time)
        return element.quantity * np.where(alive > 1e-290, density / alive, np.nan)


def density(rate: Array, alive: Array) -> Array:
    with np.errstate(invalid="ignore"):
        return np.where(alive > 1e-290, rate * alive, 0.0)


def _plain_hazard(element: Element, time: Array) -> Array:
    if element.law == "exponential":
        return np.full(time.shape, element.failure_rate)
    if element.scale:
        shape = laws.weibull_shape(element)
        return shape / element.scale * (time / element.scale) ** (shape - 1)

    from scipy import special

    if element.shape:
        damage = element.failure_rate * time
        alive = special.gammaincc(element.shape, damage)
        rate = _gamma_density(element.shape, damage) / alive
        if np.any(far := alive < 1e-250):
            rate[far] = 1 / (damage[far] * special.hyperu(1, 1 + element.shape, damage[far]))
        return element.failure_rate * rate
    if element.sigma:
        z, width = (np.log(time) - (element.mu or 0)) / element.sigma, element.sigma * time
    else:
        assert element.mean and element.sd
        z, width = (time - element.mean) / element.sd, np.full(time.shape, element.sd)
    # φ(z)/Φ(−z), by the scaled error function, which does not underflow.
    return np.where(width > 0, math.sqrt(2 / math.pi) / special.erfcx(z / math.sqrt(2)) / width, 0)


def _gamma_density(shape: float, x: Array) -> Array:
    from scipy import special

    return np.exp(special.xlogy(shape - 1, x) - x - special.gammaln(shape))


def _standby(element: Element, standby: Standby, time: Array) -> tuple[Array, Array]:
    """The density and P of one group."""
    if is_convolved(element):
        return _differenced(element, standby, time)
    alive = laws.chances(element, time)[1]
    total = np.zeros(time.shape)
    for used in range(standby.spares + 1):
        last = standby.switch**used * (1 - standby.switch if used < standby.spares else 1)
        if last and element.shape:
            rate = element.failure_rate
            total += last * rate * _gamma_density((used + 1) * element.shape, rate * time)
        elif last and element.mean and element.sd:
            sd = element.sd * math.sqrt(used + 1)
            z = (time - (used + 1) * element.mean) / sd
            total += last * np.exp(-(z**2) / 2) / (sd * math.sqrt(2 * math.pi))
    return total, alive


def _exponential_hazard(rate: float, standby: Standby, time: Array) -> Array:
    """The rate at which the group fails with j spares gone, averaged over the chances of j at t."""
    load, idle = standby.working * rate, standby.idle_rate
    log_span = np.log(-np.expm1(-idle * time) / idle if idle > 1e-14 * load else time)
    logs, log_ways = [], 0.0
    for gone in range(standby.spares + 1):
        ageing = (standby.spares - gone) * idle
        logs.append(log_ways + (gone * log_span if gone else 0) - ageing * time)
        log_ways += np.log((load * standby.switch + ageing) / (gone + 1))
    shares = np.exp(np.array(logs) - np.max(logs, axis=0))
    return load * ((1 - standby.switch) * shares[:-1].sum(axis=0) + shares[-1]) / shares.sum(axis=0)


def _differenced(element: Element, standby: Standby, time: Array) -> tuple[Array, Array]:
    """One convolution is a smooth spline, so a central difference of ln(Q/P) keeps six digits."""
    q, p = (
        side.reshape(3, -1)
        for side in laws.chances(element, np.outer([1 - _STEP, 1, 1 + _STEP], time).ravel())
    )
    odds = np.log(q) - np.log(p)
    slope = q[1] * p[1] * (odds[2] - odds[0]) / (2 * _STEP * time.ravel())
    slope[~np.isfinite(odds).all(axis=0)] = 0
    # At zero only a failed switch-over ends the group, unless the sum of two lives is itself singular.
    first = (1 - standby.switch) * _plain_hazard(element, np.zeros(1))[0] if standby.switch < 1 else 0
    if element.scale and laws.weibull_shape(element) * (standby.spares + 1) <= 1:
        first = np.nan
    return np.where(time > 0, np.maximum(slope, 0).reshape(time.shape), first), p[1].reshape(time.shape)
