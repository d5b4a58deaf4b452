"""A decision diagram flattened into arrays, to be evaluated level by level.

P(node) = q·P(high) + p·P(low), and the same for 1 − P: sums of products, so nothing cancels.
"""

import itertools
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.budget import Budget, TooLarge

# Flattening takes about 200 bytes a node while it runs.
_MOST_FLATTENED = 6_000_000


@dataclass(frozen=True)
class Diagram:
    """Nodes 0 and 1 are the terminals. Children come before their parents.

    Each of `levels`, bottom first, is (variable, first node, end); variable 0 is nearest the root.
    """

    high: Array
    low: Array
    levels: list[tuple[int, int, int]]
    roots: list[int]

    def __len__(self) -> int:
        return len(self.high)

    def nodes(self) -> Iterator[tuple[int, int, int]]:
        """The variable, high child and low child of each inner node, in order."""
        for variable, start, end in self.levels:
            for high, low in zip(self.high[start:end].tolist(), self.low[start:end].tolist(), strict=True):
                yield variable, high, low

    def variable_of(self, variables: int) -> Array:
        """Each node's variable; the terminals get `variables`, one past the last."""
        found = np.full(len(self), variables, np.min_scalar_type(variables))
        for variable, start, end in self.levels:
            found[start:end] = variable
        return found

    def evaluate(self, chances: Array) -> Array:
        """From (variables, 2, columns) to (nodes, 2, columns): the chance of true, then of false."""
        values = np.zeros((len(self), *chances.shape[1:]), chances.dtype)
        values[1, 0] = values[0, 1] = 1
        for variable, start, end in self.levels:
            q, p = chances[variable]
            high, low = values.take(self.high[start:end], axis=0), values.take(self.low[start:end], axis=0)
            values[start:end] = q * high + p * low
        return values


def flatten(roots: Sequence[Any], terminals: tuple[Any, Any], budget: Budget) -> Diagram:
    """Read OxiDD functions, binary or zero-suppressed, whose variables are numbered by level."""
    # Looking a function up numbers it if it is new. The loops stay in C, as this is the engine's hot spot.
    number: defaultdict[Any, int] = defaultdict(itertools.count().__next__)
    places = [number[function] for function in (*terminals, *roots)][2:]
    variables, children = [2**30, 2**30], [0, 0, 1, 1]
    kind = type(terminals[0])
    while fresh := len(number) - len(variables):
        budget.spend(2 * fresh)
        if len(number) > _MOST_FLATTENED:
            raise TooLarge
        layer = list(itertools.islice(reversed(number), fresh))[::-1]
        variables += map(kind.node_level, layer)
        children += map(number.__getitem__, itertools.chain.from_iterable(map(kind.cofactors, layer)))
    level = np.array(variables)
    order = np.argsort(-level, kind="stable")
    rank = np.empty_like(order)
    rank[order] = np.arange(len(order))
    high, low = rank[np.array(children).reshape(-1, 2)[order]].T.copy()
    level = level[order]
    edges = [*(np.flatnonzero(np.diff(level)) + 1).tolist(), len(level)]
    levels = list(zip(level[edges[:-1]].tolist(), edges, edges[1:], strict=False))
    return Diagram(high, low, levels, rank[places].tolist())


def counter(negated: Sequence[int], k: int, inverted: int) -> Diagram:
    """One gate over all its variables, some `negated`: at least k are true, or an odd number if k is 0.

    Most modules are this simple, and writing their nodes down is quicker than starting a manager.
    """
    high, low, levels = [0, 1], [0, 1], []
    no, yes = inverted, 1 ^ inverted
    # The node to go to, by how many true inputs are still needed.
    below = {0: yes, 1: no}
    for variable in reversed(range(len(negated))):
        if k:
            needs = range(max(1, k - variable), min(k, len(negated) - variable) + 1)
        else:
            needs = range(0 if variable else 1, 2)
        start, here = len(high), {0: yes}
        for need in needs:
            true, false = below.get(abs(need - 1), no), below.get(need, no)
            here[need] = len(high)
            high.append(false if negated[variable] else true)
            low.append(true if negated[variable] else false)
        levels.append((variable, start, len(high)))
        below = here
    return Diagram(np.array(high), np.array(low), levels, [len(high) - 1])
