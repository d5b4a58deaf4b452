"""What can still be said when a formula's diagram is too large: sure bounds, and a sampled estimate.

Modules that can be solved are solved, and stand as variables for the rest. The estimate is plain Monte
Carlo with the exact binomial interval, which is valid however few the hits.
"""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.boolean.bounds import bounds
from reliability.calc.boolean.graph import Graph
from reliability.calc.boolean.singles import gate_bits
from reliability.calc.boolean.solution import Solution, parts, solve_part
from reliability.calc.budget import Budget, TooLarge

CONFIDENCE = 0.99
_EASY_NODES = 200_000
_MOST_SAMPLES = 2**27
_ENOUGH_HITS = 200_000
_BITS_AT_ONCE = 2**30


@dataclass(frozen=True)
class Approximation:
    lower: float
    upper: float
    samples: int
    hits: int

    def interval(self) -> tuple[float, float, float]:
        """The estimate and its confidence limits, each kept within the sure bounds."""
        from scipy.special import betaincinv

        hits, misses, tail = self.hits, self.samples - self.hits, (1 - CONFIDENCE) / 2
        low = betaincinv(hits, misses + 1, tail) if hits else 0
        high = betaincinv(hits + 1, misses, 1 - tail) if misses else 1
        estimate, low, high = np.clip([hits / self.samples, low, high], self.lower, self.upper).tolist()
        return estimate, low, high


def approximate(graph: Graph, root: int, chances: Array, seed: int, budget: Budget) -> Approximation:
    """`chances` has one column. Some answer is given even if the budget is already spent."""
    known = _easy_modules(graph, root, chances, budget.share(0.2, _EASY_NODES))
    nodes = graph.below([root >> 1], stop=known)
    leaves = {node: known[node] for node in nodes if node in known}
    gates = [node for node in nodes if node not in known]
    lower, upper = bounds(graph, root, gates, leaves)

    random = np.random.default_rng(seed)
    batch = min(2**20, _BITS_AT_ONCE // len(nodes) // 64 * 64)
    samples = hits = 0
    with suppress(TooLarge):
        while samples < _MOST_SAMPLES and min(hits, samples - hits) < _ENOUGH_HITS:
            values = {node: _draw(random, *chance, batch) for node, chance in leaves.items()}
            for node in gates:
                inputs = [~values[one >> 1] if one & 1 else values[one >> 1] for one in graph.inputs[node]]
                values[node] = gate_bits(graph, node, inputs)
            true = int(np.bitwise_count(values[root >> 1]).sum())
            samples, hits = samples + batch, hits + (batch - true if root & 1 else true)
            budget.spend()
    return Approximation(lower, upper, samples, hits)


def _easy_modules(graph: Graph, root: int, chances: Array, budget: Budget) -> dict[int, tuple[float, float]]:
    flipped, modules, solved = graph.at_rest(), [], set(range(graph.variables + 1))
    for part in parts(graph, root >> 1):
        if solved.issuperset(part.leaves):
            with suppress(TooLarge):
                modules.append(solve_part(part, flipped, budget))
                solved.add(part.gates[-1])
    table = Solution(graph, root, modules, flipped).evaluate(chances, Budget())[:, :, 0].tolist()
    return {node: (table[node][flipped[node]], table[node][1 - flipped[node]]) for node in solved}


def _draw(random: Any, q: float, p: float, count: int) -> Array:
    """`count` bits, each set with the chance q. Only the gaps between the rarer value are drawn."""
    bits, rare = np.zeros(count, bool), min(q, p)
    at = -1.0
    while rare and at < count:
        gaps = random.standard_exponential(int(count * rare * 1.05) + 16) / -np.log1p(-max(rare, 1e-290))
        places = at + np.cumsum(np.floor(gaps) + 1)
        bits[places[: np.searchsorted(places, count)].astype(np.intp)] = True
        at = places[-1]
    packed = np.packbits(bits).view(np.uint64)
    return packed if q <= p else ~packed
