"""Variable orders for a decision diagram. None wins on every tree, so several are tried."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

from reliability.calc.boolean.graph import Graph

# The greedy order is quadratic in the width of a gate and keeps a bit per leaf for every gate.
_WIDEST_GREEDY = 300
_LARGEST_GREEDY = 20_000
_MOST_FLOW_STEPS = 4_000_000


@dataclass(frozen=True)
class Part:
    """One module: its gates bottom-up, the last being its root, over variables and smaller modules."""

    graph: Graph
    gates: list[int]
    leaves: list[int]

    @cached_property
    def children(self) -> dict[int, list[int]]:
        return {gate: [literal >> 1 for literal in self.graph.inputs[gate]] for gate in self.gates}

    @cached_property
    def uses(self) -> Counter[int]:
        return Counter(child for children in self.children.values() for child in children)

    @cached_property
    def weight(self) -> dict[int, float]:
        """The number of leaves that a node would have if nothing were shared."""
        weight = dict.fromkeys(self.leaves, 1.0)
        for gate, children in self.children.items():
            weight[gate] = min(sum(map(weight.__getitem__, children)), 1e200)
        return weight


def most_shared_first(part: Part) -> list[int]:
    """Depth first, always into the input with the most occurrences of leaves per leaf not yet placed."""
    if len(part.leaves) > _LARGEST_GREEDY:
        return _depth_first(part, lambda node: (-part.uses[node], -part.weight[node]))
    support = {leaf: 1 << at for at, leaf in enumerate(part.leaves)}
    for gate, children in part.children.items():
        support[gate] = 0
        for child in children:
            support[gate] |= support[child]
    worth = {node: weight * part.uses[node] for node, weight in part.weight.items()}
    free, order, stack = support[part.gates[-1]], [], [[part.gates[-1]]]
    while stack:
        open_inputs = stack[-1]
        if len(open_inputs) <= _WIDEST_GREEDY:
            open_inputs.sort(key=lambda node: worth[node] / ((support[node] & free).bit_count() or 1))
        while open_inputs and not support[open_inputs[-1]] & free:
            open_inputs.pop()
        if not open_inputs:
            stack.pop()
        elif (node := open_inputs.pop()) in part.children:
            stack.append(sorted(part.children[node], key=worth.__getitem__))
        else:
            order.append(node)
            free ^= support[node]
    return order


def lightest_first(part: Part) -> list[int]:
    """Depth first, small inputs before large. A long chain of gates then grows at its top only."""
    return _depth_first(part, lambda node: (part.weight[node], -part.uses[node]))


def most_influential_first(part: Part, damping: float = 1.5, focus: float = 1) -> list[int]:
    """Dynamic weights: a unit flows down from the root, and the shared leaf that gets most is taken out.

    A gate of n open inputs passes 1/n^damping to each, times `focus` once it has been begun. A leaf with
    one parent is put right after the last of its siblings, where it decides the gate at once.
    """
    free = dict.fromkeys(leaf for leaf in part.leaves if part.uses[leaf] > 1)
    waiting: dict[int, list[int]] = {}
    parents = defaultdict(list)
    for gate, children in part.children.items():
        if inputs := [child for child in children if child in free or child in waiting]:
            waiting[gate] = inputs
            for child in inputs:
                parents[child].append(gate)
    share = {gate: len(inputs) ** -damping for gate, inputs in waiting.items()}
    at_once = 1 + len(free) * part.uses.total() // _MOST_FLOW_STEPS
    place: dict[int, float] = {}
    while free:
        flow = dict.fromkeys([*free, *waiting], 0.0)
        flow[part.gates[-1]] = 1
        for gate, inputs in reversed(waiting.items()):
            passed = flow[gate] * share[gate]
            for child in inputs:
                flow[child] += passed
        finished = heapq.nlargest(at_once, free, key=flow.__getitem__)
        for leaf in finished:
            place[leaf] = len(place)
            del free[leaf]
        for node in finished:
            for gate in parents[node]:
                waiting[gate].remove(node)
                if waiting[gate]:
                    share[gate] = focus * len(waiting[gate]) ** -damping
                else:
                    del waiting[gate]
                    finished.append(gate)
    for gate, children in part.children.items():
        last = max((place[child] for child in children if child in place), default=len(part.leaves))
        place[gate] = last + 1 / (len(part.gates) + 1)
        place |= {child: place[gate] for child in children if child not in place}
    return sorted(part.leaves, key=place.__getitem__)


ORDERS = (
    most_influential_first,
    most_shared_first,
    lightest_first,
    partial(most_influential_first, damping=0.5, focus=2),
)


def _depth_first(part: Part, key: Callable[[int], tuple[float, ...]]) -> list[int]:
    seen, order, stack = set(), [], [part.gates[-1]]
    while stack:
        if (node := stack.pop()) in seen:
            continue
        seen.add(node)
        if node in part.children:
            stack += sorted(part.children[node], key=key)[::-1]
        else:
            order.append(node)
    return order
