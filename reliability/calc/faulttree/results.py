"""Turns what the engine found into the keys of a result."""

import math
from contextlib import suppress

import numpy as np

from core.calc.documents import Result
from reliability.calc.arrays import Array
from reliability.calc.boolean.approximate import CONFIDENCE, Approximation
from reliability.calc.boolean.cutsets import CutSets
from reliability.calc.budget import Budget, TooLarge

LIST_ALL_UP_TO = 1000
# Python declines to print an integer of more than 4,300 digits.
_MOST_BITS = 14_000
_PERCENTILES = (1, 5, 25, 50, 75, 95, 99)
_BINS = 30


def approximation(found: Approximation) -> Result:
    estimate, lower, upper = found.interval()
    return {
        "exact": False,
        "probability": None,
        "complement": None,
        "bounds": {"lower": found.lower, "upper": found.upper},
        "estimate": {
            # With no hit the sample says only how large the probability can be.
            "probability": estimate if found.hits else None,
            "lower": lower,
            "upper": upper,
            "confidence": CONFIDENCE,
            "samples": found.samples,
            "hits": found.hits,
        },
    }


def cut_sets(cuts: CutSets, names: list[str], q: Array, limit: int, budget: Budget) -> Result:
    if (count := cuts.count(budget)).bit_length() > _MOST_BITS:
        raise TooLarge
    listed = [
        (math.prod(sorted(q[members].tolist()), start=1.0), sorted(names[at] for at in members))
        for members in cuts.most_probable(q, count if count <= LIST_ALL_UP_TO else limit, budget)
    ]
    listed.sort(key=lambda item: (-item[0], len(item[1]), item[1]))
    orders = None
    with suppress(TooLarge):
        orders = {str(order): number for order, number in cuts.by_order(count, budget).items()}
    return {
        "cut_set_count": count,
        "cut_sets_by_order": orders,
        "minimal_cuts": [members for _chance, members in listed],
        "cut_set_probabilities": [chance for chance, _members in listed],
        "cut_sets_complete": len(listed) == count,
    }


def measures(top: float, q: float, certain: float, impossible: float, birnbaum: float) -> Result:
    # Adding zero turns −0.0 into 0.0.
    return {
        "birnbaum": birnbaum + 0.0,
        "criticality": birnbaum * q / top + 0.0 if top else None,
        "fussell_vesely": None,
        "raw": _ratio(certain, top),
        "rrw": _ratio(top, impossible),
    }


def _ratio(above: float, below: float) -> float | None:
    return above / below if below else math.inf if above else None


def uncertainty(values: Array, seed: int) -> Result:
    # Squares of tiny probabilities would underflow.
    scale = float(values.max()) or 1.0
    sd = float((values / scale).std(ddof=1)) * scale
    percentiles = np.percentile(values, _PERCENTILES).tolist()
    return {
        "samples": len(values),
        "seed": seed,
        "mean": float(values.mean()),
        "sd": sd,
        "standard_error": sd / math.sqrt(len(values)),
        "percentiles": dict(zip(map(str, _PERCENTILES), percentiles, strict=True)),
        "histogram": _histogram(values),
    }


def _histogram(values: Array) -> Result:
    low, high = float(values.min()), float(values.max())
    if high - low <= 1e-12 * high:
        return {"scale": "linear", "edges": [low, high], "counts": [len(values)]}
    logarithmic = 0 < 30 * low < high
    edges = np.geomspace(low, high, _BINS + 1) if logarithmic else np.linspace(low, high, _BINS + 1)
    counts = np.histogram(values, edges)[0]
    return {"scale": "log" if logarithmic else "linear", "edges": edges.tolist(), "counts": counts.tolist()}
