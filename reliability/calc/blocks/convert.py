"""A block diagram as a fault tree, and a coherent fault tree as a block diagram.

Series is OR, parallel is AND, and m of n is “at least n − m + 1 fail”. A network is the OR of its cuts.
Both functions take and return documents as JSON, and keep names, labels, figures and sources.
"""

from typing import Any

import numpy as np

from core.calc.documents import validate
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.blocks import sets
from reliability.calc.blocks.document import BlockDiagram, Item
from reliability.calc.blocks.structure import DEEPEST, MOST_BLOCKS, Block, Group, Network, too_big, uses
from reliability.calc.blocks.system import System
from reliability.calc.budget import Budget, TooLarge
from reliability.calc.faulttree.document import FaultTree, Gate
from reliability.calc.faulttree.model import Model

Json = dict[str, Any]
MOST_CUTS = 5000


def to_fault_tree(data: Json) -> Json:
    """
    >>> elements = {"a": {"reliability": 0.9}, "b": {"reliability": 0.8}}
    >>> to_fault_tree({"elements": elements, "structure": {"parallel": ["a", "b"]}})["gates"]["G1"]["op"]
    'and'
    """
    document = validate(BlockDiagram, data)
    block = document.block()
    writer = _TreeWriter(document)
    top = writer.name_of(Group(1, (block,)) if isinstance(block, str) else block)
    writer.gates[top]["label"] = _("The system fails")
    events = {name: data["elements"][name] for name in uses(block)}
    return {"kind": "fault_tree", "top": top, "gates": writer.gates, "events": events} | _shared(data)


def _shared(data: Json) -> Json:
    return {key: data[key] for key in ("title", "time", "times") if key in data}


class _TreeWriter:
    def __init__(self, document: BlockDiagram) -> None:
        self.taken, self.number = document.elements, 0
        self.gates: dict[str, Json] = {}

    def _gate(self, op: str, label: str = "") -> str:
        self.number += 1
        while (name := f"G{self.number}") in self.taken:
            self.number += 1
        self.gates[name] = {"op": op} | ({"label": label} if label else {})
        return name

    def _over(self, op: str, inputs: list[str], label: str = "") -> str:
        name = self._gate(op, label)
        self.gates[name]["inputs"] = inputs
        return name

    def name_of(self, block: Block) -> str:
        if isinstance(block, str):
            return block
        count = len(block.members)
        k = count - block.need + 1 if isinstance(block, Group) else 1
        name = self._gate("or" if k == 1 else "and" if k == count else "at_least", block.label)
        inputs = [self.name_of(member) for member in block.members]
        if isinstance(block, Network):
            cuts = [list(dict.fromkeys(inputs[at] for at in cut)) for cut in _cuts(block)]
            inputs = [
                cut[0]
                if len(cut) == 1
                else self._over("and", cut, _("Minimal cut %(number)s") % {"number": at})
                for at, cut in enumerate(cuts, 1)
            ]
        elif 1 < k < count:
            # A voting gate takes no input twice, so a repeat goes through a gate of its own.
            self.gates[name]["k"] = k
            inputs = [self._over("or", [one]) if one in inputs[:at] else one for at, one in enumerate(inputs)]
        self.gates[name]["inputs"] = list(dict.fromkeys(inputs))
        return name


def _cuts(network: Network) -> list[list[int]]:
    links = tuple(map(str, range(len(network.members))))
    budget = Budget(500_000, work=3e6)
    try:
        system = System(Network(network.source, network.sink, network.ends, links), budget)
        count, cuts = sets.minimal_sets(system.solution, np.full(len(links), 0.5), MOST_CUTS, budget)
        if len(cuts) == count:
            return cuts
    except TooLarge:
        pass
    message = _(
        "A network becomes a fault tree through its minimal cuts, of which it may have at most %(limit)s."
    )
    raise Refused(message % {"limit": MOST_CUTS}, "structure")


def from_fault_tree(data: Json) -> Json:
    """A gate that is used twice is drawn twice. Uncertainty has no place in a diagram and is left out."""
    tree = validate(FaultTree, data)
    built: dict[str, tuple[Any, int, int]] = {}
    elements = {}
    grouped = {member for group in tree.common_cause.values() for member in group.members}
    for name in Model(tree).names:
        if gate := tree.gates.get(name):
            members, sizes, depths = zip(*(built[one] for one in gate.inputs), strict=True)
            block = _block(name, gate, list(members))
            built[name] = (
                built[gate.inputs[0]] if len(members) == 1 else (block, 1 + sum(sizes), 1 + max(depths))
            )
            if built[name][1] > MOST_BLOCKS or built[name][2] > DEEPEST:
                raise too_big()
        elif name in grouped:
            message = _("“%(name)s” is in a common-cause group, which a block diagram cannot hold.")
            raise Refused(message % {"name": name}, f"events.{name}")
        elif tree.events[name].expression is not None:
            message = _(
                "“%(name)s” is given by an Open-PSA expression. Give it a probability or a law first."
            )
            raise Refused(message % {"name": name}, f"events.{name}")
        else:
            elements[name] = {
                key: value for key, value in data["events"][name].items() if key in Item.model_fields
            }
            built[name] = name, 1, 0
    return {"kind": "block_diagram", "elements": elements, "structure": built[tree.top][0]} | _shared(data)


def _block(name: str, gate: Gate, members: list[Any]) -> Json:
    if gate.op in ("not", "xor", "priority_and"):
        message = _("The gate “%(name)s” is NOT, XOR or priority AND, which a block diagram cannot express.")
        raise Refused(message % {"name": name}, f"gates.{name}")
    if gate.k:
        return {"at_least": len(members) - gate.k + 1, "of": members}
    # A gate's label words a failure, and would misname a block.
    return {"series" if gate.op == "or" else "parallel": members}
