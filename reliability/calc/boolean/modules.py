"""Independent modules, in linear time (the visit dates of Dutuit and Rauzy).

A depth-first walk stamps every visit. A gate is a module when all visits to what lies below it fall
between entering and leaving it; it can then be solved alone and stand as one variable for its parents.
"""

from reliability.calc.boolean.graph import Graph


class Visits:
    def __init__(self, graph: Graph, root: int) -> None:
        self.graph = graph
        size = len(graph.ops)
        self.entered, self.left, last = [0] * size, [0] * size, [0] * size
        clock, stack = 0, [root]
        while stack:
            node = stack.pop()
            clock += 1
            if node < 0:
                self.left[~node] = last[~node] = clock
                continue
            last[node] = clock
            if not self.entered[node]:
                self.entered[node] = clock
                stack.append(~node)
                stack += [literal >> 1 for literal in graph.inputs[node]]

        # The span of a node covers every visit to it and to all below it.
        self.spans: dict[int, tuple[int, int]] = {}
        self.modules: set[int] = set()
        for node in range(size):
            if not self.entered[node]:
                continue
            first, final = self.entered[node], last[node]
            if graph.inputs[node]:
                starts, ends = zip(*[self.spans[literal >> 1] for literal in graph.inputs[node]], strict=True)
                start, end = min(starts), max(ends)
                if first < start and end < self.left[node]:
                    self.modules.add(node)
                first, final = min(first, start), max(final, end)
            self.spans[node] = first, final

    def independent_groups(self, node: int) -> tuple[list[list[int]], list[int]]:
        """The gate's inputs: groups that share nothing with anything else, and the remainder."""
        clusters: list[tuple[int, int, list[int]]] = []
        for literal in sorted(self.graph.inputs[node], key=lambda literal: self.spans[literal >> 1]):
            start, end = self.spans[literal >> 1]
            members: list[int] = []
            if clusters and start <= clusters[-1][1]:
                start, reach, members = clusters.pop()
                end = max(end, reach)
            members.append(literal)
            clusters.append((start, end, members))
        groups: list[list[int]] = []
        shared: list[int] = []
        for start, end, members in clusters:
            if self.entered[node] < start and end < self.left[node]:
                groups.append(members)
            else:
                shared += members
        return groups, shared
