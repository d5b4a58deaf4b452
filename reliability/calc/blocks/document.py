"""The `block_diagram` document."""

from typing import Annotated, Any, Literal

from pydantic import Field

from core.calc.documents import Document, Number, Strict, Whole
from reliability.calc.blocks.element import Percent, Times
from reliability.calc.blocks.structure import MOST_BLOCKS, Block, parse
from reliability.calc.elements import Element, NonNegative
from reliability.calc.faulttree.document import Name

Part = Literal["reliability", "life", "curve", "importance", "sets"]
Method = Literal["reduction", "states", "paths", "decomposition"]


class Item(Element):
    label: str = ""
    source: str = ""


class Working(Strict):
    method: Method
    element: Name | None = None


class BlockDiagram(Document):
    elements: Annotated[dict[Name, Item], Field(max_length=MOST_BLOCKS)] = {}
    # Read by `block`, which names the place of a fault better than a recursive union would.
    structure: Any
    time: NonNegative | None = None
    times: Times = []
    gamma_percent: Percent = 90
    only: Annotated[list[Part], Field(min_length=1)] | None = None
    working: Working | None = None
    set_limit: Annotated[Whole, Field(ge=1, le=100_000)] = 1000
    time_limit: Annotated[Number, Field(ge=1, le=480)] = 120

    def block(self) -> Block:
        return parse(self.structure, self.elements)

    @property
    def mission_time(self) -> float | None:
        return max(self.times, default=None) if self.time is None else self.time
