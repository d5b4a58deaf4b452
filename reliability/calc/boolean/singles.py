"""Single points of failure, found by trying each variable alone, many at once as bits of an integer."""

from collections.abc import Sequence
from functools import reduce
from operator import and_, xor
from typing import TypeVar

from reliability.calc.arrays import Array
from reliability.calc.boolean.graph import Graph, Op
from reliability.calc.budget import Budget

Bits = TypeVar("Bits", int, Array)
_AT_ONCE = 8192


def gate_bits(graph: Graph, node: int, inputs: Sequence[Bits]) -> Bits:
    """One gate on bit vectors."""
    if graph.ops[node] != Op.AT_LEAST:
        return reduce(xor if graph.ops[node] == Op.XOR else and_, inputs)
    k, none = graph.thresholds[node], inputs[0] ^ inputs[0]
    counts = [~none] + [none] * k
    for done, bits in enumerate(inputs):
        for j in range(min(k, done + 1), max(0, k - len(inputs) + done), -1):
            counts[j] = counts[j] | (counts[j - 1] & bits)
    return counts[k]


def single_points(graph: Graph, root: int, budget: Budget) -> list[int]:
    """The variables that make the root true on their own, if it is false without them."""
    if graph.at_rest()[root >> 1] ^ (root & 1):
        return []
    gates = [node for node in graph.below([root >> 1]) if graph.inputs[node]]
    found = []
    for start in range(0, graph.variables, _AT_ONCE):
        tried = range(start, min(start + _AT_ONCE, graph.variables))
        values = [0] * len(graph.ops)
        for variable in tried:
            values[variable + 1] = 1 << (variable - start)
        for node in gates:
            budget.spend(len(graph.inputs[node]) * (1 + graph.thresholds[node]) / 4)
            inputs = [~values[one >> 1] if one & 1 else values[one >> 1] for one in graph.inputs[node]]
            values[node] = gate_bits(graph, node, inputs)
        top = ~values[root >> 1] if root & 1 else values[root >> 1]
        found += [variable for variable in tried if top >> (variable - start) & 1]
    return found
