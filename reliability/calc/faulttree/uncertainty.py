"""Seeded Monte Carlo over the uncertain inputs. Every draw is solved exactly."""

import math

import numpy as np

from core.calc.documents import Result
from reliability.calc.arrays import Array

_PERCENTILES = (1, 5, 25, 50, 75, 95, 99)
_BINS = 30


def summary(values: Array, seed: int) -> Result:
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
