"""Q₁, Q₀ and Q₁ − Q₀ of every variable, in one pass down each diagram.

A path either tests a variable or skips its level, so Q₁ = Σ reach·P(high) + (the mass that skips), a sum of
positive terms; Q₀ likewise. Across modules, Q₁(x) = P(M | x)·Q₁(M) + P(not M | x)·Q₀(M), and the
differences multiply. Only the difference can cancel; where it does, it is redone in 1,200-bit integers.
"""

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.boolean.diagram import Diagram
from reliability.calc.boolean.solution import Solution
from reliability.calc.budget import Budget, TooLarge

_BITS = 1200
_MOST_LONG_NODES = 8_000_000


def conditionals(solution: Solution, chances: Array, budget: Budget) -> Array:
    """Rows of Q₁, Q₀ and Q₁ − Q₀ for each variable, from `chances` of one column."""
    table = solution.evaluate(chances, budget)
    found = np.zeros((len(table), 3))
    found[:, :2] = solution.pick(table, solution.root)[0]
    found[solution.root >> 1] = (0, 1, -1) if solution.inverted(solution.root) else (1, 0, 1)
    for module in reversed(solution.modules):
        budget.spend(60 * len(module.leaves) + len(module.diagram) / 5)
        given, difference = within(module.diagram, table[module.leaves], budget)
        found[module.leaves, :2] = given @ found[module.node, :2]
        found[module.leaves, 2] = difference * found[module.node, 2]
    return found[1 : len(chances) + 1]


def within(diagram: Diagram, chances: Array, budget: Budget) -> tuple[Array, Array]:
    """[variable, given true or false, root true or false], and each variable's difference."""
    values = diagram.evaluate(chances)[:, :, 0]
    count, root = len(chances), diagram.roots[-1]
    level = diagram.variable_of(count)
    reach = np.zeros(len(diagram))
    reach[root] = 1
    # The mass on edges that have left the levels above, by the level at which they arrive.
    arriving = np.zeros((2, count + 1))
    arriving[:, level[root]] = values[root]
    given = np.tile(values[root], (count, 2, 1))
    difference, magnitude = np.zeros(count), np.zeros(count)

    for variable, start, end in reversed(diagram.levels):
        here, children = reach[start:end], (diagram.high[start:end], diagram.low[start:end])
        high, low = values[children[0]], values[children[1]]
        given[variable] = arriving[:, variable + 1 :].sum(axis=1) + np.array([here @ high, here @ low])
        sums = high + low
        small = sums[:, 0] <= sums[:, 1]
        difference[variable] = here @ np.where(small, high[:, 0] - low[:, 0], low[:, 1] - high[:, 1])
        magnitude[variable] = here @ sums.min(axis=1)
        for child, ends, chance in zip(children, (high, low), chances[variable, :, 0], strict=True):
            flow = here * chance
            np.add.at(reach, child, flow)
            for side in (0, 1):
                np.add.at(arriving[side], level[child], flow * ends[:, side])

    if np.any(np.abs(difference) < 1e-7 * magnitude):
        difference = _long_differences(diagram, chances, reach, budget)
    return given, difference


def _long_differences(diagram: Diagram, chances: Array, reach: Array, budget: Budget) -> Array:
    if len(diagram) > _MOST_LONG_NODES:
        raise TooLarge
    one = 1 << _BITS
    values = np.zeros(len(diagram), object)
    values[1] = one
    difference = np.zeros(len(chances))
    for variable, start, end in diagram.levels:
        budget.spend(10 + end - start)
        high, low = values[diagram.high[start:end]], values[diagram.low[start:end]]
        q, p = chances[variable, :, 0].tolist()
        numerator, denominator = min(q, p).as_integer_ratio()
        gap = high - low
        part = gap * numerator >> (denominator.bit_length() - 1)
        values[start:end] = low + part if q <= p else high - part
        difference[variable] = reach[start:end] @ (gap / one).astype(float)
    return difference
