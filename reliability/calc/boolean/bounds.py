"""Sure bounds on a formula's probability, passed up from its leaves.

For an AND: the product over inputs that share no variable is an upper bound. The product over all is a lower
bound if they all rise, or all fall, with the variables (the Harris inequality); otherwise the lower bound is
1 − Σ(1 − P) (Fréchet's). The bounds are always valid, and may be wide.
"""

import math
from dataclasses import dataclass

from reliability.calc.boolean.graph import Graph, Op

_MIXED = 0
_ROUNDING = 1e-9


@dataclass(frozen=True, slots=True)
class Range:
    # The least and the greatest chance, each with its complement.
    least: tuple[float, float]
    most: tuple[float, float]
    support: int
    trend: int

    def __invert__(self) -> "Range":
        return Range(self.most[::-1], self.least[::-1], self.support, -self.trend)


def bounds(
    graph: Graph, root: int, gates: list[int], leaves: dict[int, tuple[float, float]]
) -> tuple[float, float]:
    at_rest = graph.at_rest()
    # Leaves may share a bit of the support: that keeps it short, and can only widen the bounds.
    ranges = {
        node: Range(chance, chance, 1 << at % 8192, -1 if at_rest[node] else 1)
        for at, (node, chance) in enumerate(leaves.items())
    }
    for node in gates:
        inputs = [~ranges[one >> 1] if one & 1 else ranges[one >> 1] for one in graph.inputs[node]]
        if graph.ops[node] == Op.AND:
            ranges[node] = _all(inputs)
        elif graph.ops[node] == Op.XOR:
            odd = inputs[0]
            for one in inputs[1:]:
                odd = _all([~_all([odd, one]), ~_all([~odd, ~one])])
            ranges[node] = odd
        else:
            ranges[node] = _at_least(graph.thresholds[node], inputs)
    top = ~ranges[root >> 1] if root & 1 else ranges[root >> 1]
    return top.least[0] * (1 - _ROUNDING), min(top.most[0] * (1 + _ROUNDING), 1)


def _product(chances: list[tuple[float, float]]) -> tuple[float, float]:
    true, false = 1.0, 0.0
    for q, p in chances:
        true, false = true * q, false + true * p
    return true, min(false, 1)


def _all(inputs: list[Range]) -> Range:
    support, apart, taken = 0, [], 0
    for one in sorted(inputs, key=lambda one: (one.most[0], -one.most[1])):
        support |= one.support
        if not one.support & taken:
            taken |= one.support
            apart.append(one.most)
    trends = {one.trend for one in inputs}
    trend = trends.pop() if len(trends) == 1 else _MIXED
    if trend or len(apart) == len(inputs):
        least = _product([one.least for one in inputs])
    else:
        false = min(math.fsum(one.least[1] for one in inputs), 1)
        least = max(1 - false - _ROUNDING, 0), false
    return Range(least, _product(apart), support, trend)


def _at_least(k: int, inputs: list[Range]) -> Range:
    counts: dict[int, Range] = {}
    for done, one in enumerate(inputs):
        for j in range(min(k, done + 1), max(0, k - len(inputs) + done), -1):
            more = _all([counts[j - 1], one]) if j > 1 else one
            counts[j] = ~_all([~counts[j], ~more]) if j in counts else more
    return counts[k]
