"""AND of two flat diagrams, level by level in NumPy.

Reading a diagram out of OxiDD costs more than building it, and the last few operations of a tree make most
of its nodes. So those are done here: one pass down lists the pairs of nodes that can be reached together,
and one pass up merges the equal ones.
"""

from collections import defaultdict

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.boolean.diagram import Diagram
from reliability.calc.budget import Budget, TooLarge

_SHIFT = 32
_MASK = 2**_SHIFT - 1


def negated(diagram: Diagram) -> Diagram:
    swap = np.arange(len(diagram), dtype=np.int32)
    swap[:2] = 1, 0
    high, low = swap[diagram.high], swap[diagram.low]
    high[:2] = low[:2] = 0, 1
    return Diagram(high, low, diagram.levels, swap[diagram.roots].tolist())


def conjunction(left: Diagram, right: Diagram, variables: int, most: int, budget: Budget) -> Diagram:
    """Raises `TooLarge` beyond `most` pairs."""
    if left.roots[0] < 2 or right.roots[0] < 2:
        constant, other = (left, right) if left.roots[0] < 2 else (right, left)
        return other if constant.roots[0] else constant
    sides = [(one.variable_of(variables), one.high, one.low) for one in (left, right)]
    # Edges that wait for the level they lead to: the pair's key, and the place to write its number.
    waiting: dict[int, list[tuple[Array, Array, Array]]] = defaultdict(list)
    first = int(min(sides[0][0][left.roots[0]], sides[1][0][right.roots[0]]))
    root = np.zeros(1, np.int32)
    waiting[first].append((np.array([left.roots[0] << _SHIFT | right.roots[0]]), root, np.zeros(1, np.intp)))
    layers, count = [], 2
    for variable in range(first, variables):
        if not (arrivals := waiting.pop(variable, None)):
            continue
        keys, numbers = distinct(np.concatenate([arrival[0] for arrival in arrivals]))
        numbers += count
        at = 0
        for _keys, edges, places in arrivals:
            edges[places] = numbers[at : at + len(places)]
            at += len(places)
        budget.spend(100 + len(keys) / 4)
        if count + len(keys) > most:
            raise TooLarge

        children = []
        for nodes, (level, high, low) in zip((keys >> _SHIFT, keys & _MASK), sides, strict=True):
            tested = level.take(nodes) == variable
            children.append(np.concatenate([np.where(tested, way.take(nodes), nodes) for way in (high, low)]))
        a, b = children
        levels = np.minimum(sides[0][0].take(a), sides[1][0].take(b))
        possible = (a != 0) & (b != 0)
        levels[~possible] = variables
        edges = possible.astype(np.int32)
        order = levels.argsort(kind="stable")
        levels, onward = levels.take(order), (a << _SHIFT | b).take(order)
        ends = (np.flatnonzero(levels[1:] != levels[:-1]) + 1).tolist()
        for start, end in zip([0, *ends], [*ends, len(levels)], strict=True):
            if (target := int(levels[start])) < variables:
                waiting[target].append((onward[start:end].copy(), edges, order[start:end].astype(np.int32)))
        layers.append((variable, count, edges))
        count += len(keys)
    return reduced(layers, count)


def distinct(keys: Array) -> tuple[Array, Array]:
    """The distinct keys, and each key's place among them."""
    order = keys.argsort()
    ordered = keys.take(order)
    fresh = np.ones(len(keys), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=fresh[1:])
    places = np.empty(len(keys), np.int32)
    places[order] = fresh.cumsum(dtype=np.int32) - 1
    return ordered[fresh], places


def reduced(layers: list[tuple[int, int, Array]], pairs: int) -> Diagram:
    """Merges equal nodes. Each layer is (variable, first node, its high edges and then its low edges)."""
    number = np.arange(pairs, dtype=np.int32)
    highs, lows, levels, count = [np.array([0, 1])], [np.array([0, 1])], [], 2
    while layers:
        variable, start, edges = layers.pop()
        high, low = number.take(edges).reshape(2, -1)
        tests = np.flatnonzero(high != low)
        if len(tests):
            keys, places = distinct((high.astype(np.int64) << _SHIFT | low).take(tests))
            low[tests] = places + count
            highs.append((keys >> _SHIFT).astype(np.int32))
            lows.append((keys & _MASK).astype(np.int32))
            levels.append((variable, count, count + len(keys)))
            count += len(keys)
        number[start : start + len(low)] = low
    return Diagram(
        np.concatenate(highs, dtype=np.int32), np.concatenate(lows, dtype=np.int32), levels, [int(number[2])]
    )
