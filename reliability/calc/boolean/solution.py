"""A whole formula as a tree of modules, each with its own decision diagram.

Every module is stored with the sign that makes it false when no variable is true. It then behaves towards
its parent just like a basic event, which lets cut sets and importance compose across modules.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.boolean.build import build
from reliability.calc.boolean.diagram import Diagram, counter
from reliability.calc.boolean.graph import Graph, Op
from reliability.calc.boolean.modules import Visits
from reliability.calc.boolean.orders import Part
from reliability.calc.budget import Budget, TooLarge

_CELLS_AT_ONCE = 4_000_000


@dataclass(frozen=True)
class Module:
    """`leaves` are graph nodes, by level. `outputs` are the nodes of the diagram's roots, its own last."""

    leaves: list[int]
    outputs: list[int]
    diagram: Diagram
    # Set when the module is just one gate over its leaves: "all" or "any" of them.
    plain: str = ""

    @property
    def node(self) -> int:
        return self.outputs[-1]


@dataclass(frozen=True)
class Solution:
    """`modules` run bottom-up. Node 0 stands for FALSE, and `flipped` gives each node's stored sign."""

    graph: Graph
    root: int
    modules: list[Module]
    flipped: list[int]

    def inverted(self, literal: int) -> int:
        return (literal & 1) ^ self.flipped[literal >> 1]

    def evaluate(self, chances: Array, budget: Budget) -> Array:
        """From (variables, 2, columns) to (graph nodes, 2, columns), in the stored signs."""
        columns = chances.shape[2]
        table = np.zeros((len(self.flipped), 2, columns), chances.dtype)
        table[0, 1] = 1
        table[1 : len(chances) + 1] = chances
        for module in self.modules:
            diagram = module.diagram
            step = max(1, _CELLS_AT_ONCE // len(diagram))
            for start in range(0, columns, step):
                budget.spend(10 * len(diagram.levels) + len(diagram) * min(step, columns) / 100)
                some = slice(start, start + step)
                values = diagram.evaluate(table[module.leaves, :, some])[diagram.roots]
                # Rounding must not build up in P + (1 − P) along a chain of modules.
                table[module.outputs, :, some] = values if values.dtype == bool else normalised(values)
        return table

    def pick(self, table: Array, literal: int) -> Array:
        return table[literal >> 1, ::-1] if self.inverted(literal) else table[literal >> 1]

    def chances(self, chances: Array, budget: Budget) -> Array:
        """The chances that the root is true and false, as (2, columns)."""
        step = max(1, _CELLS_AT_ONCE // len(self.flipped))
        batches = (chances[:, :, start : start + step] for start in range(0, chances.shape[2], step))
        return np.hstack([self.pick(self.evaluate(batch, budget), self.root).copy() for batch in batches])


def normalised(values: Array) -> Array:
    return np.where(values > 0.5, 1 - values[:, ::-1], values)


def parts(graph: Graph, root: int) -> Iterator[Part]:
    """The modules below a node, bottom-up."""
    modules = Visits(graph, root).modules
    for module in sorted(modules):
        gates, leaves, stack = {module}, set(), [module]
        while stack:
            for literal in graph.inputs[stack.pop()]:
                node = literal >> 1
                if node in modules or node <= graph.variables:
                    leaves.add(node)
                elif node not in gates:
                    gates.add(node)
                    stack.append(node)
        yield Part(graph, sorted(gates), sorted(leaves))


def solve(graph: Graph, root: int, budget: Budget, inner: bool = False) -> Solution:
    """Compile the formula, or raise `TooLarge`. With `inner`, the gates within modules can be read too.

    >>> graph = Graph(2)
    >>> solution = solve(graph, graph.any_of([graph.variable(0), graph.variable(1)]), Budget())
    >>> solution.chances(np.full((2, 2, 1), 0.5), Budget()).tolist()
    [[0.75], [0.25]]
    """
    flipped = graph.at_rest()
    modules = [solve_part(part, flipped, budget, inner) for part in parts(graph, root >> 1)]
    return Solution(graph, root, modules, flipped)


def solve_part(part: Part, flipped: list[int], budget: Budget, inner: bool = False) -> Module:
    graph, node, count = part.graph, part.gates[-1], len(part.leaves)
    if len(part.gates) == 1 and len(graph.inputs[node]) == count:
        if graph.ops[node] == Op.TABLE:
            leaves = [literal >> 1 for literal in graph.inputs[node]]
            return Module(leaves, [node], graph.tables[graph.thresholds[node] - 1])
        k = count if graph.ops[node] == Op.AND else graph.thresholds[node]
        size = k * (count - k + 1) or 2 * count
        budget.spend(30 + size)
        if size > budget.nodes:
            raise TooLarge
        negated = [(literal & 1) ^ flipped[literal >> 1] for literal in graph.inputs[node]]
        plain = "" if k < count else "any" if all(negated) else "" if any(negated) else "all"
        return Module(part.leaves, [node], counter(negated, k, flipped[node]), plain)
    outputs = part.gates if inner else [node]
    order, diagram = build(part, outputs, flipped, budget)
    return Module(order, outputs, diagram)


def every_gate(graph: Graph, literals: list[int], chances: Array, budget: Budget) -> Array:
    """The chances of many literals of one graph, as (literals, 2, columns)."""
    found = np.zeros((len(graph.ops), *chances.shape[1:]))
    found[0, 1] = 1
    found[1 : len(chances) + 1] = chances
    done = set(range(graph.variables + 1))
    # One root usually covers all; a constant input can cut others off from it.
    for node in sorted({literal >> 1 for literal in literals}, reverse=True):
        if node not in done:
            budget.spend(len(graph.ops))
            solution = solve(graph, 2 * node, budget, inner=True)
            table = solution.evaluate(chances, budget)
            for output in (output for module in solution.modules for output in module.outputs):
                found[output] = solution.pick(table, 2 * output)
                done.add(output)
    rows = [found[literal >> 1, ::-1] if literal & 1 else found[literal >> 1] for literal in literals]
    return np.array(rows).reshape(len(literals), *chances.shape[1:])
