"""One attempt at a module's diagram: one variable order, and a fixed number of nodes."""

from collections.abc import Sequence
from typing import Any

from oxidd.bcdd import BCDDManager

from reliability.calc.boolean.diagram import Diagram, flatten
from reliability.calc.boolean.graph import Op
from reliability.calc.boolean.native import new_manager
from reliability.calc.boolean.orders import Part
from reliability.calc.boolean.product import conjunction, negated
from reliability.calc.budget import Budget

# Beyond this product of their sizes, two operands go to NumPy without a trial in OxiDD.
_LARGE = 4 * 10**9
_GROWTH = 2
_PRODUCT_OVERHEAD = 20_000
_MOST_FLAT_INPUTS = 6
_MOST_PAIRS = 20_000_000
_SMALL_MANAGER = 2**16
_WIDEST_CROWN = 200
_LARGEST_CROWN = 16


class Attempt:
    def __init__(self, part: Part, order: list[int], capacity: int, budget: Budget) -> None:
        self.part, self.order, self.capacity, self.budget = part, order, capacity, budget
        self.gates_done = 0

    def run(self, outputs: Sequence[int], flipped: Sequence[int]) -> Diagram:
        """Raises DDMemoryError or `TooLarge` when the nodes run out."""
        graph, manager = self.part.graph, new_manager(BCDDManager, self.capacity, len(self.order))
        self.terminals = manager.false(), manager.true()
        built = {
            node: manager.not_var(level) if flipped[node] else manager.var(level)
            for level, node in enumerate(self.order)
        }
        crown = self._crown() if len(outputs) == 1 and self.capacity > _SMALL_MANAGER else set()
        uses = self.part.uses.copy()
        uses.update(outputs)
        for gate in self.part.gates:
            inputs = [_signed(built[literal >> 1], literal & 1) for literal in graph.inputs[gate]]
            for child in self.part.children[gate]:
                uses[child] -= 1
                if not uses[child]:
                    del built[child]
            built[gate] = self._all_of(inputs) if gate in crown else self._gate(gate, inputs)
            self.gates_done += 1
        roots = [_signed(built[output], flipped[output]) for output in outputs]
        return roots[0] if isinstance(roots[0], Diagram) else flatten(roots, self.terminals, self.budget)

    def _crown(self) -> set[int]:
        """The AND gates nearest the root that nothing else uses, whose results OxiDD will not need again."""
        part, crown = self.part, list[int]()
        queue = [part.gates[-1]]
        for gate in queue:
            if (
                part.graph.ops[gate] == Op.AND
                and len(part.children[gate]) <= _WIDEST_CROWN
                and len(crown) < _LARGEST_CROWN
            ):
                crown.append(gate)
                queue += [one for one in part.children[gate] if one in part.children and part.uses[one] == 1]
        return set(crown)

    def _gate(self, gate: int, inputs: list[Any]) -> Any:
        op, k = self.part.graph.ops[gate], self.part.graph.thresholds[gate]
        if op == Op.TABLE:
            table, nodes = self.part.graph.tables[k - 1], list(self.terminals)
            for variable, high, low in table.nodes():
                self.budget.spend(3)
                nodes.append(inputs[variable].ite(nodes[high], nodes[low]))
            return nodes[table.roots[0]]
        # Deepest first, so that each step adds to the top of what is there.
        inputs.sort(key=lambda function: -(function.node_level() or 0))
        if op != Op.AT_LEAST:
            result = inputs[0]
            for function in inputs[1:]:
                self.budget.spend(3)
                result = result ^ function if op == Op.XOR else result & function
            return result
        counts = [self.terminals[1]] + [self.terminals[0]] * k
        for done, function in enumerate(inputs):
            for j in range(min(k, done + 1), max(0, k - len(inputs) + done), -1):
                self.budget.spend(3)
                counts[j] = function.ite(counts[j - 1], counts[j])
        return counts[k]

    def _all_of(self, inputs: list[Any]) -> Any:
        """OxiDD joins the inputs, smallest first, until a result is large."""
        flat = [one for one in inputs if isinstance(one, Diagram)]
        native = sorted(
            (one for one in inputs if not isinstance(one, Diagram)), key=lambda one: one.node_count()
        )
        while len(native) > 1:
            self.budget.spend(3)
            # Near the end, a result far larger than its operands is cheaper to make again than to read.
            last = len(native) <= _MOST_FLAT_INPUTS
            left, right = (one.node_count() if last else 0 for one in native[:2])
            if left * right > _LARGE:
                break
            joined = native[0] & native[1]
            if last and joined.node_count() > _GROWTH * (left + right) + _PRODUCT_OVERHEAD:
                break
            native[:2] = [joined]
        if not flat and len(native) == 1:
            return native[0]
        flat += [flatten([one], self.terminals, self.budget) for one in native]
        result, *others = sorted(flat, key=len)
        for other in others:
            result = conjunction(
                result, other, len(self.order), min(2 * self.capacity, _MOST_PAIRS), self.budget
            )
        return result


def _signed(function: Any, negate: int) -> Any:
    if not negate:
        return function
    return negated(function) if isinstance(function, Diagram) else ~function
