"""The words that the models share: laws, their figures, and the names of events and elements."""

import math
import re
from decimal import Decimal
from typing import Any, NamedTuple

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from core.formatting import number
from core.worksheets.blocks import text_of, typed
from reliability.calc.elements import LAW_PARAMETERS, TIME

Json = dict[str, Any]
_DEEPEST = 130
_MOST_NAMES = 10
# The ways of giving an event's figures: a key of the event, or its law.
FORMS = {
    "probability": _("Probability of the event"),
    "exponential": _("Constant failure rate (exponential law)"),
    "reliability": _("Probability of failure-free operation"),
    "weibull": _("Weibull law"),
    "rayleigh": _("Rayleigh law"),
    "normal": _("Normal law"),
    "truncated_normal": _("Truncated normal law"),
    "lognormal": _("Lognormal law"),
    "gamma": _("Gamma law"),
    "erlang": _("Erlang law"),
    "house": _("House event: certain or impossible"),
    "expression": _("Open-PSA expression"),
}
DISTRIBUTIONS = {
    "lognormal": _("Lognormal distribution"),
    "uniform": _("Uniform distribution"),
    "normal": _("Normal distribution"),
    "gamma": _("Gamma distribution"),
    "beta": _("Beta distribution"),
}
# Every key that holds a number.
FIGURES = {
    "probability": _("Probability, 0 to 1"),
    "reliability": _("Probability of failure-free operation"),
    "rate": _("Failure rate λ, 1/h"),
    "shape": _("Shape parameter"),
    "scale": _("Scale parameter, h"),
    "mean": _("Mean life, h"),
    "sd": _("Standard deviation"),
    "mu": _("Mean of ln t"),
    "sigma": _("Standard deviation of ln t"),
    "share": _("Share of the time, 0 to 1"),
    "repair_rate": _("Repair rate μ, 1/h"),
    "quantity": _("Number of such parts"),
    "spares": _("Spare units"),
    "working": _("Working units"),
    "idle_rate": _("Failure rate of an idle spare, 1/h"),
    "switch": _("Probability of a successful switch-over"),
    "error_factor": _("Error factor"),
    "low": _("Lower bound"),
    "high": _("Upper bound"),
    "k": _("How many inputs must occur, k"),
    "beta": _("Share of common failures β, 0 to 1"),
    "factors": _("Factors, separated by semicolons"),
    "value": pgettext_lazy("parameter", "Value"),
    "time": _("Mission time, h"),
    "times": _("Times of the curve, h"),
    "samples": _("Number of random trials"),
    "seed": _("Seed of the random numbers"),
    "cut_set_limit": _("Cut sets to list when there are over 1,000"),
    "gamma_percent": _("γ for the gamma-percent life, percent"),
    "set_limit": _("Paths and cuts are all listed up to this number"),
    "time_limit": _("Time limit of the calculation, s"),
    "node_limit": _("Size limit of the calculation, nodes"),
}


def label_of(document: Json, name: str) -> str:
    tables = ("gates", "events", "common_cause", "elements")
    found = (document.get(table, {}).get(name, {}).get("label") for table in tables)
    return next(filter(None, found), "")


def called(document: Json, name: str) -> str:
    """Labels may repeat, so the name is always there."""
    label = " ".join(label_of(document, name).split())
    return f"{label} ({name})" if label and label != name else name


def concerning(document: Json, names: list[str]) -> str:
    """What follows a note that is about some of the events."""
    listed = [called(document, name) for name in names[:_MOST_NAMES]]
    listed += [f"… ({len(names)})"] * (len(names) > _MOST_NAMES)
    return " " + gettext("This concerns: %(names)s.") % {"names": "; ".join(listed)} if names else ""


def figure(value: Any) -> str:
    """A number, an Open-PSA expression, or whatever was typed in place of one."""
    return _expression(value, 0)


def _expression(value: Any, depth: int) -> str:
    if isinstance(value, int | float) and abs(value) < 1e308:
        return text_of(typed(value)) if isinstance(value, float) else number(value, 12)
    if isinstance(value, str):
        return value or "?"
    if depth > _DEEPEST:
        return "…"
    if isinstance(value, list):
        return "; ".join(_expression(item, depth + 1) for item in value)
    if not isinstance(value, dict):
        return "?"
    if value.get("op") == TIME:
        return "t"
    return str(
        value.get("parameter") or f"{value.get('op')}({_expression(value.get('args', []), depth + 1)})"
    )


def _listed(item: Json, keys: Any, labels: Json = FIGURES) -> list[str]:
    return [f"{labels[key]}: {figure(item[key])}" for key in keys if key in item]


def event_text(event: Json, labels: Json = FORMS) -> str:
    """All that bears on the event's probability. `labels` name a bare probability and its complement."""
    parts = _listed(event, ("probability", "reliability"), labels)
    if "house" in event:
        parts.append(gettext("Certain to occur") if event["house"] else gettext("Cannot occur"))
    if "expression" in event:
        parts.append(figure(event["expression"]))
    if law := event.get("law"):
        parts += [str(FORMS[law]), *_listed(event, LAW_PARAMETERS[law])]
    for mode in event.get("modes", ()):
        parts.append(gettext("Duty mode") + " ({})".format("; ".join(_listed(mode, ("rate", "share")))))
    parts += _listed(event, ("repair_rate", "quantity"))
    parts += _listed(event.get("standby", {}), ("spares", "working", "idle_rate", "switch"))
    if spread := event.get("uncertainty"):
        parts.append(f"{gettext('Uncertainty')}: {DISTRIBUTIONS[spread['distribution']].lower()}")
        parts += _listed(spread, ("error_factor", "sd", "low", "high"))
    return ". ".join(parts)


def natural(name: str) -> str:
    """A sort key that puts E2 before E10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)


class Note(NamedTuple):
    text: str
    warning: bool


def chance(value: float | None) -> str:
    """Four digits, but more where four would round a probability up to 1.

    >>> chance(0.123456), chance(0.9999951)
    ('0.1235', '0.999995')
    """
    if value is not None and 0.9999 < value < 1:
        return number(value, min(16, -math.floor(math.log10(1 - value))))
    return number(value, 4)


def count_text(count: int) -> str:
    """A count may be far too large for a float."""
    return f"{count:,}".replace(",", "\u00a0") if count < 10**18 else f"≈ {Decimal(count):.3e}"
