"""The exact chance that some minimal cut set holding a variable occurs, for monotone formulas.

The sets that hold x, with x taken out, are turned back into a binary diagram of their union. This takes a
diagram per variable, which is why the measure is the first to become too costly. The chances of a module
within its parent and of a variable within the module are independent, so they multiply.
"""

import time
from functools import partial
from typing import Any

import numpy as np
from oxidd.bcdd import BCDDManager

from reliability.calc.arrays import Array
from reliability.calc.boolean.cutsets import CutSets, upward_closures
from reliability.calc.boolean.diagram import Diagram, flatten
from reliability.calc.boolean.native import growing
from reliability.calc.budget import Budget, TooLarge

# Variables × nodes beyond which an attempt would only waste the time allowed.
_HOPELESS = 20_000_000
_STRIDE = 16


def union_chances(cuts: CutSets, chances: Array, budget: Budget) -> Array:
    solution = cuts.solution
    table = solution.evaluate(chances, budget)
    if any(len(leaves) * len(family) > _HOPELESS for leaves, family in cuts.families.values()):
        raise TooLarge
    # The chance that the rest of some set holding the node occurs.
    rest = np.zeros(len(table))
    if not cuts.always:
        rest[solution.root >> 1] = 1
        for module in reversed(solution.modules):
            leaves, family = cuts.families[module.node]
            if module.plain == "any":
                within = np.ones(len(leaves))
            elif module.plain == "all":
                q = table[leaves, 0, 0]
                within = np.cumprod([1, *q[:-1]]) * np.cumprod([1, *q[:0:-1]])[::-1]
            else:
                work = partial(_unions, family, table[leaves], budget)
                within = growing(BCDDManager, len(leaves), 64 * len(family), budget, work)
            rest[leaves] = rest[module.node] * within
    return (rest * table[:, 0, 0])[1 : len(chances) + 1]


def _unions(family: Diagram, chances: Array, budget: Budget, manager: Any) -> Array:
    closed = upward_closures(family, budget, manager)
    nodes = list(family.nodes())
    tests = [manager.var(variable) for variable in range(len(chances))]
    found = np.zeros(len(chances))
    # Taken from all depths in turn, the first few variables show how long the rest will take.
    levels = [level for first in range(_STRIDE) for level in family.levels[first::_STRIDE]]
    began = time.monotonic()
    for done, (variable, start, end) in enumerate(levels):
        spent = time.monotonic() - began
        if spent > 1 and done > 3 and began + spent * len(levels) / done > budget.deadline:
            raise TooLarge
        budget.spend(10 * len(chances) + (len(family) - start) / 4)
        holding = {at: closed[nodes[at - 2][1]] for at in range(start, end)}
        for at, (above, high, low) in enumerate(nodes[end - 2 :], end):
            if high in holding:
                budget.spend(3)
                without = holding.get(low, closed[0])
                holding[at] = tests[above].ite(holding[high] | without, without)
            elif low in holding:
                holding[at] = holding[low]
        union = flatten([holding[family.roots[0]]], (closed[0], closed[1]), budget)
        found[variable] = union.evaluate(chances)[union.roots[0], 0, 0]
    return found
