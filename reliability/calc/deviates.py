"""The random deviates of Open-PSA. Each gives whether its arguments are valid, its mean, and a sampler."""

from collections.abc import Callable
from statistics import NormalDist
from typing import Any

import numpy as np

from reliability.calc.arrays import Array

Deviate = tuple[Array, Array, Callable[[Any, tuple[int, ...]], Array]]


def _uniform(low: Array, high: Array) -> Deviate:
    return low <= high, (low + high) / 2, lambda random, size: random.uniform(low, high, size)


def _normal(mean: Array, sd: Array) -> Deviate:
    return sd >= 0, mean, lambda random, size: random.normal(mean, sd, size)


def _lognormal(first: Array, second: Array, level: Array | None = None) -> Deviate:
    """Mean, error factor and its level, with σ = ln(EF)/z(level); or μ and σ of the logarithm."""
    if level is None:
        mu, sigma, mean = first, second, np.exp(first + second**2 / 2)
    else:
        z = np.vectorize(lambda at: NormalDist().inv_cdf(at) if 0.5 < at < 1 else np.nan)(level)
        sigma = np.log(second) / z
        mu, mean = np.log(first) - sigma**2 / 2, first
    return (sigma >= 0) & (mean >= 0), mean, lambda random, size: np.exp(mu + random.normal(0, sigma, size))


def _gamma(shape: Array, scale: Array) -> Deviate:
    return (shape > 0) & (scale > 0), shape * scale, lambda random, size: random.gamma(shape, scale, size)


def _beta(a: Array, b: Array) -> Deviate:
    return (a > 0) & (b > 0), a / (a + b), lambda random, size: random.beta(a, b, size)


def histogram(arguments: list[Array], random: Any, size: tuple[int, ...]) -> Array:
    """x₀, x₁, E₁, x₂, E₂, …: the value is Eᵢ with a chance proportional to xᵢ − xᵢ₋₁."""
    rows = np.array([np.broadcast_to(argument, size) for argument in arguments])
    edges, values = np.concatenate([rows[:1], rows[1::2]]), rows[2::2]
    widths = np.diff(edges, axis=0) / (edges[-1] - edges[0])
    if random:
        chosen = (np.cumsum(widths, axis=0)[:-1] < random.random(size)).sum(axis=0)
        result = np.take_along_axis(values, chosen[None], axis=0)[0]
    else:
        result = (widths * values).sum(axis=0)
    return np.where((np.diff(edges, axis=0) > 0).all(axis=0), result, np.nan)


DEVIATES: dict[str, tuple[tuple[int, ...], Callable[..., Deviate]]] = {
    "uniform-deviate": ((2,), _uniform),
    "normal-deviate": ((2,), _normal),
    "lognormal-deviate": ((2, 3), _lognormal),
    "gamma-deviate": ((2,), _gamma),
    "beta-deviate": ((2,), _beta),
}
