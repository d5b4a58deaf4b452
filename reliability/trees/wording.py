"""The words for a tree's parts, shared by the editor, the pages, the history and the report."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from reliability.wording import FIGURES, Json, called, event_text, figure, natural

GATES = {
    "or": _("OR: any of the inputs"),
    "and": _("AND: all the inputs"),
    "at_least": _("At least k of the inputs"),
    "inhibit": _("Inhibit: all the inputs, the last being the condition"),
    "priority_and": _("Priority AND: all, from left to right"),
    "xor": _("Exclusive OR: an odd number of the inputs"),
    "not": _("NOT: the input does not occur"),
}
GROUP_MODELS = {
    "beta-factor": _("Beta factor"),
    "MGL": _("Multiple Greek letters"),
    "alpha-factor": _("Alpha factors"),
    "phi-factor": _("Phi factors"),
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
