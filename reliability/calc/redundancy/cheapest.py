"""The cheapest choice of one option for each group in series whose hazards −ln P stay within an allowance.

Groups are joined one by one, and only the choices that no other beats in both cost and hazard are kept
(Kettelle's dominating sequences). For any price θ ≥ 0 of hazard, finishing a choice costs at least
Σ min(cost + θ·hazard) − θ·(the allowance left); a choice that this lifts above a known solution is dropped.
Neither step can drop an optimum, so the answer is exact. Among equal costs the most reliable wins.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.budget import TooLarge

_MOST_CHOICES = 20_000_000


class Options(NamedTuple):
    costs: Array
    hazards: Array


def cheapest(groups: Sequence[Options], allowance: float) -> list[int] | None:
    """The place of the chosen option in each group, or None if even the best ones fall short.

    >>> cheapest([Options(np.array([0, 5]), np.array([0.2, 0.04])),
    ...           Options(np.array([0, 1]), np.array([0.1, 0.01]))], 0.25)
    [0, 1]
    """
    if sum(group.hazards.min() for group in groups) > allowance:
        return None
    price, known = _price(groups, allowance)
    least = sum((group.costs + price * group.hazards).min() for group in groups) - price * allowance
    # The slack is for rounding in the bound: keeping too much costs only time.
    slack = 1e-11 * (known + price * allowance)
    # The optimum is usually just above the bound, where a search is far narrower, so the margin grows.
    margin = (known - least) / 256 + slack
    while True:
        cost, chosen = _search(groups, allowance, price, min(margin, known - least) + 2 * slack)
        if cost <= least + margin + slack or margin > known - least:
            if not chosen:
                raise TooLarge
            return chosen
        known, margin = min(known, cost), 2 * margin


def _search(
    groups: Sequence[Options], allowance: float, price: float, margin: float
) -> tuple[float, list[int]]:
    """The cheapest of the choices whose bound is within `margin` of the least, with its cost."""
    values = [group.costs + price * group.hazards for group in groups]
    worthy = [np.flatnonzero(value - value.min() <= margin) for value in values]
    costs, hazards, excess = np.zeros((3, 1))
    trail, tried = [], 0
    # Groups with no real choice go first, while there is little to carry past them.
    for at in sorted(range(len(groups)), key=lambda at: len(worthy[at])):
        options = worthy[at]
        if (tried := tried + len(costs) * len(options)) > _MOST_CHOICES:
            raise TooLarge
        costs = np.add.outer(costs, groups[at].costs[options]).ravel()
        hazards = np.add.outer(hazards, groups[at].hazards[options]).ravel()
        excess = np.add.outer(excess, values[at][options] - values[at].min()).ravel()
        kept = np.flatnonzero((hazards <= allowance) & (excess <= margin))
        kept = kept[np.lexsort((hazards[kept], costs[kept]))]
        kept = kept[hazards[kept] < np.minimum.accumulate(np.append(np.inf, hazards[kept]))[:-1]]
        costs, hazards, excess = costs[kept], hazards[kept], excess[kept]
        trail.append((at, kept // len(options), options[kept % len(options)]))
    if not len(costs):
        return np.inf, []
    chosen, place = [0] * len(groups), 0
    for at, parents, picked in reversed(trail):
        chosen[at], place = int(picked[place]), parents[place]
    return float(costs[0]), chosen


def _price(groups: Sequence[Options], allowance: float) -> tuple[float, float]:
    """The lowest price of hazard at which each group's own best buy meets the allowance, and that cost."""
    known = sum(float(group.costs[group.hazards.argmin()]) for group in groups)
    low, high, price = -60.0, 200.0, 0.0
    for _halving in range(40):
        middle = (low + high) / 2
        picks = [(group, (group.costs + 2**middle * group.hazards).argmin()) for group in groups]
        if sum(group.hazards[pick] for group, pick in picks) <= allowance:
            high, price = middle, 2**middle
            known = min(known, sum(float(group.costs[pick]) for group, pick in picks))
        else:
            low = middle
    return price, known
