"""The chances of all the elements of a diagram, as (elements, rows, times): Q, P and perhaps the density."""

import math
from collections.abc import Mapping, Sequence
from typing import Self

import numpy as np

from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc import laws
from reliability.calc.arrays import Array
from reliability.calc.blocks import lives
from reliability.calc.blocks.document import BlockDiagram, Item
from reliability.calc.blocks.structure import Block, uses
from reliability.calc.budget import Budget
from reliability.calc.faulttree.figures import cost


class Figures:
    """Equal elements are calculated once, and all those with H = n·(t/scale)^shape together."""

    def __init__(self, names: Sequence[str], elements: Mapping[str, Item]) -> None:
        self.names, self.elements = names, [elements[name] for name in names]
        powers: dict[int, tuple[float, float, float]] = {}
        self._others: dict[str, list[int]] = {}
        for at, one in enumerate(self.elements):
            if one.law == "exponential" and not one.standby:
                powers[at] = one.failure_rate, 1, one.quantity
            elif one.scale and not one.standby:
                powers[at] = 1 / one.scale, laws.weibull_shape(one), one.quantity
            else:
                self._others.setdefault(one.model_dump_json(exclude={"label", "source"}), []).append(at)
        self._powers = list(powers)
        self._pace, self._shape, self._count = (
            np.array([*powers.values()], float).reshape(-1, 3).T[:, :, None]
        )
        self._repaired = [at for at, one in enumerate(self.elements) if one.repair_rate]
        self.timed = any(one.law for one in self.elements)
        self.repaired = bool(self._repaired)

    @classmethod
    def of(cls, document: BlockDiagram, block: Block) -> Self:
        figures = cls(list(uses(block)), document.elements)
        if figures.timed and document.mission_time is None:
            raise Refused(_("Some elements have a life law, so the operating time is required."), "times")
        return figures

    def life(self, time: Array, budget: Budget, density: bool = False) -> Array:
        """Without repair."""
        found = np.empty((len(self.elements), 2 + density, len(time)))
        budget.spend(50 + len(self._powers) * len(time) / 20)
        with np.errstate(all="ignore"):
            worn = self._pace * time
            q, p = laws.from_hazard(self._count * worn**self._shape)
            found[self._powers, 0], found[self._powers, 1] = q, p
            if density:
                rate = self._count * self._shape * self._pace * worn ** (self._shape - 1)
                found[self._powers, 2] = lives.density(rate, p)
        for rows in self._others.values():
            element = self.elements[rows[0]]
            budget.spend((1 + density) * cost(element, len(time)))
            try:
                found[rows, 0], found[rows, 1] = laws.chances(element, time)
                if density:
                    found[rows, 2] = lives.density(lives.hazard(element, time), found[rows[0], 1])
            except Refused as refusal:
                raise Refused(refusal.message, f"elements.{self.names[rows[0]]}.{refusal.field}") from None
        return found

    def with_repair(self, time: Array, budget: Budget) -> Array:
        return self._repair(self.life(time, budget), time, budget)

    def final(self, budget: Budget, repair: bool = False) -> Array:
        """After an endless time, as one column."""
        found = np.empty((len(self.elements), 2, 1))
        for row, one in zip(found, self.elements, strict=True):
            if one.law:
                row[:, 0] = (0, 1) if lives.never_fails(one) else (1, 0)
            else:
                row[0], row[1] = laws.chances(one, np.zeros(1))
        return self._repair(found, np.array([math.inf]), budget) if repair else found

    def _repair(self, found: Array, time: Array, budget: Budget) -> Array:
        for at in self._repaired:
            budget.spend(40)
            found[at, 0], found[at, 1] = laws.chances(self.elements[at], time)
        return found
