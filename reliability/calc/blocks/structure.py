"""The structure of a block diagram, read from its JSON into a tree of groups, networks and element names."""

from collections import Counter
from collections.abc import Callable, Container, Iterator
from dataclasses import dataclass, replace
from typing import Any

from core.errors import Refused, RefusedMany
from core.i18n import gettext as _
from core.numbers import parse_number
from reliability.calc.faulttree.model import undefined

MOST_BLOCKS = 50_000
DEEPEST = 100
_KEYS = ({"series"}, {"parallel"}, {"at_least", "of"}, {"network"})


@dataclass(frozen=True)
class Group:
    """Works when at least `need` members do: all of them in series, one in parallel."""

    need: int
    members: tuple["Block", ...]
    label: str = ""


@dataclass(frozen=True)
class Network:
    """Works when its working members join the source to the sink. Member i lies between `ends[i]`."""

    source: str
    sink: str
    ends: tuple[tuple[str, str], ...]
    members: tuple["Block", ...]
    label: str = ""


Block = str | Group | Network


class Unfinished(Refused):
    """A fault that leaves the structure fit to be drawn, such as an empty group."""


def parse(structure: Any, elements: Container[str]) -> Block:
    """Refuses a wrong shape at once, and all that is `Unfinished` together.

    >>> parse({"at_least": 2, "of": ["a", "b", "c"]}, {"a", "b", "c"})
    Group(need=2, members=('a', 'b', 'c'), label='')
    """
    reader = _Reader(elements)
    block = reader.block(structure, "structure", 0)
    if reader.faults:
        raise reader.faults[0] if len(reader.faults) == 1 else RefusedMany(reader.faults[:50])
    return block


class _Reader:
    def __init__(self, elements: Container[str]) -> None:
        self.elements, self.count = elements, 0
        self.faults: list[Refused] = []

    def block(self, item: Any, path: str, depth: int) -> Block:
        self.count += 1
        if self.count > MOST_BLOCKS or depth > DEEPEST:
            raise too_big()
        if isinstance(item, str):
            if item not in self.elements:
                raise Refused(undefined(item), path)
            return item
        keys = item.keys() - {"label"} if isinstance(item, dict) else None
        if keys not in _KEYS or not isinstance(label := item.get("label", ""), str):
            message = _(
                "A block is an element's name, or has one of: series, parallel, at_least with of, network."
            )
            raise Refused(message, path)
        if "network" in item:
            return self._network(item["network"], f"{path}.network", depth, label)
        (key,) = keys - {"at_least"}
        if not isinstance(item[key], list):
            raise Refused(_("A list of blocks is expected here."), f"{path}.{key}")
        members = [self.block(one, f"{path}.{key}[{at}]", depth + 1) for at, one in enumerate(item[key])]
        need = len(members) if key == "series" else 1
        if not members:
            self.faults.append(Unfinished(_("The group has no blocks yet."), f"{path}.{key}"))
        elif key == "of":
            need = self._need(item["at_least"], len(members), f"{path}.at_least")
        return Group(need, tuple(members), label)

    def _need(self, typed: Any, count: int, path: str) -> int:
        try:
            need = parse_number(typed)
        except Refused:
            need = 0
        if need % 1 or not 1 <= need <= count:
            message = _("In an “m of n” group, m must be a whole number from 1 to %(count)s.")
            self.faults.append(Unfinished(message % {"count": count}, path))
        return int(need)

    def _network(self, item: Any, path: str, depth: int, label: str) -> Network:
        if (
            not isinstance(item, dict)
            or item.keys() != {"source", "sink", "links"}
            or not isinstance(item["links"], list)
            or not all(isinstance(link, list) and len(link) == 3 for link in item["links"])
        ):
            raise Refused(_("A network has a source, a sink and links, each of two nodes and a block."), path)
        source, sink = (self._node(item[key], f"{path}.{key}") for key in ("source", "sink"))
        ends, members = [], []
        for at, (one, other, member) in enumerate(item["links"]):
            here = f"{path}.links[{at}]"
            ends.append((self._node(one, f"{here}[0]"), self._node(other, f"{here}[1]")))
            members.append(self.block(member, f"{here}[2]", depth + 1))
        if source == sink:
            self.faults.append(
                Unfinished(_("The input and output of a network must differ."), f"{path}.sink")
            )
        elif sink not in reached(source, ends):
            message = _("No chain of links leads from the input “%(source)s” to the output “%(sink)s”.")
            self.faults.append(Unfinished(message % {"source": source, "sink": sink}, f"{path}.links"))
        return Network(source, sink, tuple(ends), tuple(members), label)

    def _node(self, name: Any, path: str) -> str:
        if type(name) not in (str, int):
            raise Refused(_("A node of a network needs a name."), path)
        if not str(name).strip():
            self.faults.append(Unfinished(_("A node of a network needs a name."), path))
        return str(name)


def too_big() -> Refused:
    message = _("A diagram may have at most %(blocks)s blocks, nested at most %(depth)s deep.")
    return Refused(message % {"blocks": MOST_BLOCKS, "depth": DEEPEST}, "structure")


def reached(start: str, ends: Any) -> dict[str, int]:
    """The nodes that these links join to `start`, each with its distance, nearest first."""
    neighbours: dict[str, list[str]] = {}
    for one, other in ends:
        neighbours.setdefault(one, []).append(other)
        neighbours.setdefault(other, []).append(one)
    found, queue = {start: 0}, [start]
    for node in queue:
        for other in neighbours.get(node, ()):
            if other not in found:
                found[other] = found[node] + 1
                queue.append(other)
    return found


def blocks_in(block: Block) -> Iterator[Block]:
    """The block and all within it, from left to right."""
    stack = [block]
    while stack:
        yield (one := stack.pop())
        if not isinstance(one, str):
            stack += reversed(one.members)


def uses(block: Block) -> Counter[str]:
    """How often each element stands in the block, in the order of first appearance."""
    return Counter(one for one in blocks_in(block) if isinstance(one, str))


def with_members(block: Group | Network, change: Callable[[Block], Block]) -> Group | Network:
    return replace(block, members=tuple(map(change, block.members)))


def works(block: Block, failed: Container[str]) -> bool:
    """Whether the block works when just these elements have failed."""
    if isinstance(block, str):
        return block not in failed
    alive = [works(member, failed) for member in block.members]
    if isinstance(block, Group):
        return sum(alive) >= block.need
    return block.sink in reached(
        block.source, (ends for ends, up in zip(block.ends, alive, strict=True) if up)
    )
