"""The state graph of a system of exponential elements that share repair crews.

A state is the queue of failed parts that can be repaired, with the number of units that each element without
repair has lost. A crew mends one part at a time. When crews are short, the `discipline` decides:

- `first_come`: the parts that failed first; the order is then a part of the state.
- `priority`: the parts listed first, and a repair is put aside for them.
- `shared`: all failed parts, each at crews/failed of its repair rate.

With a crew for every part all three are the same, and the elements are independent.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.elements import Element
from reliability.calc.markov.chain import MOST_STATES, Transition

Discipline = Literal["first_come", "priority", "shared"]
# The places of the elements whose parts await repair, and of those that have lost a unit for good.
State = tuple[tuple[int, ...], tuple[int, ...]]


@dataclass
class Workshop:
    elements: dict[str, Element]
    # Whether the system works when the named elements have failed.
    works: Callable[[set[str]], bool]
    crews: int | None = None
    discipline: Discipline = "priority"
    stops_when_down: bool = False

    def graph(self) -> tuple[dict[str, str], list[Transition]]:
        """States and transitions. The first state has no failures."""
        self._check()
        states: list[State] = [((), ())]
        place, up, moves = {states[0]: 0}, [], []
        for state in states:
            up.append(self.works(self._failed(state)))
            failures = () if self.stops_when_down and not up[-1] else self._failures(state)
            for target, rate in (*failures, *self._repairs(state)):
                if rate:
                    if target not in place:
                        place[target] = len(states)
                        states.append(target)
                    moves.append((place[state], place[target], rate))
            if len(states) > MOST_STATES:
                raise Refused(self._too_large(), "diagram")
        names = _distinct([self._name(state) for state in states])
        kinds = {name: "up" if works else "down" for name, works in zip(names, up, strict=True)}
        return kinds, [(names[source], names[target], rate) for source, target, rate in moves]

    @cached_property
    def _listed(self) -> list[tuple[str, Element]]:
        return list(self.elements.items())

    @cached_property
    def _keeps_order(self) -> bool:
        parts = sum(element.quantity for element in self.elements.values() if element.repair_rate)
        return self.discipline == "first_come" and (self.crews or 0) in range(1, parts)

    def _check(self) -> None:
        for name, element in self._listed:
            if element.law != "exponential" and element.house is None:
                message = _("A Markov model needs a constant failure rate, and “%(name)s” has none.")
                raise Refused(message % {"name": name}, f"diagram.elements.{name}")
            if element.standby and element.quantity > 1:
                message = _("Enter each standby group of “%(name)s” as an element of its own.")
                raise Refused(message % {"name": name}, f"diagram.elements.{name}")

    def _too_large(self) -> str:
        message = _("The graph would have more than %(limit)s states. Merge elements or split the diagram.")
        advice = _("Repair in the order of failure needs far more states than the other two rules.")
        return message % {"limit": MOST_STATES} + f" {advice}" * self._keeps_order

    def _units(self, at: int) -> int:
        standby = self._listed[at][1].standby
        return standby.spares + 1 if standby else 1

    def _failed(self, state: State) -> set[str]:
        spent = [at for at, lost in Counter(state[1]).items() if lost == self._units(at)]
        constant = {name for name, element in self._listed if element.house}
        return {self._listed[at][0] for at in (*state[0], *spent)} | constant

    def _queued(self, queue: tuple[int, ...]) -> tuple[int, ...]:
        served = self.crews if self._keeps_order else len(queue)
        return (*sorted(queue[:served]), *queue[served:])

    def _failures(self, state: State) -> Iterator[tuple[State, float]]:
        queue, lost = state
        for at, (_name, element) in enumerate(self._listed):
            rate, standby = element.failure_rate, element.standby
            if element.repair_rate:
                yield (self._queued((*queue, at)), lost), rate * (element.quantity - queue.count(at))
            elif left := self._units(at) - lost.count(at):
                load = rate * element.quantity * (standby.working if standby else 1)
                if standby and left > 1:
                    ageing = (left - 1) * standby.idle_rate
                    yield (queue, tuple(sorted((*lost, at)))), load * standby.switch + ageing
                    load *= 1 - standby.switch
                yield (queue, tuple(sorted(lost + (at,) * left))), load

    def _repairs(self, state: State) -> Iterator[tuple[State, float]]:
        queue, lost = state
        crews = len(queue) if self.crews is None else min(self.crews, len(queue))
        served = queue if self.discipline == "shared" else queue[:crews]
        for at, count in Counter(served).items():
            place = queue.index(at)
            rate = (self._listed[at][1].repair_rate or 0) * count * (crews / len(served))
            yield (self._queued(queue[:place] + queue[place + 1 :]), lost), rate

    def _name(self, state: State) -> str:
        queue, lost = state
        served = self.crews if self._keeps_order else len(queue)
        counted = Counter(queue[:served]).items()
        parts = [self._listed[at][0] + f" ×{count}" * (count > 1) for at, count in counted]
        for at, count in Counter(lost).items():
            parts.append(self._listed[at][0] + f" {count}/{self._units(at)}" * (count < self._units(at)))
        waiting = "".join(f" ← {self._listed[at][0]}" for at in queue[served:])
        return ", ".join(parts) + waiting or _("No failures")


def _distinct(names: list[str]) -> list[str]:
    """An element may itself be called "A, B"."""
    if len(set(names)) == len(names):
        return names
    return [f"{place}: {name}" for place, name in enumerate(names)]
