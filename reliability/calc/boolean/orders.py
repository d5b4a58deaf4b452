"""Variable orders for a decision diagram. None wins on every tree, so several are raced."""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from reliability.calc.boolean.graph import Graph


@dataclass(frozen=True)
class Part:
    """One module: its gates bottom-up, the last being its root, over variables and smaller modules."""

    graph: Graph
    gates: list[int]
    leaves: list[int]


def candidates(part: Part) -> Iterator[list[int]]:
    """Orders of the leaves, from the root of the diagram down."""
    inputs = part.graph.inputs
    uses = Counter(literal >> 1 for gate in part.gates for literal in inputs[gate])
    weight = dict.fromkeys(part.leaves, 1)
    for gate in part.gates:
        weight[gate] = min(sum(weight[literal >> 1] for literal in inputs[gate]), 2**200)
    yield _depth_first(part, lambda node: (weight[node], -uses[node]))
    yield _depth_first(part, lambda node: (-weight[node], -uses[node]))
    yield _depth_first(part, lambda node: (-uses[node], -weight[node]))


def _depth_first(part: Part, key: Callable[[int], tuple[float, ...]]) -> list[int]:
    leaves, seen, order, stack = set(part.leaves), set(), [], [part.gates[-1]]
    while stack:
        if (node := stack.pop()) in seen:
            continue
        seen.add(node)
        if node in leaves:
            order.append(node)
        else:
            stack += sorted((literal >> 1 for literal in part.graph.inputs[node]), key=key)[::-1]
    return order
