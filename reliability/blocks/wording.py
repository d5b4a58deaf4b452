"""The words for a diagram and its result, shared by the editor, the pages, the history and the report."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.formatting import number
from core.worksheets.blocks import text_of
from reliability import wording as common
from reliability.calc.blocks import notes as engine_notes
from reliability.wording import Note, called, concerning, count_text, event_text, figure, natural

Json = dict[str, Any]
_LONGEST_STRUCTURE = 3000

FIGURES = common.FIGURES | {"probability": _("Probability of failure"), "time": _("Operating time t, h")}
FORMS = {key: text for key, text in common.FORMS.items() if key != "expression"}
FORMS["probability"] = FIGURES["probability"]
SETTINGS = ("time", "times", "gamma_percent", "set_limit", "time_limit")
GROUPS = {
    "series": _("In series: all must work"),
    "parallel": _("In parallel: one is enough"),
    "of": _("m of n: at least m must work"),
}
METHODS = {
    "reduction": _("Step-by-step reduction"),
    "states": _("Table of states"),
    "paths": _("Minimal paths and cuts"),
    "decomposition": _("Decomposition on an element"),
}
# The lists of a result, in the order of a table's columns.
SERIES = {
    "reliability": _("Reliability P(t)"),
    "unreliability": _("Probability of failure Q(t)"),
    "density": _("Failure density f(t), 1/h"),
    "hazard": _("Failure rate λ(t), 1/h"),
    "availability": _("Availability at the time t"),
    "unavailability": _("Unavailability at the time t"),
    "lower_bound": _("Lower bound of P, from the cuts"),
    "upper_bound": _("Upper bound of P, from the paths"),
}
MEASURES = {
    "criticality": _("Share of Q removed if the element never fails"),
    "birnbaum": _("Birnbaum importance ∂P/∂p"),
    "gain_if_perfect": _("Rise of P if it never fails"),
    "gain_if_doubled": _("Rise of P if it is duplicated"),
}
FAMILIES = {
    "cut": (
        _("Minimal cuts"),
        _("A minimal cut is a smallest set of elements whose failure brings the system down."),
    ),
    "path": (
        _("Minimal paths"),
        _("A minimal path is a smallest set of elements whose work keeps the system working."),
    ),
}


def chance(value: float | str | None, complement: float | None = None) -> str:
    """Four digits, and more near 1, so that the distance from 1 can still be read.

    >>> chance(0.1234567), chance(0.99999912345), chance(1.0, 1e-21)
    ('0.1235', '0.999999123', '1 − 1·10⁻²¹')
    """
    if complement and complement < 1e-10:
        return f"1 − {number(complement, 4)}"
    return text_of(value)


def hours(value: float | str | None) -> str:
    return text_of(value) if value in (None, "inf") else gettext("%(time)s h") % {"time": text_of(value)}


def summarise(document: Json, result: Json) -> Json:
    kept = {key: result[key] for key in ("mttf", "steady_availability") if key in result}
    kept |= {key: result["mission"][key] for key in ("reliability", "unreliability")}
    return kept | {"time": result["time"] if result["timed"] else None}


def headline(summary: Json) -> str:
    text = f"P = {chance(summary['reliability'], summary['unreliability'])}"
    if summary["time"] is None:
        return text
    return gettext("%(figure)s within %(time)s h") % {"figure": text, "time": number(summary["time"])}


def sentence(summary: Json) -> str:
    p, q = summary["reliability"], summary["unreliability"]
    text = (
        gettext("The system works with the probability %(p)s and fails with the probability %(q)s.")
        if summary["time"] is None
        else gettext(
            "The system works for %(time)s h without failure with the probability %(p)s, and fails "
            "within that time with the probability %(q)s."
        )
    )
    return text % {"p": chance(p, q), "q": chance(q, p), "time": number(summary["time"])}


def indices(result: Json) -> list[tuple[str, float | str | None, bool]]:
    """The single figures of a result: name, value, and whether it is a time."""
    found = [
        (str(title), result["mission"][key], False)
        for key, title in SERIES.items()
        if key in result["mission"]
    ]
    if "mttf" in result:
        gamma = gettext("Gamma-percent life, γ = %(gamma)s") % {
            "gamma": f"{number(result['gamma_percent'])} %"
        }
        found[2:2] = [
            (gettext("Mean time to failure"), result["mttf"], True),
            (gamma, result["gamma_life"], True),
        ]
    if "steady_availability" in result:
        found.append((gettext("Steady availability"), result["steady_availability"], False))
        found.append((gettext("Steady unavailability"), result["steady_unavailability"], False))
    return found


def notes(document: Json, result: Json) -> list[Note]:
    return [
        Note(
            engine_notes.message(note["code"]) + concerning(document, note["names"]),
            note["code"] != "repair_ignored",
        )
        for note in result["notes"]
    ]


def family_sentence(result: Json, word: str) -> str:
    text = gettext("In all: %(count)s.") % {"count": count_text(result[f"{word}_count"])}
    if not result[f"{word}s_complete"]:
        text += " " + gettext("Only the most probable are listed, so the bound from them is not given.")
    return f"{FAMILIES[word][1]} {text}"


def set_text(document: Json, names: list[str]) -> str:
    """A path or a cut. A long one is given by codes alone."""
    return "; ".join(called(document, name) if len(names) < 4 else name for name in names)


def weakest(result: Json) -> list[tuple[str, Json]]:
    """Elements by what their perfection would add."""
    rows = result.get("importance", {}).items()
    return sorted(rows, key=lambda pair: (-float(f"{pair[1]['gain_if_perfect']:.10g}"), natural(pair[0])))


def element_text(item: Json) -> str:
    return event_text(item, FIGURES)


def structure_text(block: Any) -> str:
    if isinstance(block, str):
        return block
    if network := block.get("network"):
        head = f"{gettext('Bridge or network')} {network['source']} → {network['sink']}"
        members = [f"{one}–{other}: {structure_text(member)}" for one, other, member in network["links"]]
    else:
        key = next(key for key in GROUPS if key in block)
        members = [structure_text(member) for member in block[key]]
        heads = {"series": gettext("in series"), "parallel": gettext("in parallel")}
        head = heads.get(key) or gettext("%(need)s of %(count)s") % {
            "need": figure(block["at_least"]),
            "count": len(members),
        }
    label = f"{block['label']}: " if block.get("label") else ""
    text = f"{label}{head} ({'; '.join(members)})"
    return text if len(text) < _LONGEST_STRUCTURE else text[:_LONGEST_STRUCTURE] + "…"


def changes(before: Json, after: Json) -> Iterator[tuple[str, str, str]]:
    if before["structure"] != after["structure"]:
        yield gettext("Structure"), structure_text(before["structure"]), structure_text(after["structure"])
    for key in SETTINGS:
        if before.get(key) != after.get(key):
            old, new = (figure(side[key]) if key in side else "" for side in (before, after))
            yield str(FIGURES[key]), old, new
    sides = before["elements"], after["elements"]
    for name in sorted(sides[0].keys() | sides[1].keys(), key=natural):
        if sides[0].get(name) != sides[1].get(name):
            items = (side.get(name, {}) for side in sides)
            old, new = (
                "\n".join(filter(None, [one.get("label"), element_text(one), one.get("source")]))
                for one in items
            )
            yield name, old, new
