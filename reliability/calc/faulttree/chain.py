"""The Markov chain of the events below priority AND gates.

A state is the set of units that have failed, with the gates whose order is already broken. Nothing is
repaired, so the chain has no loops, and for any life laws the forward equations are plain integrals:
w′(t) = Σ ∫ w(u) dFᵢ(u), and P(state) = w(T)·∏ Pⱼ(T) over the units that still work. They are taken on
Chebyshev panels, halved until every law is resolved. The states of one set of failures must add up to
∏ Fᵢ(T), which checks the integration.
"""

from collections import defaultdict
from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial import chebyshev

from reliability.calc.arrays import Array
from reliability.calc.boolean.graph import Graph, Op
from reliability.calc.budget import Budget, TooLarge

# From fractions of the mission time to (units, failed or working, fractions, columns).
Lives = Callable[[Array], Array]
State = tuple[int, int]

MOST_UNITS = 14
_MOST_STATES = 60_000
_MOST_PANELS = 2000
_MOST_CELLS = 50_000_000
_NODES = 25
_NEGLIGIBLE = 1e-30


class Chain:
    def __init__(
        self, graph: Graph, gates: list[int], units: list[int], outputs: list[int], budget: Budget
    ) -> None:
        """A unit is a literal that turns true once. `outcomes` gives the outputs' values in each state."""
        if len(units) > MOST_UNITS:
            raise TooLarge
        self.graph, self.gates, self.units, self.outputs = graph, gates, units, outputs
        self.outcomes: dict[State, tuple[int, ...]] = {}
        self.sources: dict[State, list[tuple[State, int]]] = defaultdict(list)
        # Laws such as the normal give failures at time zero, so any set of failures can be a start.
        self.starts = {self._enter(failed, 0, budget) for failed in range(2 ** len(units))}
        self.layers: list[list[State]] = []
        for size in range(len(units) + 1):
            self.layers.append([state for state in self.outcomes if state[0].bit_count() == size])
            for state in self.layers[-1]:
                for unit in range(len(units)):
                    if not state[0] >> unit & 1:
                        self.sources[self._enter(state[0] | 1 << unit, state[1], budget)].append(
                            (state, unit)
                        )

    def _enter(self, failed: int, broken: int, budget: Budget) -> State:
        budget.spend(3 * len(self.gates) + len(self.units))
        values = {0: 0} | {unit >> 1: (failed >> at & 1) ^ (unit & 1) for at, unit in enumerate(self.units)}
        for at, gate in enumerate(self.gates):
            inputs = [values[literal >> 1] ^ (literal & 1) for literal in self.graph.inputs[gate]]
            if self.graph.ops[gate] == Op.PRIORITY and inputs != sorted(inputs, reverse=True):
                broken |= 1 << at
            values[gate] = 0 if broken >> at & 1 else self.graph.fires(gate, sum(inputs))
        self.outcomes[failed, broken] = tuple(values[node] for node in self.outputs)
        if len(self.outcomes) > _MOST_STATES:
            raise TooLarge
        return failed, broken

    def distribution(self, lives: Lives, budget: Budget) -> dict[tuple[int, ...], Array]:
        """The chance of each outcome at the mission time, by column."""
        ends = lives(np.array([0.0, 1.0]))
        edges = _panels(lives, ends[:, 0, 1], budget)
        for _attempt in range(4):
            weights = self._weights(_slopes(lives, edges), ends[:, 0, 0], budget)
            sums: dict[int, Array] = defaultdict(lambda: np.zeros(ends.shape[-1]))
            for (failed, _broken), weight in weights.items():
                sums[failed] += weight
            expected = [ends[self._bits(failed), 0, 1].prod(axis=0) for failed in sums]
            if np.allclose(list(sums.values()), expected, rtol=1e-8, atol=1e-300):
                found: dict[tuple[int, ...], Array] = defaultdict(lambda: np.zeros(ends.shape[-1]))
                for state, weight in weights.items():
                    found[self.outcomes[state]] += weight * ends[~self._bits(state[0]), 1, 1].prod(axis=0)
                return found
            edges = np.union1d(edges, (edges[1:] + edges[:-1]) / 2)
        raise TooLarge

    def _bits(self, failed: int) -> Array:
        return (failed >> np.arange(len(self.units)) & 1).astype(bool)

    def _weights(self, slopes: Array, at_start: Array, budget: Budget) -> dict[State, Array]:
        if slopes[0].size * max(map(len, self.layers)) > _MOST_CELLS / 2:
            raise TooLarge
        integral = _matrices()[3]
        final: dict[State, Array] = {}
        before: dict[State, Array] = {}
        for layer in self.layers:
            now = {}
            for state in layer:
                budget.spend((3 + len(self.sources[state])) * (8 + slopes[0].size / 300))
                flow = np.zeros(slopes.shape[1:])
                for source, unit in self.sources[state]:
                    flow += before[source] * slopes[unit]
                weight = np.maximum(integral @ flow, 0)
                weight[1:] += np.cumsum(weight[:-1, -1:], axis=0)
                if state in self.starts:
                    weight += at_start[self._bits(state[0])].prod(axis=0)
                now[state], final[state] = weight, weight[-1, -1].copy()
            before = now
        return final


@cache
def _matrices() -> tuple[Array, Array, Array, Array]:
    """Nodes on [0, 1], and the maps from values there to coefficients, derivatives and integrals."""
    x, identity = chebyshev.chebpts2(_NODES), np.eye(_NODES)
    fit = np.linalg.inv(chebyshev.chebvander(x, _NODES - 1))
    derivative = chebyshev.chebval(x, chebyshev.chebder(identity)).T @ fit
    return (x + 1) / 2, fit, derivative, chebyshev.chebval(x, chebyshev.chebint(identity, lbnd=-1)).T @ fit


def _rising(lives: Lives, starts: Array, ends: Array) -> Array:
    """F, or −P where that is smaller and so more precise, as (units, panels, nodes, columns)."""
    fractions = starts[:, None] + (ends - starts)[:, None] * _matrices()[0]
    values = lives(fractions.ravel())
    values = values.reshape(len(values), 2, *fractions.shape, -1)
    return np.where(values[:, 0, :, :1] > 0.5, -values[:, 1], values[:, 0])


def _slopes(lives: Lives, edges: Array) -> Array:
    values = _rising(lives, edges[:-1], edges[1:])
    return _matrices()[2] @ (values - values[:, :, :1])


def _panels(lives: Lives, totals: Array, budget: Budget) -> Array:
    edges = np.array([0.0, 1.0])
    starts, ends = edges[:1], edges[1:]
    while len(starts):
        values = _rising(lives, starts, ends)
        budget.spend(200 + values.size / 30)
        # Half of the degree is left spare, for the products of several laws.
        tail = np.abs(_matrices()[1][_NODES // 2 :] @ values).max(axis=2)
        rise = values[:, :, -1] - values[:, :, 0]
        rough = (tail > 1e-9 * rise + 1e-13 * np.abs(values).max(axis=2)) & (
            rise > _NEGLIGIBLE * totals[:, None]
        )
        split = rough.any(axis=(0, 2)) & (ends - starts > 1e-12 * ends + 1e-290)
        middles = (starts + ends)[split] / 2
        starts, ends = np.concatenate([starts[split], middles]), np.concatenate([middles, ends[split]])
        edges = np.union1d(edges, middles)
        if len(edges) > _MOST_PANELS:
            raise TooLarge
    return edges
