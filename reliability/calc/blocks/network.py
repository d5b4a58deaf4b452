"""Two-terminal networks: series and parallel links are merged, and the rest becomes a decision diagram.

The diagram is built by frontier search. Links are taken one by one; a state says which of the nodes still in
play are joined to each other, to the source and to the sink. States grow with the width of the network and
not with its length: a grid 8 nodes wide has a few thousand at each link.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.blocks.structure import reached
from reliability.calc.boolean.diagram import Diagram
from reliability.calc.boolean.product import distinct, reduced
from reliability.calc.budget import Budget, TooLarge

T = TypeVar("T")
Ends = tuple[str, str]
MOST_STATES = 8_000_000
# A state is packed into one integer, in which column j takes j + 3 values.
_WIDEST = 18
_SOURCE, _SINK = 0, 1


def merged(
    source: str,
    sink: str,
    links: Iterable[tuple[Ends, T]],
    series: Callable[[T, T], T],
    parallel: Callable[[T, T], T],
) -> list[tuple[Ends, T]]:
    """The same network with no loops, dead ends, parallel links or nodes that only pass on.

    >>> links = [(("s", "u"), "a"), (("u", "t"), "b"), (("t", "s"), "c")]
    >>> merged("s", "t", links, "{}{}".format, "{}+{}".format)
    [(('s', 't'), 'c+ab')]
    """
    around: dict[str, dict[str, T]] = defaultdict(dict)

    def join(one: str, other: str, link: T) -> None:
        if one != other:
            link = parallel(around[one][other], link) if other in around[one] else link
            around[one][other] = around[other][one] = link

    for ends, link in links:
        join(*ends, link)
    queue = list(around)
    for node in queue:
        if node in around and node not in (source, sink) and len(around[node]) <= 2:
            others = around.pop(node)
            for other in others:
                del around[other][node]
            if len(others) == 2:
                (one, first), (other, second) = others.items()
                join(one, other, series(first, second))
            queue += others
    near = reached(source, ((one, other) for one in around for other in around[one]))
    place = {node: at for at, node in enumerate(near)}
    return [
        ((one, other), link)
        for one in near
        for other, link in around[one].items()
        if place[one] < place[other]
    ]


def failure_diagram(
    source: str, sink: str, ends: Sequence[Ends], budget: Budget
) -> tuple[list[int], Diagram]:
    """The links by level, and the diagram that is true when failed links part the source from the sink."""
    budget.spend(40 * len(ends))
    orders = (order(start, ends) for start in (source, sink) for order in (_nearest_first, _narrowest_first))
    order = min((_links_in(nodes, ends) for nodes in orders), key=lambda one: _cost([ends[at] for at in one]))
    return order, _search(source, sink, [ends[at] for at in order], budget)


def _nearest_first(start: str, ends: Sequence[Ends]) -> list[str]:
    return list(reached(start, ends))


def _narrowest_first(start: str, ends: Sequence[Ends]) -> list[str]:
    """Always the node that leaves the fewest in play, and of those the one met last."""
    waiting: dict[str, set[str]] = defaultdict(set)
    for one, other in ends:
        waiting[one].add(other)
        waiting[other].add(one)
    behind: dict[str, list[str]] = {start: []}
    order = []

    def growth(node: str) -> tuple[int, int]:
        return bool(waiting[node]) - sum(len(waiting[one]) == 1 for one in behind[node]), -len(behind[node])

    while behind:
        order.append(node := min(reversed(behind), key=growth))
        for other in behind.pop(node):
            waiting[other].discard(node)
        for other in sorted(waiting[node]):
            waiting[other].discard(node)
            behind.setdefault(other, []).append(node)
    return order


def _links_in(nodes: list[str], ends: Sequence[Ends]) -> list[int]:
    place = {node: at for at, node in enumerate(nodes)}
    return sorted(range(len(ends)), key=lambda at: sorted((place[node] for node in ends[at]), reverse=True))


def _cost(ends: Sequence[Ends]) -> int:
    left, in_play, total = Counter(node for pair in ends for node in pair), set[str](), 0
    for pair in ends:
        left.subtract(pair)
        in_play.update(pair)
        in_play.difference_update(node for node in pair if not left[node])
        total += 3 ** min(len(in_play), 40)
    return total


def _search(source: str, sink: str, ends: Sequence[Ends], budget: Budget) -> Diagram:
    """A state is a row with a mark for each node in play; nodes that are joined have the same mark."""
    left = Counter(node for pair in ends for node in pair)
    columns: list[str] = []
    met: list[int] = []
    states, layers, count = np.zeros((1, 0), np.uint8), [], 2
    for level, pair in enumerate(ends):
        if not len(states):
            break
        for node in pair:
            if node not in columns:
                mark = {source: _SOURCE, sink: _SINK}.get(node, len(columns) + 2)
                met += [mark] * (mark < 2)
                states = np.column_stack([states, np.full(len(states), mark, np.uint8)])
                columns.append(node)
        budget.spend(200 + len(states))
        if len(columns) > _WIDEST or count + len(states) > min(MOST_STATES, budget.nodes):
            raise TooLarge
        marks = states[:, [columns.index(node) for node in pair]]
        lower, higher = marks.min(axis=1, keepdims=True), marks.max(axis=1, keepdims=True)
        left.subtract(pair)
        kept = [at for at, node in enumerate(columns) if left[node]]
        columns = [columns[at] for at in kept]
        # First the rows in which the link has failed, then those in which it works.
        onward = np.vstack([states, np.where(states == higher, lower, states)])[:, kept]
        through = np.append(np.zeros(len(states), bool), (lower == _SOURCE) & (higher == _SINK))
        open_rows = ~through
        for mark in met:
            open_rows &= (onward == mark).any(axis=1)
        edges = (~through).astype(np.int32)
        layers.append((level, count, edges))
        count += len(states)
        states, numbers = _distinct_states(onward[open_rows])
        edges[open_rows] = numbers + count
    return reduced(layers, count)


def _distinct_states(states: Array) -> tuple[Array, Array]:
    """Marks are renamed after the first column that has them, so that equal states are equal rows."""
    rows, width = np.arange(len(states)), states.shape[1]
    first = np.zeros((len(states), _WIDEST + 2), np.uint8)
    for column in reversed(range(width)):
        first[rows, states[:, column]] = column + 2
    first[:, :2] = _SOURCE, _SINK
    states = np.take_along_axis(first, states, axis=1)
    keys, numbers = distinct(states @ np.cumprod([1, *range(3, width + 3)], dtype=np.int64)[:width])
    unique = np.empty((len(keys), width), np.uint8)
    unique[numbers] = states
    return unique, numbers
