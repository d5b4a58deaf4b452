"""Rewrites a graph into an equivalent one with fewer shared variables and more modules."""

from collections import Counter, defaultdict
from collections.abc import Callable

from reliability.calc.boolean.graph import Graph, Op
from reliability.calc.boolean.modules import Visits

# Wide gates of independent inputs are split, which keeps every diagram short.
_FAN_IN = 32

Formula = tuple[Graph, int]
Rule = Callable[[Graph, int, Callable[[int], int]], int]


def simplify(graph: Graph, root: int) -> Formula:
    # Further rounds shrink the graph a little, but were measured not to shrink its diagram.
    for step in (_flatten, _merge_companions, _factor, _flatten, _merge_companions, split_modules):
        graph, root = step(graph, root)
    return graph, root


def _rebuild(graph: Graph, root: int, nodes: list[int], rule: Rule) -> Formula:
    """Copy `nodes` into a new graph, passing each AND through `rule`."""
    new = Graph(graph.variables)
    new.tables = graph.tables
    moved = list(range(0, 2 * len(graph.ops), 2))

    def move(literal: int) -> int:
        return moved[literal >> 1] ^ (literal & 1)

    for node in nodes:
        if graph.ops[node] == Op.AND:
            moved[node] = rule(new, node, move)
        elif graph.inputs[node]:
            moved[node] = new.gate(graph.ops[node], [*map(move, graph.inputs[node])], graph.thresholds[node])
    return new, move(root)


def _uses(graph: Graph, nodes: list[int]) -> Counter[int]:
    return Counter(literal >> 1 for node in nodes for literal in graph.inputs[node])


def _flatten(graph: Graph, root: int) -> Formula:
    """a·(b·c) = a·b·c, where the inner gate has no other parent."""
    nodes = graph.below([root >> 1])
    uses = _uses(graph, nodes)
    inner = {
        literal
        for node in nodes
        if graph.ops[node] == Op.AND
        for literal in graph.inputs[node]
        if not literal & 1 and graph.ops[literal >> 1] == Op.AND and uses[literal >> 1] == 1
    }

    def rule(new: Graph, node: int, move: Callable[[int], int]) -> int:
        found, stack = [], list(graph.inputs[node])
        while stack:
            if (literal := stack.pop()) in inner:
                stack += graph.inputs[literal >> 1]
            else:
                found.append(move(literal))
        return new.all_of(found)

    return _rebuild(graph, root, [node for node in nodes if 2 * node not in inner], rule)


def _merge_companions(graph: Graph, root: int) -> Formula:
    """Inputs that always stand together under the same ANDs become one gate."""
    nodes = graph.below([root >> 1])
    parents = defaultdict(list)
    for node in nodes:
        if graph.ops[node] == Op.AND:
            for literal in graph.inputs[node]:
                parents[literal].append(node)
    keys: dict[tuple[int, ...], int] = {}
    company = {
        literal: keys.setdefault(tuple(of), len(keys)) for literal, of in parents.items() if len(of) > 1
    }

    def rule(new: Graph, node: int, move: Callable[[int], int]) -> int:
        groups = defaultdict(list)
        for literal in graph.inputs[node]:
            groups[company.get(literal, ~literal)].append(move(literal))
        return new.all_of([group[0] if len(group) == 1 else new.all_of(group) for group in groups.values()])

    return _rebuild(graph, root, nodes, rule)


def _factor(graph: Graph, root: int) -> Formula:
    """a·b + a·c = a·(b + c) and a + a·b = a, with their duals."""
    nodes = graph.below([root >> 1])
    uses = _uses(graph, nodes)

    def rule(new: Graph, node: int, move: Callable[[int], int]) -> int:
        siblings = set(map(move, graph.inputs[node]))
        kept, terms = [], []
        for old in graph.inputs[node]:
            literal = move(old)
            if not (literal & 1 and new.ops[literal >> 1] == Op.AND):
                kept.append(literal)
            elif any(factor ^ 1 in siblings for factor in new.inputs[literal >> 1]):
                continue
            elif uses[old >> 1] == 1:
                terms.append(set(new.inputs[literal >> 1]))
            else:
                kept.append(literal)
        return new.all_of(kept + [term ^ 1 for term in _factored(new, terms)])

    return _rebuild(graph, root, nodes, rule)


def _factored(graph: Graph, terms: list[set[int]]) -> list[int]:
    """Products whose sum is that of `terms`, with the most frequent factors taken out."""
    holders = defaultdict(list)
    for index, term in enumerate(terms):
        for factor in term:
            holders[factor].append(index)
    free, products = set(range(len(terms))), []
    for factor in sorted(holders, key=lambda factor: -len(holders[factor])):
        if len(group := [index for index in holders[factor] if index in free]) > 1:
            free.difference_update(group)
            common = set.intersection(*(terms[index] for index in group))
            rest = graph.any_of([graph.all_of(terms[index] - common) for index in group])
            products.append(graph.all_of([*common, rest]))
    return products + [graph.all_of(terms[index]) for index in sorted(free)]


def split_modules(graph: Graph, root: int) -> Formula:
    """Give the independent inputs of each AND a gate of their own, which is then a module."""
    visits = Visits(graph, root >> 1)

    def rule(new: Graph, node: int, move: Callable[[int], int]) -> int:
        groups, shared = visits.independent_groups(node)
        parts = [new.all_of(map(move, group)) for group in groups]
        while len(parts) > _FAN_IN:
            parts = [new.all_of(parts[start : start + _FAN_IN]) for start in range(0, len(parts), _FAN_IN)]
        return new.all_of([new.all_of(parts), *map(move, shared)])

    return _rebuild(graph, root, list(visits.spans), rule)
