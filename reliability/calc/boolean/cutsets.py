"""Minimal cut sets, held as a zero-suppressed diagram per module and counted without listing them.

For a monotone f, cuts(f) = node(x, cuts(f₁) − cuts(f₀), cuts(f₀)). Any other f is first replaced by the
least monotone function above it, so its sets are the smallest that make f true when all else is false.
"""

import heapq
import itertools
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from oxidd.bcdd import BCDDManager
from oxidd.zbdd import ZBDDManager

from reliability.calc.arrays import Array
from reliability.calc.boolean.diagram import Diagram, flatten
from reliability.calc.boolean.native import growing
from reliability.calc.boolean.solution import Module, Solution
from reliability.calc.budget import Budget, TooLarge

# Stands for −ln 0, so that sets with an impossible event still come in a definite order.
_IMPOSSIBLE = 1e4
# In bytes: one node's counts by order, and those of a whole family.
_LONGEST_POLYNOMIAL = 250_000
_ALL_POLYNOMIALS = 1_000_000_000

Link = tuple[Any, "Link"] | None


@dataclass(frozen=True)
class CutSets:
    solution: Solution
    # By module node. Empty when the root is true with no variable set: its one cut set is the empty one.
    families: dict[int, tuple[list[int], Diagram]]

    @property
    def always(self) -> bool:
        return bool(self.solution.inverted(self.solution.root))

    def count(self, budget: Budget) -> int:
        return 1 if self.always else self._polynomial(0, budget)

    def by_order(self, total: int, budget: Budget) -> dict[int, int]:
        """In a base above the total, the counts by order are the digits of one long number."""
        if self.always or not total:
            return {0: 1} if total else {}
        width, root = total.bit_length() // 8 + 1, self.solution.root >> 1
        ones = np.ones(self.solution.graph.variables)
        shortest, longest = int(self._cheapest(ones)[0][root]), -int(self._cheapest(-ones)[0][root])
        size = width * (longest - shortest + 1)
        largest = max((len(family) for _leaves, family in self.families.values()), default=0)
        if size > _LONGEST_POLYNOMIAL or size * largest > _ALL_POLYNOMIALS:
            raise TooLarge
        digits = self._polynomial(8 * width, budget).to_bytes(size, "little")
        counts = (int.from_bytes(digits[at : at + width], "little") for at in range(0, size, width))
        return {order: count for order, count in enumerate(counts, shortest) if count}

    def _polynomial(self, bits: int, budget: Budget) -> int:
        """Σ 2^(bits·excess) over the sets, where the excess is a set's order over the least."""
        totals = {0: 0}
        least, below = self._cheapest(np.ones(self.solution.graph.variables)) if bits else (np.zeros(0), {})
        for node, (leaves, family) in self.families.items():
            values = np.zeros(len(family), object)
            values[1] = 1
            for variable, start, end in family.levels:
                budget.spend(10 + (end - start) / 10)
                children = np.array([family.high[start:end], family.low[start:end]])
                terms = values[children]
                terms[0] *= totals.pop(leaves[variable], 1)
                if bits:
                    orders = below[node][children] + np.array([[least[leaves[variable]]], [0]])
                    possible = orders < np.inf
                    excess = np.subtract(
                        orders, below[node][start:end], np.zeros_like(orders), where=possible
                    )
                    terms <<= (bits * excess.astype(np.int64)).astype(object)
                values[start:end] = terms[0] + terms[1]
            totals[node] = values[family.roots[0]]
        return totals.get(self.solution.root >> 1, 1)

    def most_probable(self, q: Array, limit: int, budget: Budget, room: float = np.inf) -> list[list[int]]:
        """Best-first search: follow the best completion, and queue each turning that was not taken.

        The list also ends once its sets have `room` members between them.
        """
        if self.always:
            return [[]]
        with np.errstate(divide="ignore"):
            best, below = self._cheapest(np.minimum(-np.log(q), _IMPOSSIBLE))
        root, ticket = self.solution.root >> 1, itertools.count(-1, -1)
        found: list[list[int]] = []
        # Still to be expanded: (graph node, -1) for a whole leaf, or (module, node of its family).
        queue: list[tuple[float, int, Link, Link]] = [(0.0, 0, ((root, -1), None), None)]
        levels = {node: family.variable_of(len(leaves)) for node, (leaves, family) in self.families.items()}
        while queue and len(found) < limit and room > 0 and best[root] < np.inf:
            cost, _ticket, pending, chosen = heapq.heappop(queue)
            steps = 0
            while pending:
                steps += 1
                (node, at), pending = pending
                if node not in self.families:
                    chosen = node - 1, chosen
                    continue
                leaves, family = self.families[node]
                at = family.roots[0] if at < 0 else at
                if at == 1:
                    continue
                leaf, high, low = leaves[levels[node][at]], family.high[at], family.low[at]
                taken = float(best[leaf] + below[node][high]), ((leaf, -1), ((node, high), pending))
                passed = float(below[node][low]), ((node, low), pending)
                (better, pending), (worse, other) = (
                    (taken, passed) if taken[0] <= passed[0] else (passed, taken)
                )
                if worse < np.inf:
                    heapq.heappush(queue, (cost + worse - better, next(ticket), other, chosen))
            budget.spend(2 * steps)
            found.append(_unlinked(chosen))
            room -= len(found[-1])
            if len(queue) > 10 * limit + 10_000:
                queue = heapq.nsmallest(limit, queue)
        return found

    def _cheapest(self, costs: Array) -> tuple[Array, dict[int, Array]]:
        """The least total cost of a set: for each graph node, and for each node of each family."""
        best = np.full(len(self.solution.flipped), np.inf)
        best[1 : len(costs) + 1] = costs
        below = {}
        for node, (leaves, family) in self.families.items():
            values = below[node] = np.zeros(len(family))
            values[0] = np.inf
            for variable, start, end in family.levels:
                taken = best[leaves[variable]] + values[family.high[start:end]]
                values[start:end] = np.minimum(taken, values[family.low[start:end]])
            best[node] = values[family.roots[0]]
        return best, below


def _unlinked(link: Link) -> list[int]:
    items = []
    while link:
        item, link = link
        items.append(item)
    return items


def cut_sets(solution: Solution, budget: Budget) -> CutSets:
    if solution.inverted(solution.root):
        return CutSets(solution, {})
    monotone = solution.graph.is_monotone(solution.root)
    families = {
        module.node: (module.leaves, _family(module, monotone, budget)) for module in solution.modules
    }
    return CutSets(solution, families)


def _family(module: Module, monotone: bool, budget: Budget) -> Diagram:
    diagram, variables = module.diagram, len(module.leaves)
    if module.plain:  # A plain AND or OR has the same shape in both kinds of diagram.
        return diagram
    if not monotone:
        diagram = growing(
            BCDDManager, variables, 16 * len(diagram), budget, partial(_monotone, diagram, budget)
        )
    return growing(ZBDDManager, variables, 16 * len(diagram), budget, partial(_minimal, diagram, budget))


def upward_closures(diagram: Diagram, budget: Budget, manager: Any) -> list[Any]:
    """For each node, the function that is true on every superset of one of its sets."""
    closed = [manager.false(), manager.true()]
    for variable, high, low in diagram.nodes():
        budget.spend(4)
        closed.append(manager.var(variable).ite(closed[high] | closed[low], closed[low]))
    return closed


def _monotone(diagram: Diagram, budget: Budget, manager: Any) -> Diagram:
    closed = upward_closures(diagram, budget, manager)
    return flatten([closed[diagram.roots[-1]]], (closed[0], closed[1]), budget)


def _minimal(diagram: Diagram, budget: Budget, manager: Any) -> Diagram:
    cuts = [manager.empty(), manager.base()]
    for variable, start, end in diagram.levels:
        budget.spend(3 * (end - start))
        node = manager.singleton(variable).make_node
        children = zip(diagram.high[start:end].tolist(), diagram.low[start:end].tolist(), strict=True)
        cuts += [node(cuts[high] - cuts[low], cuts[low]) for high, low in children]
    return flatten([cuts[diagram.roots[-1]]], (cuts[0], cuts[1]), budget)
