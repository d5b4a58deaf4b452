"""The worksheet as the grid holds it, one row to a mode or cause, and its way to the document and back."""

import re
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from core.errors import Refused, RefusedMany
from core.text import fold
from core.worksheets import Choice, Field, Json, Number, Section, Table, Text
from reliability.calc.fmeca.document import MOST_ROWS, path_of

CATEGORIES = {
    1: _("1: unplanned maintenance"),
    2: _("2: delay or lost working capacity"),
    3: _("3: the main task fails"),
    4: _("4: lives at risk"),
}
ITEM_KEYS = ("rate", "source", "time")
SYMBOLS = {"severity": "S", "occurrence": "O", "detection": "D", "alpha": "α", "beta": "β"}
SCALES = ("severity_scale", "occurrence_scale")
_PLACE = re.compile(r"items\[(\d+)\](?:\.modes\[(\d+)\])?(?:\.(\w+))?")
_SAME = _("Leave blank to continue the row above.")
_ONCE = _("Give it once, in any row of the item.")
_UNCHANGED = _("Leave blank if it does not change.")


def _text(key: str, label: Any, help: Any = "", suggest: bool = False) -> Text:
    return Text(key, label, help=help, required=False, suggest=f"modes.{key}" * suggest)


def _number(key: str, label: Any, help: Any = "") -> Number:
    return Number(key, label, help=help, required=False)


COLUMNS: list[Field] = [
    _text("code", _("Code")),
    _text("parent", pgettext_lazy("fmeca", "Part of"), _("For example: Cooling system › Pump unit."), True),
    _text("item", pgettext_lazy("fmeca", "Item"), _SAME, True),
    _text("function", pgettext_lazy("fmeca", "Function")),
    _text("mode", _("Failure mode"), _SAME),
    _text("cause", _("Cause")),
    _text("local_effect", _("Local effect")),
    _text("next_effect", _("Effect at the next level")),
    _text("end_effect", _("End effect")),
    _text("detection_method", _("How it is detected")),
    _text("provisions", _("Compensating provisions")),
    Choice(
        "category",
        pgettext_lazy("fmeca", "Category"),
        CATEGORIES,
        help=_("MIL-STD-1629A numbers its classes the other way round: go by the words."),
        required=False,
    ),
    _number("severity", _("Severity S"), _("From 1, no effect, to 10, harm to people without warning.")),
    _number("occurrence", _("Occurrence O"), _("From 1, hardly ever, to 10, almost certain.")),
    _number("detection", _("Detection D"), _("From 1, sure to be noticed in time, to 10, not noticeable.")),
    _number("rate", _("Failure rate λ, 1/h"), _ONCE),
    _text("source", _("Source of λ"), _ONCE),
    _number("alpha", _("Mode's share α"), _("The share of the item's failures that are of this mode.")),
    _number("beta", _("Chance of the effect β"), _("The chance that the mode leads to its end effect.")),
    _number("time", _("Item's own time t, h"), _("Only if it differs from the common operating time.")),
    _text("severity_level", _("Severity level"), suggest=True),
    _text("occurrence_level", _("Frequency level"), suggest=True),
    _text("detection_level", _("Detection level"), suggest=True),
    _text("action", _("Recommended action")),
    _text("owner", _("Owner")),
    _number("severity_after", _("S after"), _UNCHANGED),
    _number("occurrence_after", _("O after"), _UNCHANGED),
    _number("detection_after", _("D after"), _UNCHANGED),
    _number(
        "rate_after", _("λ after, 1/h"), _("The item's rate as this mode will feel it; α stays the same.")
    ),
    _number("beta_after", _("β after"), _UNCHANGED),
    _text("severity_level_after", _("Severity level after"), suggest=True),
    _text("occurrence_level_after", _("Frequency level after"), suggest=True),
    _text("detection_level_after", _("Detection level after"), suggest=True),
    _text("notes", _("Notes")),
]
BY_KEY = {column.key: column for column in COLUMNS}
TABLE = Table("modes", _("Failure modes"), COLUMNS, limit=MOST_ROWS, identified="mode")
SETTINGS: list[Field] = [
    _number("time", _("Operating time t, h"), _("Needed for α·β·λ·t. A year has 8760 hours.")),
    _text("severity_scale", _("Own severity levels, mildest first"), _("For example: IV; III; II; I")),
    _text("occurrence_scale", _("Own frequency levels, rarest first"), _("For example: E; D; C; B; A")),
]
SECTIONS = [Section(_("FMECA worksheet"), [*SETTINGS, TABLE])]
# The results that stand among the columns: each one's label, and the column that it follows.
RESULTS = {
    "rpn": (_("RPN"), "detection"),
    "criticality": (_("Criticality Cm"), "time"),
    "rpn_after": (_("RPN after"), "detection_after"),
    "criticality_after": (_("Cm after"), "beta_after"),
}
_LEVELS = [key for key in BY_KEY if "_level" in key]
# The editor shows a column while every set that holds it is switched on.
SETS = {
    "hierarchy": (_("Hierarchy and function"), ["parent", "function"]),
    "effects": (_("Causes and effects"), ["cause", "local_effect", "end_effect"]),
    "defences": (_("Detection and provisions"), ["detection_method", "provisions"]),
    "rpn": (
        "S·O·D",
        [key + end for key in ("severity", "occurrence", "detection", "rpn") for end in ("", "_after")],
    ),
    "criticality": (
        "α·β·λ·t",
        [*ITEM_KEYS, "alpha", "beta", "criticality", "rate_after", "beta_after", "criticality_after"],
    ),
    "levels": (_("Own levels"), _LEVELS),
    "actions": (
        _("Actions and ratings after"),
        ["action", "owner", *(key for key in (*BY_KEY, *RESULTS) if key.endswith("_after"))],
    ),
    "more": (_("Code, next level, notes"), ["code", "next_effect", "notes"]),
}


def _grouped(rows: Sequence[Json]) -> list[list[tuple[int, Json]]]:
    """Each item's rows with their places. A blank item or mode continues the row above."""
    items: dict[str, list[tuple[int, Json]]] = {}
    above: Json = {}
    for at, row in enumerate(rows):
        if "item" not in row and row.get("parent", above.get("parent")) == above.get("parent"):
            row = {key: above[key] for key in ("parent", "item", "mode") if key in above} | row
        items.setdefault(fold(path_of(row.get("parent", ""), row.get("item", ""))), []).append((at, row))
        above = row
    return list(items.values())


def document_of(form: Json) -> Json:
    items, faults = [], []
    for members in _grouped(form["modes"]):
        first = members[0][1]
        item = {"name": first.get("item")} | ({"parent": first["parent"]} if "parent" in first else {})
        modes = []
        for at, row in members:
            for key in ("item", "mode"):
                if key not in row:
                    faults.append(Refused(gettext("A value is required."), f"modes[{at}].{key}"))
            for key in ITEM_KEYS:
                if key in row and item.setdefault(key, row[key]) != row[key]:
                    message = gettext("Another row of “%(item)s” has %(value)s here. An item has only one.")
                    told = message % {"item": item["name"], "value": BY_KEY[key].write(item[key])}
                    faults.append(Refused(told, f"modes[{at}].{key}"))
            own = {key: row[key] for key in row if key not in ("parent", "item", "mode", *ITEM_KEYS)}
            modes.append({"name": row.get("mode")} | own)
        items.append(item | {"modes": modes})
    if faults:
        raise RefusedMany(faults)
    scales = {
        key: [one.strip() for one in form[key].split(";") if one.strip()] for key in SCALES if key in form
    }
    return ({"time": form["time"]} if "time" in form else {}) | scales | {"items": items}


def rows_of(document: Json, repeated: bool = False) -> list[Json]:
    """An item's own figures stand in its first row, or with `repeated` in all."""
    rows = []
    for item in document["items"]:
        for at, mode in enumerate(item["modes"]):
            row = {"parent": item.get("parent"), "item": item["name"], "mode": mode["name"]}
            row |= {key: item.get(key) for key in ITEM_KEYS if repeated or not at} | mode
            rows.append(
                {key: value for key, value in row.items() if key != "name" and value not in (None, "")}
            )
    return rows


def form_of(document: Json) -> Json:
    settings = {"time": document.get("time")} | {key: "; ".join(document.get(key, [])) for key in SCALES}
    return {key: value for key, value in settings.items() if value} | {"modes": rows_of(document)}


def places(fields: Sequence[str], form: Json) -> list[str]:
    """Where faults of the document are on the form."""
    items = _grouped(form.get("modes", []))

    def place(field: str) -> str:
        if not (found := _PLACE.match(field)):
            return "modes" if field == "items" else field.partition("[")[0]
        members, key = items[int(found[1])], found[3] or "name"
        if found[2]:
            return f"modes[{members[int(found[2])][0]}].{'mode' if key == 'name' else key}"
        at = next((at for at, row in members if key in row), members[0][0])
        return f"modes[{at}].{'item' if key == 'name' else key}"

    return list(map(place, fields))
