"""`life_data`: every law fitted to failures and suspensions, or to grouped counts, and ranked.

With k parameters and n units, AICc = 2k − 2·ln L + 2k(k + 1)/(n − k − 1) and BIC = k·ln n − 2·ln L; the
least is the best. A law that has no estimate is listed under `unfitted` with the reason.
"""

import math
from typing import Annotated, Any, Literal

import numpy as np
from pydantic import Field, StrictBool

from core.calc import progress
from core.calc.documents import Document, Kind, Number, Result, Strict
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.arrays import Array
from reliability.calc.elements import LAW_PARAMETERS, Law
from reliability.calc.life.families import FAMILIES
from reliability.calc.life.figures import MOST_RECORDS, REASONS, Amount, Confidence, Count, Time
from reliability.calc.life.likelihood import LOCATIONS, Fit, Fitter
from reliability.calc.life.newton import NoFit
from reliability.calc.life.sample import Sample, tally
from reliability.calc.life.table import Counts, life_table

_MOST_QUICK = 5000
_MOST_POINTS = 200
_CURVE_POINTS = 60


class Record(Strict):
    time: Amount
    status: Literal["failure", "suspension"] = "failure"
    count: Count = 1


class LifeData(Document):
    """The plain lists and the `records` add up; `grouped` stands alone."""

    failures: Annotated[list[Time], Field(max_length=MOST_RECORDS)] = []
    suspensions: Annotated[list[Amount], Field(max_length=MOST_RECORDS)] = []
    records: Annotated[list[Record], Field(max_length=MOST_RECORDS)] = []
    grouped: Counts | None = None
    # The law that the main figures are given for; the best one unless named.
    law: Law | None = None
    # False fits the named law only.
    compare: StrictBool = True
    criterion: Literal["aicc", "bic"] = "aicc"
    confidence: Confidence = 0.9
    gamma_percent: Annotated[Number, Field(ge=1, le=99.9999)] = 90
    times: Annotated[list[Time], Field(max_length=200)] = []

    @property
    def size(self) -> int:
        return len(self.failures) + len(self.suspensions) + len(self.records)


def life_data(data: LifeData) -> Result:
    """
    >>> round(life_data(LifeData(law="exponential", failures=[10, 20], suspensions=[70]))["mttf"], 6)
    50.0
    """
    table = life_table(data.grouped, "grouped.") if data.grouped else None
    sample = _sample(data, table)
    with np.errstate(all="ignore"):
        fits, unfitted = _fits(data, sample)
        if data.law in unfitted or not fits:
            reason = unfitted[data.law or "exponential"]
            raise Refused(_(REASONS[reason]), "law" if data.law else "failures")
        chosen, row = next(pair for pair in fits if data.law in (None, pair[0].law))
        result = row | {
            "failures": sample.failures,
            "units": sample.units,
            "longest": float(max(sample.failed.times.max(), sample.suspended.times.max(initial=0))),
            **{key: getattr(data, key) for key in ("criterion", "confidence", "gamma_percent")},
            "exact_bounds": chosen.exact_bounds is not None,
            "fits": [row for _fit, row in fits],
            "unfitted": unfitted,
            "at": _reliability(chosen, np.array(data.times, float), data.confidence),
            "empirical": _empirical(sample),
        }
        times = _curve_times(sample, result["longest"])
        result["curve"] = _reliability(chosen, times, data.confidence)
        result["curve"]["density"] = _listed(
            np.exp(FAMILIES[chosen.law].log_density(times, *chosen.parameters))
        )
        result["curve"]["laws"] = {fit.law: _listed(np.exp(_log_survival(fit, times))) for fit, _row in fits}
    return result | ({"table": table} if table else {})


def _sample(data: LifeData, table: Result | None) -> Sample:
    if data.size > MOST_RECORDS:
        message = _("Too many items: the limit is %(max_length)s.") % {"max_length": MOST_RECORDS}
        raise Refused(message, "failures")
    if data.grouped and table:
        if data.size:
            raise Refused(_("Give either times or grouped counts, not both."), "grouped")
        ends, counts = table["times"], np.array(table["failed_within"])
        left = tally(ends[-1:], [data.grouped.units - counts.sum()])
        sample = Sample(tally(ends, counts), left, np.array([0, *ends[:-1]], float)[counts > 0])
    else:
        times = {"failure": list(data.failures), "suspension": list(data.suspensions)}
        numbers = {status: [1] * len(found) for status, found in times.items()}
        for at, record in enumerate(data.records):
            if record.status == "failure" and record.time < 1e-12:
                raise Refused(_("A failure at time zero fits no life law."), f"records[{at}].time")
            times[record.status].append(record.time)
            numbers[record.status].append(record.count)
        failed, suspended = (tally(times[status], numbers[status]) for status in times)
        sample = Sample(failed, suspended)
    if not sample.failures:
        raise Refused(_("At least one failure is needed to fit a law."), "failures")
    return sample


def _fits(data: LifeData, sample: Sample) -> tuple[list[tuple[Fit, Result]], dict[str, str]]:
    laws: list[str] = [data.law] if data.law and not data.compare else list(FAMILIES)
    fitter, fits, unfitted = Fitter(sample), [], {}
    for done, law in enumerate(laws):
        progress.report(done / len(laws))
        try:
            fit = fitter.fit(law)
            fits.append((fit, _row(fit, sample, data)))
        except NoFit as failure:
            unfitted[law] = failure.args[0]
        except (ArithmeticError, ValueError):
            unfitted[law] = "no_maximum"
    # Rounded, so that of two laws that coincide on these data the plainer one, listed first, wins.
    fits.sort(key=lambda pair: (round(pair[1][data.criterion], 6), len(pair[0].point)))
    return fits, unfitted


def _row(fit: Fit, sample: Sample, data: LifeData) -> Result:
    family, names = FAMILIES[fit.law], LAW_PARAMETERS[fit.law]

    def estimate(figure: Any, positive: bool = True) -> list[float]:
        if not positive:
            return list(map(float, fit.bounds(figure, data.confidence)))
        _value, *ends = fit.bounds(lambda *values: np.log(figure(*values)), data.confidence)
        return [float(figure(*fit.parameters)), *np.exp(ends).tolist()]

    found = {
        name: estimate(lambda *law, at=at: law[at], name not in LOCATIONS) for at, name in enumerate(names)
    }
    if not np.isfinite(list(found.values())).all() or abs(found.get("mu", [0])[0]) > 500:
        raise NoFit("no_maximum")
    if fit.law == "erlang":
        found["shape"] = [round(found["shape"][0])] * 3
    positive = fit.law != "normal"
    mean = _listed(estimate(family.mean, positive))
    life = _listed(estimate(lambda *law: family.life(data.gamma_percent / 100, *law), positive))
    k, n, misfit = len(names), sample.units, -2 * fit.log_likelihood
    return {
        "law": fit.law,
        "parameters": {name: three[0] for name, three in found.items()},
        "bounds": {name: three[1:] for name, three in found.items()},
        "log_likelihood": fit.log_likelihood,
        "aicc": misfit + 2 * k + 2 * k * (k + 1) / (n - k - 1) if n > k + 1 else math.inf,
        "bic": misfit + k * math.log(n),
        "distance": _distance(fit, sample),
        "mttf": mean[0],
        "mttf_bounds": mean[1:],
        "gamma_life": life[0],
        "gamma_life_bounds": life[1:],
    }


def _listed(values: Any) -> list[float | None]:
    return [None if math.isnan(value) else float(value) for value in values]


def _log_survival(fit: Fit, times: Array) -> Array:
    return FAMILIES[fit.law].log_survival(times, *fit.parameters)


def _distance(fit: Fit, sample: Sample) -> float:
    """Kolmogorov's: the widest gap between the empirical and the fitted curve at the failure times."""
    fitted, after = np.exp(_log_survival(fit, sample.failed.times)), sample.reliability()
    sides = [after] if sample.starts is not None else [after, np.append(1, after[:-1])]
    return float(np.abs(np.array(sides) - fitted).max())


def _reliability(fit: Fit, times: Array, confidence: float) -> Result:
    """The bounds are taken on ln(−ln P), so they stay between 0 and 1."""
    survival = FAMILIES[fit.law].log_survival
    logs = fit.bounds(lambda *law: np.log(np.abs(survival(times, *law))), confidence)
    hazard, least, most = np.exp(logs)
    return {
        "times": times.tolist(),
        "reliability": _listed(np.exp(-hazard)),
        "unreliability": _listed(-np.expm1(-hazard)),
        "lower": _listed(np.exp(-most)),
        "upper": _listed(np.exp(-least)),
    }


def _empirical(sample: Sample) -> Result:
    count = len(sample.failed.times)
    shown = np.arange(count)
    if count > _MOST_POINTS:
        # The tails, where a law's faults show, keep their points.
        edge = np.geomspace(1, count, _MOST_POINTS // 4).round() - 1
        even = np.linspace(0, count - 1, _MOST_POINTS // 2).round()
        shown = np.unique(np.concatenate([edge, even, count - 1 - edge])).astype(int)
    return {
        "times": sample.failed.times[shown].tolist(),
        "reliability": sample.reliability()[shown].tolist(),
        "plotting_positions": sample.plotting_positions()[shown].tolist(),
    }


def _curve_times(sample: Sample, longest: float) -> Array:
    """Dense enough for both a linear and a logarithmic axis."""
    first, last = sample.failed.times[0] * 0.8, longest * 1.1
    steps = _CURVE_POINTS // 2
    return np.unique(np.append(np.geomspace(first, last, steps), np.linspace(0, last, steps + 1)[1:-1]))


LIFE_DATA = Kind(LifeData, life_data, heavy=True, small=lambda data: data.size <= _MOST_QUICK)
