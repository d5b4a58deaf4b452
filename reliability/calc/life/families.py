"""The life laws as a likelihood needs them: in logarithms, which stay finite far into the tails.

Every function takes the parameters last, in the order of `elements.LAW_PARAMETERS`.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from reliability.calc.arrays import Array

_LOG_ROOT_TAU = math.log(2 * math.pi) / 2


class Family(NamedTuple):
    log_density: Callable[..., Array]
    log_survival: Callable[..., Array]
    mean: Callable[..., Any]
    # The time that this share of the units outlives.
    life: Callable[..., Any]


def _weibull_density(time: Array, shape: float, scale: float) -> Array:
    z = shape * np.log(time / scale)
    return np.log(shape / time) + z - np.exp(z)


def _normal_density(time: Array, mean: float, sd: float) -> Array:
    return -(((time - mean) / sd) ** 2) / 2 - np.log(sd) - _LOG_ROOT_TAU


def _normal_survival(time: Array | float, mean: float, sd: float) -> Array:
    return special.log_ndtr((mean - time) / sd)


def _gamma_survival(time: Array, shape: float, rate: float) -> Array:
    damage = rate * time
    failed = special.gammainc(shape, damage)
    found, late = np.log1p(-failed), failed > 0.99
    found[late] = np.log(special.gammaincc(shape, damage[late]))
    return found


def _weibull_with(parameters: Callable[[float], tuple[float, float]]) -> Family:
    def special_case(function: Callable[..., Any]) -> Callable[..., Any]:
        return lambda *values: function(*values[:-1], *parameters(values[-1]))

    return Family(*map(special_case, _WEIBULL))


_WEIBULL = Family(
    _weibull_density,
    lambda time, shape, scale: -((time / scale) ** shape),
    lambda shape, scale: scale * special.gamma(1 + 1 / shape),
    lambda share, shape, scale: scale * (-np.log(share)) ** (1 / shape),
)
_GAMMA = Family(
    lambda time, shape, rate: (
        shape * np.log(rate * time) - rate * time - np.log(time) - special.gammaln(shape)
    ),
    _gamma_survival,
    lambda shape, rate: shape / rate,
    lambda share, shape, rate: special.gammainccinv(shape, share) / rate,
)
FAMILIES = {
    "exponential": _weibull_with(lambda rate: (1, 1 / rate)),
    "weibull": _WEIBULL,
    "rayleigh": _weibull_with(lambda scale: (2, scale)),
    "normal": Family(
        _normal_density,
        _normal_survival,
        lambda mean, _sd: mean,
        lambda share, mean, sd: mean - sd * special.ndtri(share),
    ),
    "truncated_normal": Family(
        lambda time, *law: _normal_density(time, *law) - _normal_survival(0, *law),
        lambda time, *law: _normal_survival(time, *law) - _normal_survival(0, *law),
        lambda mean, sd: mean + sd * math.sqrt(2 / math.pi) / special.erfcx(-mean / sd / math.sqrt(2)),
        lambda share, mean, sd: mean - sd * special.ndtri(share * special.ndtr(mean / sd)),
    ),
    "lognormal": Family(
        lambda time, *law: _normal_density(np.log(time), *law) - np.log(time),
        lambda time, *law: _normal_survival(np.log(time), *law),
        lambda mu, sigma: np.exp(mu + sigma**2 / 2),
        lambda share, mu, sigma: np.exp(mu - sigma * special.ndtri(share)),
    ),
    "gamma": _GAMMA,
    "erlang": _GAMMA,
}
