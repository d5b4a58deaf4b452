"""One law fitted by maximum likelihood: ln L = Σ ln f(tᵢ) + Σ ln P(sⱼ) + Σ nₖ·ln(P(aₖ) − P(bₖ)).

The sums run over failures, suspensions, and groups that failed between inspections. Confidence bounds come
from the observed information by the delta method, on a logarithmic scale for whatever is positive; they are
asymptotic. The exponential law with exact times has the χ² bounds instead.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammaln, ndtri

from reliability.calc.arrays import Array
from reliability.calc.elements import LAW_PARAMETERS
from reliability.calc.life.exposure import rate_bounds
from reliability.calc.life.families import FAMILIES
from reliability.calc.life.newton import NoFit, maximise
from reliability.calc.life.sample import Sample

# These are estimated as they are, and all other parameters by their logarithms.
LOCATIONS = ("mean", "mu")


def _parameters(law: str, point: Array) -> Array:
    return np.where([name in LOCATIONS for name in LAW_PARAMETERS[law]], point, np.exp(point))


@dataclass(frozen=True)
class Fit:
    law: str
    point: Array
    log_likelihood: float
    basis: Array  # its columns are independent errors of `point`, one standard error long
    exact_bounds: Callable[[float], tuple[float, float]] | None = None

    @property
    def parameters(self) -> Array:
        return _parameters(self.law, self.point)

    def bounds(self, figure: Callable[..., Any], confidence: float) -> tuple[Any, Any, Any]:
        """A function of the parameters, with its lower and upper bounds on the scale that it returns."""
        value = figure(*self.parameters)
        if self.exact_bounds:
            ends = [figure(np.float64(rate)) for rate in self.exact_bounds(confidence)]
            return value, np.minimum(*ends), np.maximum(*ends)
        moved = (
            [figure(*_parameters(self.law, self.point + side * error)) for side in (1e-3, -1e-3)]
            for error in self.basis.T
        )
        spread = np.sqrt(sum(((ahead - behind) / 2e-3) ** 2 for ahead, behind in moved))
        margin = -ndtri((1 - confidence) / 2) * spread
        return value, value - margin, value + margin


class Fitter:
    def __init__(self, sample: Sample) -> None:
        self.sample = sample

    def log_likelihood(self, law: str, point: Array) -> float:
        family, values, sample = FAMILIES[law], _parameters(law, point), self.sample
        if sample.starts is None:
            failed = family.log_density(sample.failed.times, *values)
        else:
            # The first interval also takes what the normal law puts before zero.
            before = np.where(sample.starts > 0, family.log_survival(sample.starts, *values), 0)
            failed = before + np.log(-np.expm1(family.log_survival(sample.failed.times, *values) - before))
        suspended = family.log_survival(sample.suspended.times, *values)
        return float((failed * sample.failed.counts).sum() + (suspended * sample.suspended.counts).sum())

    def fit(self, law: str) -> Fit:
        sample = self.sample
        if not (sample.shows_scatter if len(LAW_PARAMETERS[law]) > 1 else self._has_survival):
            raise NoFit("no_scatter")
        if law == "erlang":
            return self._erlang()
        if law == "gamma":
            return self._gamma
        fit = self._search(law)
        if law in ("exponential", "rayleigh", "weibull") and sample.starts is None:
            # Here the first guess solves the likelihood equations, with none of the differences' error.
            fit = replace(fit, point=np.array(self._start(law)[0]))
        if LAW_PARAMETERS[law][0] == "mean" and fit.point[0] <= 0:
            raise NoFit("negative_mean")
        if law == "exponential" and sample.starts is None:
            exposure, censored = float(np.dot(*sample.everything)), sample.units > sample.failures
            return replace(
                fit, exact_bounds=lambda level: rate_bounds(sample.failures, exposure, level, censored)
            )
        return fit

    @property
    def _has_survival(self) -> bool:
        """False if all units failed before the first inspection."""
        sample = self.sample
        return sample.starts is None or bool(sample.starts.any()) or sample.units > sample.failures

    def _search(self, law: str) -> Fit:
        def lost(point: Array) -> bool:
            # Far below zero a truncated normal law is an exponential one, and the search would never end.
            return law == "truncated_normal" and point[0] < -3 * np.exp(point[1])

        start, scales = map(np.array, self._start(law))
        failures = self.sample.failures
        return Fit(
            law, *maximise(lambda point: self.log_likelihood(law, point), start, scales, failures, lost)
        )

    @cached_property
    def _gamma(self) -> Fit:
        return self._search("gamma")

    def _erlang(self) -> Fit:
        """The better of the whole shapes next to the gamma law's. Its bounds take that shape as known."""
        shape, rate = self._gamma.parameters

        def with_shape(whole: int) -> Fit:
            point, value, basis = maximise(
                lambda log_rate: self.log_likelihood("erlang", np.append(math.log(whole), log_rate)),
                np.log([rate * whole / shape]),
                np.array([whole**-0.5]),
                self.sample.failures,
                lambda _point: False,
            )
            return Fit("erlang", np.append(math.log(whole), point), value, np.vstack([[0], basis]))

        wholes = sorted({max(math.floor(shape), 1), math.ceil(shape)})
        return max(map(with_shape, wholes), key=lambda fit: fit.log_likelihood)

    def _start(self, law: str) -> tuple[list[float], list[float]]:
        """A first guess of the estimates, and of their standard errors from one failure."""
        if law in ("exponential", "rayleigh"):
            return [-self._log_scale(1) if law == "exponential" else self._log_scale(2)], [1]
        if law in ("normal", "truncated_normal"):
            times, counts = self.sample.everything
            mean = np.average(times, weights=counts)
            sd = max(np.sqrt(np.average((times - mean) ** 2, weights=counts)), np.ptp(times) / 6)
            # With few failures among many units the mean lies far beyond the observations.
            late = max(-ndtri(self.sample.failures / self.sample.units), 0)
            return [mean + late * sd, np.log(sd)], [sd, 1]
        shape = self._weibull_shape
        scale = self._log_scale(shape)
        if law == "weibull":
            return [np.log(shape), scale], [1, 1 / shape]
        if law == "lognormal":
            return [scale - 0.5 / shape, np.log(1.3 / shape)], [1 / shape, 1]
        stages = max(shape, 0.6 * shape**2)
        return [np.log(stages), np.log(stages) - scale - gammaln(1 + 1 / shape)], [stages**-0.5] * 2

    @cached_property
    def _logs(self) -> tuple[Array, Array, float]:
        """The logarithms of all times less the greatest one, their counts, and that greatest one."""
        times, counts = self.sample.everything
        return np.log(times / times.max()), counts, math.log(times.max())

    def _log_scale(self, shape: float) -> float:
        """For a known Weibull shape β, the estimate is η^β = Σ tᵢ^β / r."""
        logs, counts, top = self._logs
        return top + math.log((counts * np.exp(shape * logs)).sum() / self.sample.failures) / shape

    @cached_property
    def _weibull_shape(self) -> float:
        """The root of Σ tᵢ^β·ln tᵢ / Σ tᵢ^β − 1/β = the mean of ln t over the failures."""
        logs, counts, _top = self._logs
        failed = len(self.sample.failed.times)
        aim = np.average(logs[:failed], weights=counts[:failed])
        shape = -1 / aim  # never above the root
        for _step in range(200):
            weights = counts * np.exp(shape * logs)
            mean = np.average(logs, weights=weights)
            slope = np.average((logs - mean) ** 2, weights=weights) + shape**-2
            step = (aim + 1 / shape - mean) / slope
            shape = max(shape + step, shape / 2)
            if not abs(step) > 1e-10 * shape:
                break
        return shape
