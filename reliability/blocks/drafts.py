"""A diagram while it is being built.

A draft can always be drawn. Its figures may be blank or out of range, a group may be empty and a network may
not reach its output: those are gaps. A block's place is its path of member numbers, such as "0.2".
"""

import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from core.calc.registry import for_json
from core.errors import Refused, RefusedMany
from reliability.blocks.wording import Json
from reliability.calc.blocks.analysis import quick_result
from reliability.calc.blocks.document import BlockDiagram, Item
from reliability.calc.blocks.structure import Unfinished, parse
from reliability.trees.drafts import Gap, check_shape, placed, problems, tidy_item, typed
from reliability.wording import FORMS, natural

# A step down to a member. The nodes of a link, [0] and [1], belong to the network itself.
_STEP = re.compile(r"(?:series|parallel|of)\[(\d+)\]|links\[(\d+)\]\[2\]")


def blank(title: str) -> Json:
    return {"time": 8760, "elements": {"1": {"reliability": ""}}, "structure": "1"}


def tidied(document: Json) -> Json:
    """Typed numbers become numbers and empty values go, so that equal diagrams compare equal."""
    check_shape(
        BlockDiagram, document, _("This is not the shape of a block diagram at “%(field)s”: %(cause)s.")
    )
    elements = {name: tidy_item(item) for name, item in document.get("elements", {}).items()}
    _unfinished(document["structure"], elements)
    draft = tidy_item(document) | {"elements": elements, "structure": _tidy_block(document["structure"])}
    if "times" in draft:
        draft["times"] = [time for time in draft["times"] if time != ""]
    return draft


def _tidy_block(block: Any) -> Any:
    if isinstance(block, str):
        return block
    found: Json = {"label": block["label"]} if block.get("label") else {}
    if network := block.get("network"):
        ends = {key: str(network[key]).strip() for key in ("source", "sink")}
        links = [[str(a).strip(), str(b).strip(), _tidy_block(member)] for a, b, member in network["links"]]
        return found | {"network": ends | {"links": links}}
    if "at_least" in block:
        found["at_least"] = typed(block["at_least"])
    return found | {
        key: [*map(_tidy_block, block[key])] for key in ("series", "parallel", "of") if key in block
    }


def _unfinished(structure: Any, elements: Json) -> list[Refused]:
    try:
        parse(structure, elements)
    except Refused as refusal:
        if not isinstance(refusal.faults[0], Unfinished):
            raise
        return [*refusal.faults]
    return []


def _gaps(draft: Json) -> Iterator[Gap]:
    yield from (Gap(draft, "", "", *problem) for problem in problems(BlockDiagram, draft | {"elements": {}}))
    for fault in _unfinished(draft["structure"], draft["elements"]):
        gap = Gap(draft, "", "", "", fault.message)
        place = ".".join(one or other for one, other in _STEP.findall(fault.field))
        gap.field = fault.field
        gap.place |= {"table": "structure", "name": place, "key": fault.field.rpartition(".")[2]}
        yield gap
    for name in sorted(draft["elements"], key=natural):
        item = draft["elements"][name]
        found = (
            problems(Item, item)
            if item.keys() & {"law", *FORMS}
            else [("", _("The element has no figures yet."))]
        )
        yield from (Gap(draft, "elements", name, *problem) for problem in found)


def attempt(document: Json) -> Json | None:
    """The result, or None for a diagram that needs the worker."""
    if gaps := list(_gaps(document)):
        raise RefusedMany(gaps)
    try:
        return for_json(quick_result(BlockDiagram.model_validate(document)))
    except Refused as refusal:
        fault = Refused(refusal.message, "time") if refusal.field == "times" else refusal
        raise placed(document, fault) from None
