"""The chances of a model's variables, with a column for each time or each random draw."""

from typing import Any

import numpy as np

from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc import laws
from reliability.calc.arrays import Array, Chances
from reliability.calc.budget import Budget
from reliability.calc.elements import Element
from reliability.calc.expressions import Evaluator
from reliability.calc.faulttree.common_cause import shares
from reliability.calc.faulttree.model import Model, Variable

_CONVOLUTION_STEPS = 250_000


class Figures:
    def __init__(self, model: Model, time: Array, budget: Budget, random: Any = None) -> None:
        self.model, self.time, self.budget = model, time, budget
        self.evaluator = Evaluator(time, random)
        for name in model.parameters:
            budget.spend(50 + len(time) / 20)
            self.evaluator.parameters[name] = self.evaluator.chances(model.document.parameters[name].value)
        # Members of a common-cause group share one draw, as parts of one kind do.
        events = dict.fromkeys(variable.event for variable in model.variables)
        self._factors = {name: self._factor(name) for name in events}
        self.events = {name: self._event(name) for name in events}
        groups = dict.fromkeys(variable.group for variable in model.variables if variable.group)
        self._shares = {name: self._group(name) for name in groups}
        self.chances = np.empty((len(model.variables), 2, len(time)))
        for row, variable in zip(self.chances, model.variables, strict=True):
            row[0], row[1] = self._shared(variable, self.events[variable.event], slice(None))

    def earlier(self, index: int, fractions: Array, columns: slice) -> Chances:
        """A variable with a life law, as (fractions of the mission time, columns)."""
        variable = self.model.variables[index]
        time = fractions[:, None] * self.time[columns]
        factor = np.broadcast_to(self._factors[variable.event], self.time.shape)[columns]
        return self._shared(variable, self._law(variable.event, time, factor), columns)

    def _shared(self, variable: Variable, chances: Chances, columns: slice) -> Chances:
        if not variable.group:
            return chances
        share = np.broadcast_to(self._shares[variable.group][len(variable.members)], self.time.shape)[columns]
        return share * chances[0], chances[1] + (1 - share) * chances[0]

    def _factor(self, name: str) -> Array | float:
        event = self.model.document.events[name]
        if not (event.uncertainty and self.evaluator.random):
            return 1.0
        mean = event.main_figure
        drawn = self.evaluator.value(event.uncertainty.around(mean))
        drawn = self.evaluator.within(drawn, 0, np.inf if event.law else 1)
        return mean / np.maximum(drawn, max(mean * 1e-30, 1e-307)) if event.figure_is_life else drawn / mean

    def _event(self, name: str) -> Chances:
        event = self.model.document.events[name]
        if event.expression is None:
            return self._law(name, self.time, self._factors[name])
        self.budget.spend(100 + len(self.time) / 10)
        q, p = self.evaluator.chances(event.expression)
        return laws.in_series(self._probability(q, name, f"events.{name}"), np.clip(p, 0, 1), event.quantity)

    def _law(self, name: str, time: Array, factor: Array | float) -> Chances:
        event = self.model.document.events[name]
        self.budget.spend(cost(event, time.size))
        try:
            q, p = laws.chances(event, time, factor)
        except Refused as refusal:
            raise Refused(refusal.message, f"events.{name}.{refusal.field}") from None
        return (self._probability(q, name, f"events.{name}") if event.law else q), p

    def _group(self, name: str) -> dict[int, Array]:
        group, field = self.model.document.common_cause[name], f"common_cause.{name}"
        factors = [self._probability(self.evaluator.value(one), name, field) for one in group.given_factors]
        fractions = group.model in ("phi-factor", "alpha-factor") and not self.evaluator.random
        if fractions and np.any(
            np.abs(sum(factors, np.asarray(-1.0))) > (1e-4 if group.model == "phi-factor" else 0.02)
        ):
            raise Refused(_("The factors of “%(name)s” must add up to 1.") % {"name": name}, field)
        with np.errstate(all="ignore"):
            return {k: self._probability(share, name, field) for k, share in shares(group, factors).items()}

    def _probability(self, values: Array, name: str, field: str) -> Array:
        if self.evaluator.random:
            values = self.evaluator.within(values, 0, 1)
        if not np.all((values >= 0) & (values <= 1)):
            message = _("The figures of “%(name)s” do not give a probability from 0 to 1.")
            raise Refused(message % {"name": name}, field)
        return values


def cost(element: Element, points: int) -> float:
    """The steps of a budget that the element's law takes."""
    if not element.standby:
        return 20 + points / (10 if element.law else 100)
    numeric = element.law in ("weibull", "rayleigh", "lognormal", "truncated_normal")
    return (element.standby.spares + 1) * (_CONVOLUTION_STEPS * numeric + 50 + points)
