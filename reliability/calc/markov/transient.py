"""State probabilities over time, p(t) = p(0)·exp(Qt), from sums of positive terms only.

With Λ above every state's total rate, B = I + Q/Λ has no negative entry and exp(Qh) ∝ Σ (Λh)ᵏ·Bᵏ/k!.
That series gives one short step, and squaring doubles it, so a stiff chain costs log₂(Λt) matrix products
and not Λt steps. Rows are rescaled to a sum of 1 after each product; otherwise rounding would act as a leak
and double every time. A time is the steps of its binary digits and a remainder, summed on vectors alone.

Probabilities down to about 1e-250 keep their relative precision; below 1e-300 they are zero.
"""

import math
from typing import Any

import numpy as np

from core.calc import progress
from reliability.calc.arrays import Array
from reliability.calc.markov.chain import reachable

# The shortest step that is used holds at most 32 jumps and is itself made of 2⁷ parts. Even the longest path
# that a float can tell from zero then hardly ever puts more jumps into one part than the series has terms.
_JUMPS, _HALVINGS, _TERMS = 32, 7, 24
_FLOOR = 1e-300
# So many columns at a time stay in the processor's cache.
_BAND = 32


def probabilities(rates: Array, start: Array, times: Array, stage: tuple[float, float] = (0, 1)) -> Array:
    """A row for each time. `stage` is the part of the whole calculation that this one reports.

    >>> f"{probabilities(np.array([[0, 1e-20], [0, 0]]), np.array([1.0, 0]), np.array([2.0]))[0, 1]:.6g}"
    '2e-20'
    """
    from scipy.sparse import csr_array

    found = np.tile(start, (len(times), 1))
    live = reachable(rates, start > 0)
    rates = rates[np.ix_(live, live)]
    leaving = rates.sum(axis=1)
    if not len(times) or not leaving.any():
        return found
    # A power of two makes Λt exact, and the margin keeps the diagonal of B clear of cancellation.
    pace = 2.0 ** math.ceil(math.log2(1.25 * leaving.max()))
    jump: Any = (rates / pace + np.diag(1 - leaving / pace)).T
    if np.count_nonzero(jump) < jump.size / 10:
        jump = csr_array(jump)
    steps, rest = np.divmod(times * pace, _JUMPS)
    now = _series(jump, found[:, live].T, rest)
    if steps.any():
        step = _series(jump, np.eye(len(live)), _JUMPS / 2**_HALVINGS, _TERMS)
        for _halving in range(_HALVINGS - 1):
            step = _rescaled(step @ step)
        digits = int(steps.max()).bit_length()
        for digit in range(digits):
            progress.report(stage[0] + (stage[1] - stage[0]) * digit / digits)
            step = _rescaled(step @ step)
            steps, odd = np.divmod(steps, 2)
            now[:, odd > 0] = _rescaled(step @ now[:, odd > 0])
    found[:, live] = now.T
    return found


def _series(jump: Any, columns: Array, jumps: Array | float, terms: int = 1000) -> Array:
    """Each column after its mean number of `jumps`."""
    if columns.shape[1] > _BAND:
        each = np.broadcast_to(jumps, columns.shape[1])
        bands = (slice(at, at + _BAND) for at in range(0, columns.shape[1], _BAND))
        return np.hstack([_series(jump, columns[:, band], each[band], terms) for band in bands])
    term, total = columns, columns.copy()
    for count in range(1, terms + 1):
        term = jump @ term
        term *= jumps / count
        total += term
        if count % 8 == 0 and np.all(term <= 1e-18 * total + _FLOOR):
            break
    return _rescaled(total)


def _rescaled(columns: Array) -> Array:
    columns /= columns.sum(axis=0)
    # Subnormal numbers slow a matrix product many times over.
    columns[columns < _FLOOR] = 0
    return columns
