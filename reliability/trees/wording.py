"""The words for a tree's parts, shared by the editor, the pages, the history and the report."""

import re
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from core.formatting import number
from core.worksheets.blocks import text_of, typed
from reliability.calc.elements import LAW_PARAMETERS, TIME

Json = dict[str, Any]
_DEEPEST = 130
_MOST_NAMES = 10

GATES = {
    "or": _("OR: any of the inputs"),
    "and": _("AND: all the inputs"),
    "at_least": _("At least k of the inputs"),
    "inhibit": _("Inhibit: all the inputs, the last being the condition"),
    "priority_and": _("Priority AND: all, from left to right"),
    "xor": _("Exclusive OR: an odd number of the inputs"),
    "not": _("NOT: the input does not occur"),
}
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
GROUP_MODELS = {
    "beta-factor": _("Beta factor"),
    "MGL": _("Multiple Greek letters"),
    "alpha-factor": _("Alpha factors"),
    "phi-factor": _("Phi factors"),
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
SETTINGS = ("time", "samples", "seed", "cut_set_limit", "time_limit", "times", "node_limit")
# The name of each importance measure, and what it tells.
MEASURES = {
    "criticality": (
        _("Criticality"),
        _("The share by which the top probability falls if the event is ruled out. Start improving here."),
    ),
    "fussell_vesely": (
        _("Fussell-Vesely"),
        _("If the top event has occurred, the probability that a cut set with this event has occurred."),
    ),
    "birnbaum": (
        _("Birnbaum"),
        _("How much the top probability differs between the event being certain and being impossible."),
    ),
    "raw": (
        _("Risk achievement worth"),
        _("How many times the top probability grows once the event has occurred. Keep these parts in order."),
    ),
    "rrw": (
        _("Risk reduction worth"),
        _("How many times the top probability falls if the event is ruled out; ∞ means a fall to zero."),
    ),
}
# The parts of a result that a note may be about.
PARTS = {
    "cut_sets": _("Minimal cut sets"),
    "single_points": _("Single points of failure"),
    "importance": _("Importance of events"),
    "fussell_vesely": _("Fussell-Vesely"),
    "gates": _("Probabilities of gates"),
    "curve": _("Probability over time"),
    "uncertainty": _("Uncertainty"),
}
TABLES = ("gates", "events", "common_cause", "parameters")


def label_of(document: Json, name: str) -> str:
    found = (document.get(table, {}).get(name, {}).get("label") for table in (*TABLES[:3], "elements"))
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
        parts.append(f"{PARTS['uncertainty']}: {DISTRIBUTIONS[spread['distribution']].lower()}")
        parts += _listed(spread, ("error_factor", "sd", "low", "high"))
    return ". ".join(parts)


def gate_text(gate: Json) -> str:
    return f"{GATES[gate['op']]}" + (f", k = {figure(gate['k'])}" if "k" in gate else "")


def group_text(group: Json) -> str:
    factors = group.get("factors", group.get("beta", ""))
    return f"{GROUP_MODELS[group.get('model', 'beta-factor')]}: {figure(factors)}"


def item_text(table: str, item: Json) -> str:
    """A gate, event, group or parameter in full."""
    if table == "events":
        parts = [
            event_text(item),
            item.get("undeveloped") and gettext("Undeveloped event"),
            item.get("source"),
        ]
    elif table == "parameters":
        parts = [figure(item["value"]), item.get("unit")]
    elif table == "gates":
        parts = [gate_text(item), ", ".join(item["inputs"])]
    else:
        parts = [group_text(item), ", ".join(item["members"])]
    return "\n".join(filter(None, [item.get("label"), *parts]))


def natural(name: str) -> str:
    """A sort key that puts E2 before E10."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name)


def changes(before: Json, after: Json) -> Iterator[tuple[str, str, str]]:
    if before["top"] != after["top"]:
        yield gettext("Top event"), called(before, before["top"]), called(after, after["top"])
    for key in SETTINGS:
        if before.get(key) != after.get(key):
            old, new = (figure(side[key]) if key in side else "" for side in (before, after))
            yield str(FIGURES[key]), old, new
    for table in TABLES:
        sides = before.get(table, {}), after.get(table, {})
        for name in sorted(sides[0].keys() | sides[1].keys(), key=natural):
            if sides[0].get(name) != sides[1].get(name):
                old, new = (item_text(table, side[name]) if name in side else "" for side in sides)
                yield name, old, new
