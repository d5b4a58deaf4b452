"""Minimal paths and cuts: counted in zero-suppressed diagrams, and listed up to a limit.

The bounds of Esary and Proschan, ∏cuts (1 − ∏q) ≤ P ≤ 1 − ∏paths (1 − ∏p), need every set, so each is given
only when its list is complete.
"""

import math

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.boolean.cutsets import cut_sets
from reliability.calc.boolean.solution import Solution
from reliability.calc.budget import Budget, TooLarge

# Of a longer family only the most probable sets are listed, and fewer if each is long.
_SAMPLE = 100
_NAMES_IN_SAMPLE = 10_000
_MOST_NAMES = 500_000
# Python declines to print an integer of more than 4,300 digits.
_MOST_BITS = 14_000


def minimal_sets(
    solution: Solution, chance: Array, limit: int, budget: Budget
) -> tuple[int, list[list[int]]]:
    """How many sets there are, and the listed ones, most probable first."""
    family = cut_sets(solution, budget)
    if (count := family.count(budget)).bit_length() > _MOST_BITS:
        raise TooLarge
    wanted, room = (count, _MOST_NAMES) if count <= limit else (min(limit, _SAMPLE), _NAMES_IN_SAMPLE)
    listed = [sorted(members) for members in family.most_probable(chance, wanted, budget, room)]
    return count, sorted(listed, key=lambda members: (-product(chance, members), len(members), members))


def product(chance: Array, members: list[int]) -> float:
    return math.prod(sorted(chance[members].tolist()))


def log_none(sets: list[list[int]], occurs: Array, fails_to: Array) -> Array:
    """ln ∏sets (1 − ∏ occurs), for each column."""
    with np.errstate(divide="ignore"):
        logs = np.where(occurs < 0.5, np.log(occurs), np.log1p(-fails_to))
        whole = np.array([logs[members].sum(axis=0) for members in sets])
        return np.where(whole < -1, np.log1p(-np.exp(whole)), np.log(-np.expm1(whole))).sum(axis=0)
