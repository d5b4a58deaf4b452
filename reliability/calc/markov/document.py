"""The `markov` document: states with transitions, or a block diagram to make them from."""

import math
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from core.calc.documents import Document, Strict, Whole, validate
from core.errors import Refused, RefusedMany
from core.i18n import gettext as _
from reliability.calc.blocks import structure
from reliability.calc.blocks.document import BlockDiagram
from reliability.calc.elements import NonNegative, Probability
from reliability.calc.markov.chain import MOST_STATES, MOST_TRANSITIONS, Chain, Transition
from reliability.calc.markov.generation import Discipline, Workshop

# These bound the number of squarings, and keep every product of a rate and a time far from overflow.
SLOWEST, FASTEST, LONGEST = 1e-100, 1e15, 1e30
MOST_TIMES = 1000
_MOST_CELLS = 500_000


def _in_range(rate: float) -> float:
    if rate and not SLOWEST <= rate <= FASTEST:
        raise ValueError(
            _("A rate must be 0, or from %(low)g to %(high)g.") % {"low": SLOWEST, "high": FASTEST}
        )
    return rate


Name = Annotated[str, Field(min_length=1, max_length=4000)]
Rate = Annotated[NonNegative, AfterValidator(_in_range)]
Graph = tuple[dict[str, str], list[Transition]]


class Repairs(Strict):
    """No number of `crews` means one for every part. `priority` names the elements to be mended first."""

    crews: Annotated[Whole, Field(ge=0, le=10**6)] | None = None
    discipline: Discipline = "priority"
    priority: list[str] = []
    stops_when_down: bool = False

    def graph_of(self, diagram: BlockDiagram) -> Graph:
        try:
            block = diagram.block()
        except Refused as refusal:
            raise Refused(refusal.message, f"diagram.{refusal.field}") from None
        used = structure.uses(block)
        for name in self.priority:
            if name not in used:
                raise Refused(_("There is no element “%(name)s”.") % {"name": name}, "priority")
        elements = {name: diagram.elements[name] for name in (*self.priority, *used)}
        states, transitions = Workshop(
            dict(elements),
            lambda failed: structure.works(block, failed),
            self.crews,
            self.discipline,
            self.stops_when_down,
        ).graph()
        try:
            return states, [(source, target, _in_range(rate)) for source, target, rate in transitions]
        except ValueError as error:
            raise Refused(str(error), "diagram.elements") from None


class Markov(Document, Repairs):
    states: Annotated[dict[Name, Literal["up", "down"]], Field(max_length=MOST_STATES)] = {}
    transitions: Annotated[list[tuple[str, str, Rate]], Field(max_length=MOST_TRANSITIONS)] = []
    # A state's name, or the probabilities of several.
    initial: Any = None
    # The order in which states are numbered, since a database need not keep that of an object's keys.
    order: list[str] = []
    diagram: BlockDiagram | None = None
    times: Annotated[list[Annotated[NonNegative, Field(le=LONGEST)]], Field(max_length=MOST_TIMES)] = []
    origin: Annotated[str, Field(max_length=4000)] = ""

    def graph(self) -> Graph:
        if self.diagram:
            return self.graph_of(self.diagram)
        return {name: self.states[name] for name in (*self.order, *self.states)}, self.transitions

    def start(self, states: dict[str, str]) -> dict[str, float]:
        if self.diagram:
            return {next(iter(states)): 1}
        return {self.initial: 1} if isinstance(self.initial, str) else _Start.of(self.initial)

    def chain(self) -> Chain:
        states, transitions = self.graph()
        return Chain.of(states, transitions, self.start(states))

    @model_validator(mode="after")
    def _is_whole(self) -> Self:
        if self.diagram and (self.states or self.transitions or self.order or self.initial is not None):
            raise Refused(_("Give either a block diagram, or states with their transitions."), "diagram")
        if not self.diagram:
            self._check_graph()
        if len(self.graph()[0]) * len(self.times) > _MOST_CELLS:
            message = _("The number of states times the number of time points may be at most %(limit)s.")
            raise Refused(message % {"limit": _MOST_CELLS}, "times")
        return self

    def _check_graph(self) -> None:
        for key, option in Repairs.model_fields.items():
            if getattr(self, key) != option.default:
                raise Refused(_("“%(key)s” does not apply here.") % {"key": key}, key)
        if not self.states:
            raise Refused(_("Add at least one state."), "states")
        start, faults = self.start({}), []
        named = [(name, "initial") for name in start] + [(name, "order") for name in self.order]
        for at, (source, target, _rate) in enumerate(self.transitions):
            named += [(source, f"transitions[{at}][0]"), (target, f"transitions[{at}][1]")]
            if source == target:
                message = _(
                    "A transition must lead to another state: staying in a state needs no transition."
                )
                faults.append(Refused(message, f"transitions[{at}][1]"))
        for name, field in named:
            if name not in self.states:
                faults.append(Refused(_("There is no state “%(name)s”.") % {"name": name}, field))
        if not math.isclose(math.fsum(start.values()), 1, abs_tol=1e-6):
            faults.append(Refused(_("The initial probabilities must add up to 1."), "initial"))
        if faults:
            raise RefusedMany(faults[:50])


class _Start(Strict):
    """Read apart from the document, because a union would put the names of its types into a fault's path."""

    initial: dict[str, Probability]

    @classmethod
    def of(cls, given: object) -> dict[str, float]:
        if not isinstance(given, dict):
            raise Refused(_("Name the initial state, or give the probabilities of several."), "initial")
        return validate(cls, {"initial": given}).initial
