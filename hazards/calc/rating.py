"""Rating one hazard with any scheme."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from core.errors import Refused, RefusedMany
from core.i18n import gettext as _
from core.numbers import parse_number, tidy
from hazards.calc.scheme import Factor, Level, Quantity, Scheme, range_of

MAX_WORKERS = 1_000_000


@dataclass(frozen=True, slots=True)
class Rating:
    # A value for every factor, and the quantities (hours, workers, frequency) that were given.
    values: dict[str, float]
    score: float | None
    level: Level
    # The top of the severity scale: a fatal outcome is possible, whatever the level.
    fatal: bool


def rate(scheme: Scheme, given: Mapping[str, object]) -> Rating:
    """Rate a hazard from factor values, or from the quantities that factors are read off.

    Numbers may be typed text; None and "" count as not given. Every fault is reported at once,
    under the key of its factor or quantity.

    >>> from hazards.calc.presets import preset
    >>> rate(preset("rating"), {"hours": 2.5, "workers": 4, "likelihood": 4, "severity": 5}).score
    180
    """
    given = filled(given)
    known = {key for factor in scheme.factors for key in (factor.key, factor.quantity)}
    faults = [Refused(_("This method has no such scale."), key) for key in given if key not in known]
    values: dict[str, float] = {}
    for factor in scheme.factors:
        try:
            values |= read_factor(factor, given)
        except Refused as fault:
            faults.append(fault)
    if faults:
        raise faults[0] if len(faults) == 1 else RefusedMany(faults)

    score = _product(tuple(values[factor.key] for factor in scheme.factors))
    row = scheme.likelihood.positions[values["likelihood"]]
    column = scheme.severity.positions[values["severity"]]
    level = scheme.cells[row][column] if scheme.cells else range_of(scheme.bands, score).level
    return Rating(values, score if scheme.scored else None, level, column == len(scheme.severity.steps) - 1)


def rate_residual(scheme: Scheme, now: Mapping[str, float], given: Mapping[str, object]) -> Rating | None:
    """The rating expected after measures, or None if nothing is given. A blank factor stays as it is now."""
    given = filled(given)
    if not given:
        return None
    unchanged = (f.key for f in scheme.factors if f.key not in given and f.quantity not in given)
    return rate(scheme, {key: now[key] for key in unchanged} | given)


def filled(given: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in given.items() if value is not None and value != ""}


def read_factor(factor: Factor, given: Mapping[str, object]) -> dict[str, float]:
    """The factor's value, with its quantity if that was given."""
    value = _on_scale(factor, given[factor.key]) if factor.key in given else None
    if factor.quantity and factor.quantity in given:
        amount = _amount(factor.quantity, given[factor.quantity])
        derived = tidy(range_of(factor.steps, amount).value)
        if value not in (None, derived):
            message = _("%(amount)s gives %(derived)s on this scale, not %(value)s.")
            raise Refused(message % {"amount": amount, "derived": derived, "value": value}, factor.key)
        return {factor.key: derived, factor.quantity: amount}
    if value is None:
        raise Refused(_("A value is required."), factor.key)
    return {factor.key: value}


def _on_scale(factor: Factor, given: object) -> float:
    value = tidy(parse_number(given, factor.key))
    if value not in factor.positions:
        scale = "; ".join(str(tidy(step)) for step in sorted(factor.positions))
        message = _("%(value)s is not on the scale: %(scale)s.")
        raise Refused(message % {"value": value, "scale": scale}, factor.key)
    return value


def _amount(quantity: Quantity, given: object) -> float:
    amount = tidy(parse_number(given, quantity))
    if quantity == "hours" and not 0 <= amount <= 24:
        raise Refused(_("Hours per shift must be from 0 to 24."), quantity)
    if quantity == "workers" and not (isinstance(amount, int) and 1 <= amount <= MAX_WORKERS):
        raise Refused(_("The number of workers must be a whole number from 1 to 1,000,000."), quantity)
    if amount < 0:
        raise Refused(_("A frequency cannot be negative."), quantity)
    return amount


@lru_cache(maxsize=16_384)
def _product(values: tuple[float, ...]) -> float:
    # In binary 0.1 × 3 × 7 is not 2.1, and a score on a band's boundary could fall on the wrong side.
    return tidy(float(math.prod(Decimal(str(value)) for value in values)))
