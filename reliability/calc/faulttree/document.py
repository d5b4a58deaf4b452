"""The `fault_tree` document."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import Field, StrictBool, model_validator

from core.calc.documents import Document, Number, Strict, Whole
from core.i18n import gettext as _
from reliability.calc.budget import MOST_NODES
from reliability.calc.elements import Element, NonNegative, Positive, Probability, expect_keys
from reliability.calc.expressions import Expression

Name = Annotated[str, Field(min_length=1, max_length=500)]
Operator = Literal["and", "or", "at_least", "not", "xor", "inhibit", "priority_and"]
Part = Literal["probability", "cut_sets", "importance", "gates", "curve", "uncertainty"]
Unit = Literal["bool", "int", "float", "hours", "hours-1", "years", "years-1", "fit", "demands"]
MOST_NAMES = 200_000
_LARGEST_GROUP = 10


class Gate(Strict):
    op: Operator
    inputs: Annotated[list[Name], Field(min_length=1)]
    k: Whole | None = None
    label: str = ""

    @model_validator(mode="after")
    def _has_fitting_inputs(self) -> Self:
        count = len(self.inputs)
        expect_keys(self, ("k",), ("k",) if self.op == "at_least" else ())
        if self.k is not None and not 1 <= self.k <= count:
            raise ValueError(
                _("An at_least gate needs k from 1 to %(count)s, its number of inputs.") % {"count": count}
            )
        if self.op == "not" and count != 1:
            raise ValueError(_("A NOT gate takes exactly one input."))
        if self.op in ("inhibit", "priority_and", "xor") and count < 2:
            raise ValueError(_("This gate needs at least two inputs."))
        if self.op in ("at_least", "priority_and", "xor") and len(set(self.inputs)) < count:
            raise ValueError(_("The same input is given twice, which would change this gate's meaning."))
        return self


class Uncertainty(Strict):
    """A distribution of an event's main figure, whose mean is the figure itself."""

    distribution: Literal["lognormal", "uniform", "normal", "gamma", "beta"]
    error_factor: Annotated[Number, Field(ge=1, le=1e6)] | None = None
    sd: Positive | None = None
    low: NonNegative | None = None
    high: NonNegative | None = None

    @model_validator(mode="after")
    def _has_its_parameters(self) -> Self:
        needed = {"lognormal": ("error_factor",), "uniform": ("low", "high")}.get(self.distribution, ("sd",))
        expect_keys(self, ("error_factor", "sd", "low", "high"), needed)
        return self

    def around(self, mean: float) -> dict[str, Any]:
        """The same as an expression."""
        sd = self.sd or mean
        arguments: dict[str, list[Any]] = {
            "lognormal": [mean, self.error_factor, 0.95],
            "uniform": [self.low, self.high],
            "normal": [mean, sd],
            "gamma": [(mean / sd) * (mean / sd), sd * (sd / mean)],
            "beta": [share * ((mean / sd) * ((1 - mean) / sd) - 1) for share in (mean, 1 - mean)],
        }
        return {"op": f"{self.distribution}-deviate", "args": arguments[self.distribution]}


class Event(Element):
    expression: Expression | None = None
    uncertainty: Uncertainty | None = None
    undeveloped: StrictBool = False
    label: str = ""
    source: str = ""

    def forms(self) -> tuple[str, ...]:
        return (*super().forms(), "expression")

    @property
    def main_figure(self) -> float:
        """The failure probability, the failure rate, or the typical life."""
        if self.reliability is not None:
            return 1 - self.reliability
        median = None if self.mu is None else math.exp(self.mu)
        return self.probability or self.scale or self.mean or median or self.failure_rate

    @property
    def figure_is_life(self) -> bool:
        return self.law is not None and self.rate is None and self.modes is None

    def figures(self) -> dict[str, Any]:
        return self.model_dump(exclude={"undeveloped", "label", "source"})

    @model_validator(mode="after")
    def _has_fitting_options(self) -> Self:
        if not (spread := self.uncertainty):
            return self
        mean = self.main_figure
        if not mean:
            raise ValueError(_("Uncertainty needs a probability or a law with a figure above zero."))
        if spread.low is not None and spread.high is not None:
            if spread.low > spread.high or not math.isclose(
                (spread.low + spread.high) / 2, mean, rel_tol=1e-6
            ):
                raise ValueError(_("The event's figure must lie midway between “low” and “high”."))
        elif spread.distribution == "beta" and min(spread.around(mean)["args"]) <= 0:
            raise ValueError(_("No beta distribution has this mean and standard deviation."))
        return self


class Parameter(Strict):
    value: Expression
    unit: Unit | None = None
    label: str = ""


class CommonCause(Strict):
    members: Annotated[list[Name], Field(min_length=2)]
    beta: Probability | None = None
    model: Literal["beta-factor", "MGL", "alpha-factor", "phi-factor"] = "beta-factor"
    factors: list[Expression] | None = None
    label: str = ""

    @property
    def given_factors(self) -> list[Any]:
        return [self.beta] if self.factors is None else self.factors

    @model_validator(mode="after")
    def _has_its_factors(self) -> Self:
        simple, size = self.model == "beta-factor", len(self.members)
        expect_keys(self, ("beta", "factors"), ("beta" if simple and self.factors is None else "factors",))
        count = 1 if simple else size - (self.model == "MGL")
        if len(self.given_factors) != count:
            raise ValueError(_("The number of factors must be %(count)s for this group.") % {"count": count})
        if not simple and size > _LARGEST_GROUP:
            raise ValueError(
                _("Only a beta-factor group may have over %(limit)s members.") % {"limit": _LARGEST_GROUP}
            )
        return self


class FaultTree(Document):
    top: Name
    gates: Annotated[dict[Name, Gate], Field(max_length=MOST_NAMES)] = {}
    events: Annotated[dict[Name, Event], Field(max_length=MOST_NAMES)] = {}
    common_cause: dict[Name, CommonCause] = {}
    parameters: dict[Name, Parameter] = {}
    time: NonNegative | None = None
    times: Annotated[list[NonNegative], Field(max_length=1000)] = []
    only: Annotated[list[Part], Field(min_length=1)] | None = None
    cut_set_limit: Annotated[Whole, Field(ge=1, le=100_000)] = 100
    samples: Annotated[Whole, Field(ge=100, le=1_000_000)] = 2000
    seed: Annotated[Whole, Field(ge=0, le=2**32)] = 0
    time_limit: Annotated[Number, Field(ge=1, le=480)] = 120
    node_limit: Annotated[Whole, Field(ge=1, le=MOST_NODES)] = MOST_NODES
