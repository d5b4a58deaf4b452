"""The `redundancy` document: a chain of elements in series, and the questions asked about backing it up."""

from decimal import Decimal
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from core.calc.documents import Document, Number, Strict, Whole
from core.errors import Refused, RefusedMany
from core.i18n import gettext as _
from reliability.calc.elements import Element, Probability

MOST_ELEMENTS = 100
MOST_VARIANTS = 12
MOST_SPARES = 20
MOST_GROUPS = 500

Share = Annotated[Number, Field(ge=0, le=1)]
Time = Annotated[Number, Field(ge=1e-9, le=1e12)]


def complement(chance: float) -> float:
    """1 − p of the number as it was typed: in binary, 1 − 0.999999 is wrong in the tenth digit."""
    return float(1 - Decimal(repr(chance)))


def repeated(name: str) -> str:
    return _("The name “%(name)s” is in the table twice.") % {"name": name}


class Part(Element):
    name: Annotated[str, Field(min_length=1, max_length=200)]
    cost: Annotated[Number, Field(gt=0, le=1e12)] | None = None

    @model_validator(mode="after")
    def _is_plain(self) -> Self:
        if self.house is not None or self.repair_rate or self.standby:
            raise ValueError(_("Describe the element without repair or spares: the variants add the spares."))
        if self.reliability == 0 or self.probability == 1:
            raise ValueError(_("No redundancy helps an element that is certain to fail."))
        return self


class Scheme(Strict):
    """How spares are brought in. `idle` is a waiting spare's failure rate as a share of a working one's."""

    method: Literal["permanent", "replacement", "sliding", "voting"] = "permanent"
    idle: Share = 0
    switch: Probability = 1

    @model_validator(mode="after")
    def _has_a_switch(self) -> Self:
        if self.method in ("permanent", "voting") and (self.idle or self.switch != 1):
            raise ValueError(_("A switch and an idle rate belong to replacement and the sliding reserve."))
        return self


class Variant(Scheme):
    name: Annotated[str, Field(max_length=200)] = ""
    scope: Literal["general", "separate"] = "separate"
    # Separate redundancy of this element alone.
    element: str | None = None
    spares: Annotated[Whole, Field(ge=0, le=MOST_SPARES)] = 1
    working: Annotated[Whole, Field(ge=1, le=100)] = 1
    voter: Annotated[Number, Field(gt=0, le=1)] = 1

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.scope == "general" and (self.element is not None or self.method == "sliding"):
            raise ValueError(_("A sliding reserve, or the reserve of one element, is separate redundancy."))
        if self.method in ("sliding", "voting") and self.working != 1:
            raise ValueError(_("For a sliding reserve and for voting, give only the number of spares."))
        if self.method == "voting" and (self.spares % 2 or not self.spares):
            raise ValueError(
                _("Voting needs an even number of spares: 2 for two of three, 4 for three of five.")
            )
        if self.method != "voting" and self.voter != 1:
            raise ValueError(_("Only voting has a voter."))
        return self


class Target(Scheme):
    reliability: Annotated[Number, Field(gt=0, lt=1)]
    method: Literal["permanent", "replacement", "sliding"] = "permanent"
    most_spares: Annotated[Whole, Field(ge=1, le=MOST_SPARES)] = MOST_SPARES


class Contacts(Strict):
    open: Probability
    short: Probability
    most: Annotated[Whole, Field(ge=1, le=16)] = 4

    @property
    def works(self) -> float:
        return float(1 - Decimal(repr(self.open)) - Decimal(repr(self.short)))

    @model_validator(mode="after")
    def _can_work(self) -> Self:
        if self.works < 0:
            raise ValueError(_("The probabilities of an open and a short failure add up to more than 1."))
        return self


class Redundancy(Document):
    time: Time | None = None
    elements: Annotated[list[Part], Field(max_length=MOST_ELEMENTS)] = []
    variants: Annotated[list[Variant], Field(max_length=MOST_VARIANTS)] = []
    target: Target | None = None
    contacts: Contacts | None = None

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        faults, names = [], [part.name for part in self.elements]
        for place, name in enumerate(names):
            if name in names[:place]:
                faults.append(Refused(repeated(name), f"elements[{place}].name"))
        if not self.elements and (self.variants or self.target or not self.contacts):
            faults.append(Refused(_("Add at least one element."), "elements"))
        if self.time is None and any(part.law for part in self.elements):
            faults.append(Refused(_("Give the operating time: an element has a life law."), "time"))
        for place, variant in enumerate(self.variants):
            if variant.element is not None and variant.element not in names:
                message = _("There is no element “%(name)s”.") % {"name": variant.element}
                faults.append(Refused(message, f"variants[{place}].element"))
        if self.target:
            message = _("Give the cost of “%(name)s” to find the cheapest redundancy.")
            free = [at for at, part in enumerate(self.elements) if part.cost is None]
            faults += [Refused(message % {"name": names[at]}, f"elements[{at}].cost") for at in free]
            parts = sum(part.quantity for part in self.elements)
            if self.target.method != "sliding" and parts > MOST_GROUPS:
                message = _("The cheapest redundancy is sought for at most %(limit)s parts.")
                faults.append(Refused(message % {"limit": MOST_GROUPS}, "target"))
        if faults:
            raise RefusedMany(faults)
        return self
