"""Common-cause groups: a member fails alone, or together with some of the others.

Each such combination of k of the n members is an independent event with a share of the member's Q:
beta factor, 1 − β alone and β for all; multiple Greek letters, ρ₂…ρₖ(1 − ρₖ₊₁)/C(n−1, k−1); alpha factor,
k·αₖ/(C(n−1, k−1)·Σ i·αᵢ), for tests that are not staggered; phi factor, φₖ.
"""

from itertools import combinations
from math import comb

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.faulttree.document import CommonCause


def causes(name: str, group: CommonCause) -> dict[str, tuple[str, ...]]:
    """The events that fail several members at once, and whom each fails."""
    size = len(group.members)
    sizes = () if group.model == "beta-factor" else range(2, size)
    some = {f"{name} [{', '.join(hit)}]": hit for k in sizes for hit in combinations(group.members, k)}
    return some | {name: tuple(group.members)}


def shares(group: CommonCause, factors: list[Array]) -> dict[int, Array]:
    """The share of Q for one combination of k members, by k."""
    size = len(group.members)
    if group.model == "beta-factor":
        return {1: 1 - factors[0], size: factors[0]}
    if group.model == "phi-factor":
        return dict(enumerate(factors, 1))
    if group.model == "alpha-factor":
        total = sum(k * alpha for k, alpha in enumerate(factors, 1))
        return {k: k * alpha / (comb(size - 1, k - 1) * total) for k, alpha in enumerate(factors, 1)}
    found, reached = {}, np.asarray(1.0)
    for k, further in enumerate([*factors, np.asarray(0.0)], 1):
        found[k] = reached * (1 - further) / comb(size - 1, k - 1)
        reached = reached * further
    return found
