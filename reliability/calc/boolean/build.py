"""Builds the binary decision diagram of one module."""

from collections.abc import Sequence

from oxidd.bcdd import BCDDManager
from oxidd.util import DDMemoryError

from reliability.calc.boolean.diagram import Diagram, flatten
from reliability.calc.boolean.graph import Op
from reliability.calc.boolean.native import new_manager, with_stack
from reliability.calc.boolean.orders import Part, candidates
from reliability.calc.budget import Budget, TooLarge


def build(
    part: Part, roots: Sequence[int], flipped: Sequence[int], budget: Budget
) -> tuple[list[int], Diagram]:
    orders = list(candidates(part))
    capacity = 2**13
    while True:
        capacity = min(capacity, budget.nodes)
        for order in orders:
            try:
                return order, with_stack(
                    len(order), lambda: _attempt(part, order, roots, flipped, capacity, budget)
                )
            except DDMemoryError:
                pass
        if capacity == budget.nodes:
            raise TooLarge
        capacity *= 4


def _attempt(
    part: Part, order: list[int], roots: Sequence[int], flipped: Sequence[int], capacity: int, budget: Budget
) -> Diagram:
    graph = part.graph
    manager = new_manager(BCDDManager, capacity, len(order))
    built = {
        node: manager.not_var(level) if flipped[node] else manager.var(level)
        for level, node in enumerate(order)
    }
    for gate in part.gates:
        budget.spend(10)
        inputs = [
            ~built[literal >> 1] if literal & 1 else built[literal >> 1] for literal in graph.inputs[gate]
        ]
        inputs.sort(key=lambda function: -(function.node_level() or 0))
        if graph.ops[gate] == Op.AT_LEAST:
            k = graph.thresholds[gate]
            counts = [manager.true()] + [manager.false()] * k
            for function in inputs:
                for j in range(k, 0, -1):
                    counts[j] = function.ite(counts[j - 1], counts[j])
            result = counts[k]
        else:
            result = inputs[0]
            for function in inputs[1:]:
                result = result ^ function if graph.ops[gate] == Op.XOR else result & function
        built[gate] = result
    functions = [~built[root >> 1] if root & 1 else built[root >> 1] for root in roots]
    return flatten(functions, (manager.false(), manager.true()), budget)
