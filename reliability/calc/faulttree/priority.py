"""Replaces priority AND gates by ordinary Boolean logic with the same joint distribution.

Only what lies below such gates goes into a Markov chain, and an independent subtree counts there as one
unit. The chain gives the joint distribution of the few nodes that the rest of the tree looks at. By the
chain rule that is a series of independent choices, which become new variables. So the rest of the tree
may be of any size and hold anything, even if it shares events with the gates.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.arrays import Array
from reliability.calc.boolean.graph import FALSE, TRUE, Graph, Op
from reliability.calc.boolean.modules import Visits
from reliability.calc.boolean.simplify import simplify
from reliability.calc.boolean.solution import Solution, solve
from reliability.calc.budget import Budget
from reliability.calc.faulttree.chain import Chain
from reliability.calc.faulttree.figures import Figures
from reliability.calc.faulttree.model import Model
from reliability.calc.ordering import bottom_up

_CELLS_AT_ONCE = 2_000_000

Outcome = tuple[int, ...]
# A variable, and whether it is taken to have occurred by the mission time or not.
Given = tuple[int, bool] | None


def check_inputs(model: Model) -> None:
    document = model.document
    for name in bottom_up({name: gate.inputs for name, gate in document.gates.items()}, model.ordered):
        gate, event = document.gates.get(name), document.events.get(name)
        if gate and gate.op in ("not", "xor"):
            message = _(
                "“%(name)s” is a NOT or XOR below a priority AND, where the order of events has no meaning."
            )
            raise Refused(message % {"name": name}, f"gates.{name}")
        if event and event.house is None and (event.law is None or event.repair_rate):
            message = _("“%(name)s” is below a priority AND, so it needs a life law without repair.")
            raise Refused(message % {"name": name}, f"events.{name}")


@dataclass(frozen=True)
class Cluster:
    chain: Chain
    # Each unit, solved over its own variables, and which of the model's those are.
    units: list[tuple[Solution, list[int]]]
    # The beginnings of outcomes after which the next output may go either way.
    choices: list[Outcome]

    def chances(self, figures: Figures, given: Given, budget: Budget) -> Array:
        found = np.zeros((len(self.choices), 2, len(figures.time)))
        rows = {choice: row for row, choice in enumerate(self.choices)}
        step = max(1, min(64, 4096 // len(self.chain.outcomes)))
        for start in range(0, len(figures.time), step):
            columns = slice(start, start + step)
            lives = partial(self._lives, figures, columns, given, budget)
            for outcome, chance in self.chain.distribution(lives, budget).items():
                for at, value in enumerate(outcome):
                    if outcome[:at] in rows:
                        found[rows[outcome[:at]], 1 - value, columns] += chance
        found[:, 1] += ~found.any(axis=1)  # A choice that is never reached still needs valid chances.
        return found / found.sum(axis=1, keepdims=True)

    def _lives(
        self, figures: Figures, columns: slice, given: Given, budget: Budget, fractions: Array
    ) -> Array:
        units = np.empty((len(self.units), 2, len(fractions), len(figures.time[columns])))
        for unit, (solution, variables) in zip(units, self.units, strict=True):
            step = max(1, _CELLS_AT_ONCE // (len(variables) * unit.shape[2]))
            for start in range(0, len(fractions), step):
                some = slice(start, start + step)
                chances = np.array([figures.earlier(one, fractions[some], columns) for one in variables])
                if given and given[0] in variables:
                    row = chances[variables.index(given[0])]
                    row[:] = _conditioned(row, figures.chances[given[0], :, columns], given[1])
                flat = solution.chances(chances.reshape(len(variables), 2, -1), budget)
                unit[:, some] = flat.reshape(chances.shape[1:])
        return units


def _conditioned(life: Array, at_end: Array, occurred: bool) -> Array:
    q, p = at_end
    if not occurred or not q.all():
        return np.array([occurred, not occurred], float)[:, None, None]
    return np.clip(np.array([life[0], np.where(q > 0.5, life[1] - p, q - life[0])]) / q, 0, 1)


class Unrolled:
    """`graph` and `root` are free of priority gates. The model's variables come first, then the choices."""

    def __init__(self, graph: Graph, root: int, budget: Budget) -> None:
        graph, root = simplify(graph, root)
        self.clusters = _clusters(graph, root, budget) if Op.PRIORITY in graph.ops else []
        self.graph, self.root = simplify(*self._substituted(graph, root)) if self.clusters else (graph, root)
        self.timed = [
            one for cluster in self.clusters for _unit, variables in cluster.units for one in variables
        ]

    def _substituted(self, graph: Graph, root: int) -> tuple[Graph, int]:
        new = Graph(graph.variables + sum(len(cluster.choices) for cluster in self.clusters))
        fresh = map(new.variable, range(graph.variables, new.variables))
        moved = {}
        for cluster in self.clusters:
            choices = {choice: next(fresh) for choice in cluster.choices}
            outcomes = sorted(set(cluster.chain.outcomes.values()))
            for at, node in enumerate(cluster.chain.outputs):
                moved[node] = _output(new, choices, outcomes, at)
        for node in graph.below([root >> 1], stop=moved):
            if node not in moved:
                inputs = [moved[literal >> 1] ^ (literal & 1) for literal in graph.inputs[node]]
                moved[node] = (
                    new.gate(graph.ops[node], inputs, graph.thresholds[node]) if inputs else 2 * node
                )
        return new, moved[root >> 1] ^ (root & 1)

    def chances(self, figures: Figures, budget: Budget, given: Given = None) -> Array:
        choices = [cluster.chances(figures, given, budget) for cluster in self.clusters]
        return np.concatenate([figures.chances, *choices]) if choices else figures.chances


def _output(graph: Graph, choices: dict[Outcome, int], outcomes: list[Outcome], at: int) -> int:
    """Output `at` as a decision tree over the choices, built from its leaves up."""
    level = {outcome[: at + 1]: TRUE if outcome[at] else FALSE for outcome in outcomes}
    for length in reversed(range(at + 1)):
        above = {}
        for start in dict.fromkeys(path[:length] for path in level):
            ways = [level[(*start, value)] for value in (0, 1) if (*start, value) in level]
            if ways[0] == ways[-1]:
                above[start] = ways[0]
            else:
                no, yes = graph.all_of([choices[start] ^ 1, ways[0]]), graph.all_of([choices[start], ways[1]])
                above[start] = graph.any_of([no, yes])
        level = above
    return level[()]


def _clusters(graph: Graph, root: int, budget: Budget) -> list[Cluster]:
    nodes, ordered = graph.below([root >> 1]), set()
    for node in nodes:
        if graph.ops[node] == Op.PRIORITY or any(literal >> 1 in ordered for literal in graph.inputs[node]):
            ordered.add(node)
    whole = (Visits(graph, root >> 1).modules - ordered) | {node for node in nodes if not graph.inputs[node]}
    cones: list[set[int]] = []
    for node in reversed(nodes):
        if graph.ops[node] == Op.PRIORITY and not any(node in cone for cone in cones):
            budget.spend(20 + len(cones))
            cone = set(graph.below([node], stop=whole)) - {0}
            cones = [other for other in cones if not other & cone] + [
                cone.union(*(one for one in cones if one & cone))
            ]
    inside = set().union(*cones)
    seen = {root >> 1} | {
        literal >> 1 for node in nodes if node not in inside for literal in graph.inputs[node]
    }
    at_rest, clusters = graph.at_rest(), []
    for cone in cones:
        units = [2 * node + at_rest[node] for node in sorted(cone & whole)]
        chain = Chain(graph, sorted(cone - whole), units, sorted(cone & seen), budget)
        paths = {
            outcome[:at] for outcome in set(chain.outcomes.values()) for at in range(1, len(outcome) + 1)
        }
        choices = sorted(path[:-1] for path in paths if path[-1] and (*path[:-1], 0) in paths)
        clusters.append(Cluster(chain, [_unit(graph, unit, budget) for unit in units], choices))
    return clusters


def _unit(graph: Graph, literal: int, budget: Budget) -> tuple[Solution, list[int]]:
    nodes = graph.below([literal >> 1])
    variables = [node - 1 for node in nodes if not graph.inputs[node]]
    own = Graph(len(variables))
    moved = {variable + 1: own.variable(at) for at, variable in enumerate(variables)}
    for node in nodes[len(variables) :]:
        inputs = [moved[one >> 1] ^ (one & 1) for one in graph.inputs[node]]
        moved[node] = own.gate(graph.ops[node], inputs, graph.thresholds[node])
    return solve(own, moved[literal >> 1] ^ (literal & 1), budget), variables
