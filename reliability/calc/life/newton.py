"""The maximum of a smooth log-likelihood of one or two parameters, by Newton's method.

Derivatives are central differences along a basis that each step rescales to one standard error, so neither
the unit of time nor a narrow ridge harms them. At the maximum that basis times its transpose is the inverse
of the observed information, that is the covariance of the estimates.
"""

from collections.abc import Callable
from itertools import combinations

import numpy as np

from reliability.calc.arrays import Array

_MOST_STEPS = 120
_CLOSE = 1e-5  # standard errors; the step that is still taken squares it


class NoFit(Exception):
    """The data give this law no estimate. The argument is a key of `figures.REASONS`."""


def _derivatives(
    function: Callable[[Array], float], point: Array, value: float, basis: Array, width: float
) -> tuple[Array, Array]:
    moves = basis.T * width
    ahead, behind = (np.array([function(point + sign * move) for move in moves]) for sign in (1, -1))
    bends = ahead + behind - 2 * value
    hessian = np.diag(bends)
    for i, j in combinations(range(len(point)), 2):
        both = function(point + moves[i] + moves[j]) + function(point - moves[i] - moves[j]) - 2 * value
        hessian[i, j] = hessian[j, i] = (both - bends[i] - bends[j]) / 2
    return (ahead - behind) / (2 * width), hessian / width**2


def maximise(
    function: Callable[[Array], float],
    start: Array,
    scales: Array,
    failures: int,
    lost: Callable[[Array], bool],
) -> tuple[Array, float, Array]:
    """The maximum's place, its value and the basis. `scales` are rough standard errors from one failure.

    The search ends without a result at a point that is `lost`.
    """
    root = np.sqrt(failures)
    point, value, basis = start, function(start), np.diag(scales / root)
    for taken in range(_MOST_STEPS):
        # Rounding noise grows with the sample, while the third derivatives fall. A search that drags on
        # is on a sharply curved ridge, where only narrower differences settle.
        width = 3e-4 * root / 8 ** (3 * taken // _MOST_STEPS)
        slope, hessian = _derivatives(function, point, value, basis, width)
        if not np.isfinite(hessian).all() or lost(point):
            break
        curvatures, axes = np.linalg.eigh(-hessian)
        turn = axes / np.sqrt(np.maximum(np.abs(curvatures), 1e-2))
        basis, step = basis @ turn, turn.T @ slope
        length = float(np.linalg.norm(step))
        if length < _CLOSE * root and np.abs(curvatures - 1).max() < 0.01:
            return point + basis @ step, value, basis
        step *= min(1, 3 * root / max(length, 1e-300))
        for _halving in range(30):
            # Next to the maximum the gain is below the noise, and the step is taken on trust.
            if (better := function(point + basis @ step)) >= value or (length < 1e-2 and np.isfinite(better)):
                point, value = point + basis @ step, better
                break
            step /= 2
        else:
            break
    raise NoFit("no_maximum")
