"""A structure compiled by the Boolean engine, and evaluated for many times at once.

A variable is true when its element has failed, and the root when the system has. Every module is coherent.
Modules of one shape and height are evaluated together, so thousands of pairs cost a few array operations.

The density follows from differentiating each node: Q′ = q·Q′(high) + p·Q′(low) + q′·(Q(high) − Q(low)).
"""

from collections import defaultdict
from dataclasses import replace
from itertools import accumulate
from operator import mul

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.blocks.network import failure_diagram, merged
from reliability.calc.blocks.structure import Block, Group, uses
from reliability.calc.boolean.diagram import Diagram
from reliability.calc.boolean.graph import Graph
from reliability.calc.boolean.importance import within
from reliability.calc.boolean.simplify import simplify, split_modules
from reliability.calc.boolean.solution import Module, Solution, normalised, solve
from reliability.calc.budget import Budget

_CELLS_AT_ONCE = 3_000_000


def failure(block: Block, graph: Graph, literals: dict[str, int], budget: Budget) -> int:
    """The literal that is true when the block has failed."""
    if isinstance(block, str):
        return literals[block]
    members = [failure(member, graph, literals, budget) for member in block.members]
    if isinstance(block, Group):
        return graph.at_least(len(members) - block.need + 1, members)
    links = merged(
        block.source,
        block.sink,
        zip(block.ends, members, strict=True),
        lambda *pair: graph.any_of(pair),
        lambda *pair: graph.all_of(pair),
    )
    if len(links) == 1:
        return links[0][1]
    order, diagram = failure_diagram(block.source, block.sink, [ends for ends, _link in links], budget)
    return graph.table(diagram, [links[at][1] for at in order])


class System:
    """
    >>> system = System(Group(1, ("a", "b")), Budget())
    >>> system.evaluate(np.full((2, 2, 1), 0.5), Budget()).tolist()
    [[0.25], [0.75]]
    """

    def __init__(self, block: Block, budget: Budget) -> None:
        counts = uses(block)
        self.names = list(counts)
        budget.spend(30 * counts.total())
        graph = Graph(len(self.names))
        root = failure(block, graph, {name: graph.variable(at) for at, name in enumerate(counts)}, budget)
        # With nothing shared every gate is a module already, and only the wide ones need splitting.
        prepare = simplify if counts.total() > len(counts) else split_modules
        self.solution = solve(*prepare(graph, root), budget)
        self.root = self.solution.root >> 1
        heights: dict[int, int] = {}
        alike: dict[tuple[int, bytes, bytes, tuple], list[Module]] = defaultdict(list)
        for module in self.solution.modules:
            diagram = module.diagram
            height = heights[module.node] = 1 + max(heights.get(leaf, 0) for leaf in module.leaves)
            shape = (len(module.leaves), *diagram.roots, *diagram.levels)
            alike[height, diagram.high.tobytes(), diagram.low.tobytes(), shape].append(module)
        self._batches = [
            (same[0].diagram, np.array([one.leaves for one in same]).T, [one.node for one in same])
            for same in map(alike.__getitem__, sorted(alike, key=lambda key: key[0]))
        ]
        sizes = [len(diagram) * len(nodes) for diagram, _leaves, nodes in self._batches]
        self.columns_at_once = max(1, _CELLS_AT_ONCE // max([len(self.solution.flipped), *sizes]))

    def evaluate(self, chances: Array, budget: Budget) -> Array:
        """From (elements, rows, columns) to (rows, columns). The rows are Q, P and perhaps the density."""
        return self._table(chances, budget)[self.root].copy()

    def _table(self, chances: Array, budget: Budget) -> Array:
        table = np.zeros((len(self.solution.flipped), *chances.shape[1:]))
        table[1 : len(chances) + 1] = chances
        for diagram, leaves, nodes in self._batches:
            budget.spend(15 * len(diagram.levels) + len(diagram) * len(nodes) * chances[0].size / 200)
            given = table[leaves].swapaxes(1, 2)
            values = diagram.evaluate(given) if chances.shape[1] == 2 else _with_density(diagram, given)
            found = values[diagram.roots[-1]].swapaxes(0, 1)
            found[:, :2] = normalised(found[:, :2])
            table[nodes] = found
        return table

    def birnbaum(self, chances: Array, budget: Budget) -> list[float]:
        """∂P/∂p of each element, from `chances` of one column."""
        table = self._table(chances, budget)
        rows, found = table[:, :, 0].tolist(), [0.0] * len(table)
        found[self.root] = 1
        for module in reversed(self.solution.modules):
            if module.plain:  # The product of the others' Q in parallel, or of their P in series.
                others = [rows[leaf][module.plain == "any"] for leaf in module.leaves]
                before, after = (list(accumulate(way, mul, initial=1.0)) for way in (others, others[::-1]))
                slopes = list(map(mul, before, after[-2::-1]))
            else:
                budget.spend(60 * len(module.leaves) + len(module.diagram) / 5)
                slopes = within(module.diagram, table[module.leaves], budget)[1].tolist()
            for leaf, slope in zip(module.leaves, slopes, strict=True):
                found[leaf] = max(slope, 0.0) * found[module.node]
        return found[1 : len(chances) + 1]

    def irrelevant(self) -> list[str]:
        """The elements whose state never matters."""
        tested = {self.root}
        for module in reversed(self.solution.modules):
            if module.node in tested:
                tested.update(module.leaves[variable] for variable, _start, _end in module.diagram.levels)
        return [name for node, name in enumerate(self.names, 1) if node not in tested]

    def dual(self) -> Solution:
        """Here a true variable means working, so the cut sets of this solution are the system's paths."""
        plain = {"all": "any", "any": "all", "": ""}
        modules = [
            Module(one.leaves, one.outputs, _dual(one.diagram), plain[one.plain])
            for one in self.solution.modules
        ]
        return replace(self.solution, modules=modules)


def _dual(diagram: Diagram) -> Diagram:
    high, low = (side ^ (side < 2) for side in (diagram.low, diagram.high))
    high[:2] = low[:2] = 0, 1
    return Diagram(high, low, diagram.levels, diagram.roots)


def _with_density(diagram: Diagram, given: Array) -> Array:
    values = np.zeros((len(diagram), *given.shape[1:]))
    values[1, 0] = values[0, 1] = 1
    with np.errstate(invalid="ignore", over="ignore"):
        for variable, start, end in diagram.levels:
            q, p, slope = given[variable]
            high, low = values[diagram.high[start:end]], values[diagram.low[start:end]]
            values[start:end] = q * high + p * low
            # The difference is taken on the side where the numbers are small.
            gap = np.where(high[:, 0] < low[:, 1], high[:, 0] - low[:, 0], low[:, 1] - high[:, 1])
            values[start:end, 2] += slope * np.maximum(gap, 0)
    return values
