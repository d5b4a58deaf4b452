"""The chance that an element has failed by a time, and the chance that it has not.

Each tail comes from its own formula, so both keep their relative precision. With repair the first is the
unavailability λ/(λ+μ)·(1 − e^−(λ+μ)t); n parts in series survive with Pⁿ.
"""

import math

import numpy as np

from reliability.calc.arrays import Array, Chances
from reliability.calc.elements import Element


def chances(element: Element, time: Array, factor: Array | float = 1.0) -> Chances:
    """`factor` multiplies the failure probability, or the pace at which a law ages.

    >>> float(chances(Element(law="exponential", rate=1e-20), np.array(2.0))[0])
    2e-20
    """
    with np.errstate(all="ignore"):
        return in_series(*_one_part(element, time, factor), element.quantity)


def in_series(q: Array, p: Array, quantity: int) -> Chances:
    if quantity == 1:
        return q, p
    with np.errstate(divide="ignore"):
        return from_hazard(-quantity * np.where(q < 0.5, np.log1p(-q), np.log(p)))


def from_hazard(cumulative: Array) -> Chances:
    return -np.expm1(-cumulative), np.exp(-cumulative)


def repairable(
    rate: Array | float, repair: Array | float, time: Array, at_start: Array | float = 0
) -> Chances:
    """The two-state chain, which is down at time zero with probability `at_start`."""
    total = np.asarray(rate + repair)
    settled, fresh = from_hazard(total * time)
    span = settled / np.where(total > 0, total, 1)
    return np.minimum(rate * span + at_start * fresh, 1), np.minimum(
        repair * span + (1 - at_start) * fresh, 1
    )


def _one_part(element: Element, time: Array, factor: Array | float) -> Chances:
    if element.law is None:
        if element.reliability is not None:
            q = np.minimum((1 - element.reliability) * factor, 1.0)
            return q, np.where(factor == 1, element.reliability, 1 - q)
        q = np.minimum(np.multiply(float(element.house or element.probability or 0), factor), 1.0)
        return q, 1 - q
    if element.repair_rate:
        return repairable(element.failure_rate * factor, element.repair_rate, time)
    if element.standby:
        from reliability.calc.standby import with_standby

        return with_standby(element, element.standby, time * factor)
    return life(element, time * factor)


def weibull_shape(element: Element) -> float:
    return element.shape or 2.0


def life(element: Element, time: Array) -> Chances:
    """The law alone, without its options."""
    if element.law == "exponential":
        return from_hazard(element.failure_rate * time)
    if element.scale:
        return from_hazard((time / element.scale) ** weibull_shape(element))

    # SciPy takes longer to import than a small tree takes to solve.
    from scipy.special import gammainc, gammaincc, ndtr

    if element.shape:
        damage = element.failure_rate * time
        return gammainc(element.shape, damage), gammaincc(element.shape, damage)
    if element.sigma:
        z = (np.log(time) - (element.mu or 0)) / element.sigma
        return ndtr(z), ndtr(-z)
    assert element.mean and element.sd
    z, start = (time - element.mean) / element.sd, -element.mean / element.sd
    if element.law == "normal":
        return ndtr(z), ndtr(-z)
    # Just after zero, Φ(z) − Φ(start) cancels; the density is integrated there instead.
    width = np.asarray(time / element.sd)
    nodes, weights = np.polynomial.legendre.leggauss(6)
    near = sum(
        w * np.exp(-((start + width * (x + 1) / 2) ** 2) / 2) for x, w in zip(nodes, weights, strict=True)
    )
    mass = np.where(width * (1 - start) < 0.1, near * width / math.sqrt(8 * math.pi), ndtr(z) - ndtr(start))
    return mass / ndtr(-start), ndtr(-z) / ndtr(-start)
