"""The `redundancy` calculation: variants side by side, the cheapest spares, and two failure modes."""

import math
from contextlib import suppress
from decimal import Decimal

import numpy as np

from core.calc import progress
from core.calc.documents import Kind, Result
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.blocks.lifetime import Lifetime, curve_times
from reliability.calc.blocks.lives import log_span
from reliability.calc.budget import TooLarge
from reliability.calc.elements import Element
from reliability.calc.redundancy import contacts, schemes
from reliability.calc.redundancy.cheapest import Options, cheapest
from reliability.calc.redundancy.document import Redundancy, Target, Variant, complement
from reliability.calc.redundancy.schemes import Group, Life, hazard

# Two parts of 0.9 give exactly 0.99, which must not miss a target of 0.99 through rounding.
_TOLERANCE = 1e-11


def redundancy(document: Redundancy) -> Result:
    """
    >>> pump = {"name": "Pump", "reliability": 0.9}
    >>> round(redundancy(Redundancy(elements=[pump], variants=[{}]))["variants"][0]["gain_q"], 9)
    10.0
    """
    result: Result = {"time": document.time}
    if document.elements:
        result |= _System(document).result()
    if given := document.contacts:
        found = contacts.arrangements(contacts.Outcomes(given.works, given.open, given.short), given.most)
        best = min(range(len(found)), key=lambda at: float(f"{found[at]['unreliability']:.11e}"))
        for row in found:
            row["gain_q"] = _ratio(found[0]["unreliability"], row["unreliability"])
        result["contacts"] = {"arrangements": found, "best": best}
    return result


def _ratio(one: float | None, other: float | None) -> float | None:
    if one is None or other is None or (one == other and one in (0, math.inf)):
        return None
    return one / other if other else math.inf


class _System:
    def __init__(self, document: Redundancy) -> None:
        self.document, self.time = document, document.time or 1.0
        self.elements = {part.name: schemes.with_law(part, self.time) for part in document.elements}
        self.costs = {part.name: Decimal(repr(part.cost)) for part in document.elements if part.cost}
        self.whole_cost = sum(self.costs.get(name, 0) * one.quantity for name, one in self.elements.items())
        self.priced = len(self.costs) == len(self.elements)

    def result(self) -> Result:
        document = self.document
        lives: dict[int, Life] = {}
        rows = []
        for place, variant in enumerate([Variant(spares=0), *document.variants]):
            progress.report(place / (len(document.variants) + 2))
            try:
                groups = schemes.groups(self.elements, variant, self.time)
                life = schemes.series((group.life, group.count) for group in groups)
                rows.append(self._figures(groups, life) | {"mttf": self._mean(life, variant)})
                lives[place] = life
            except Refused as refusal:
                if not place:
                    raise
                # The other variants are still worth comparing.
                rows.append({"refused": refusal.message})
        for row in (rows[place] for place in lives):
            row["gain_p"] = _ratio(row["reliability"], rows[0]["reliability"])
            row["gain_q"] = _ratio(rows[0]["unreliability"], row["unreliability"])
            row["gain_mttf"] = _ratio(row["mttf"], rows[0]["mttf"])
        result: Result = {"base": rows[0], "variants": rows[1:]}
        if document.time:
            means = [rows[place]["mttf"] for place in lives if rows[place]["mttf"] < math.inf]
            times = curve_times([document.time], max(means, default=None))
            result["curve_times"] = times.tolist()
            for place, life in lives.items():
                # A convolution may fail to settle at some other time than the one asked about.
                with suppress(Refused):
                    rows[place]["curve"] = life(times)[1].tolist()
        if document.target:
            result["cheapest"] = self._cheapest(document.target)
        return result

    def _at(self, life: Life) -> Result:
        q, p = life(np.array([self.time]))
        return {"reliability": float(p[0]), "unreliability": float(q[0])}

    def _figures(self, groups: list[Group], life: Life) -> Result:
        cost = sum(
            (self.whole_cost if group.element is None else self.costs.get(group.element, 0))
            * (group.working + group.spares)
            * group.count
            for group in groups
        )
        listed = [
            {key: getattr(group, key) for key in ("element", "count", "working", "spares")}
            | self._at(group.life)
            | {"unit": self._at(group.unit)}
            for group in groups
        ]
        return self._at(life) | {"cost": float(cost) if self.priced else None, "groups": listed}

    def _mean(self, life: Life, variant: Variant) -> float | None:
        if not self.document.time:
            return None
        voter = schemes.with_law(Element(reliability=variant.voter), self.time)
        spans = [span for element in (*self.elements.values(), voter) if (span := log_span(element))]
        try:
            return Lifetime(life, spans, 0).mean() if spans else math.inf
        except TooLarge:
            message = _("With these parameters the life is beyond the range of numbers.")
            raise Refused(message, "elements") from None

    def _ladder(self, parts: list[Element], target: Target, working: int) -> tuple[list[Life], np.ndarray]:
        """A group with 0, 1, 2… spares, and its hazards."""
        lives = [schemes.backed(parts, target, working, count) for count in range(target.most_spares + 1)]
        return lives, np.array([hazard(life(np.array([self.time])))[0] for life in lives])

    def _cheapest(self, target: Target) -> Result:
        goal = np.array(complement(target.reliability)), np.array(target.reliability)
        allowance = float(hazard(goal)) * (1 + _TOLERANCE)
        # Whole numbers of the smallest coin add up exactly, so equal costs are seen to be equal.
        coin = Decimal(10) ** max(-9, min(int(cost.as_tuple().exponent) for cost in self.costs.values()))
        slots: list[tuple[str, int, list[Life], Options]] = []
        try:
            for name, element in self.elements.items():
                working = element.quantity if target.method == "sliding" else 1
                lives, hazards = self._ladder([schemes.single(element)], target, working)
                options = Options(np.arange(len(lives)) * float(self.costs[name] / coin), hazards)
                # Alike parts may be best served by different numbers of spares, so each is a group.
                slots += [(name, working, lives, options)] * (element.quantity // working)
            chosen = cheapest([slot[3] for slot in slots], allowance)
        except TooLarge:
            message = _("Too many choices cost nearly the same. Round the costs, or allow fewer spares.")
            raise Refused(message, "target") from None
        except Refused as refusal:
            raise Refused(refusal.message, "target.method") from None
        picks = [int(slot[3].hazards.argmin()) for slot in slots] if chosen is None else chosen
        groups: dict[tuple[str, int], Group] = {}
        for (name, working, lives, _options), spares in zip(slots, picks, strict=True):
            count = groups[name, spares].count + 1 if (name, spares) in groups else 1
            unit = schemes.plain([schemes.single(self.elements[name])])
            groups[name, spares] = Group(name, count, working, spares, unit, lives[spares])
        found = self._solution(list(groups.values()))
        return found | {"reached": chosen is not None, "general": self._general(target, allowance)}

    def _solution(self, groups: list[Group]) -> Result:
        found = self._figures(groups, schemes.series((group.life, group.count) for group in groups))
        spares = [
            self.costs.get(group.element or "", self.whole_cost) * group.spares * group.count
            for group in groups
        ]
        for row, cost in zip(found["groups"], spares, strict=True):
            row["spares_cost"] = float(cost)
        return found | {"spares_cost": float(sum(spares))}

    def _general(self, target: Target, allowance: float) -> Result | None:
        """The fewest copies of the whole chain that reach the target, for comparison."""
        parts = list(self.elements.values())
        try:
            lives, hazards = self._ladder(parts, target, 1)
        except Refused:
            return None
        if target.method == "sliding" or hazards.min() > allowance:
            return None
        spares = int(np.argmax(hazards <= allowance))
        return self._solution([Group(None, 1, 1, spares, lives[0], lives[spares])])


def is_small(document: Redundancy) -> bool:
    """Replacement with laws that have no closed sum is convolved numerically, which takes seconds."""
    replaced = [one for one in (*document.variants, document.target) if one and one.method != "permanent"]
    convolved = any(
        part.law not in (None, "exponential", "gamma", "erlang", "normal") for part in document.elements
    )
    searched = sum(part.quantity for part in document.elements) if document.target else 0
    slow = convolved and any(one.method != "voting" for one in replaced)
    return not slow and len(document.elements) <= 30 and searched <= 100


REDUNDANCY = Kind(Redundancy, redundancy, heavy=True, small=is_small)
