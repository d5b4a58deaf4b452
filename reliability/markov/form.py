"""The editor's form of a Markov model, and how it maps onto the calculation's document."""

import re

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.calc.documents import validate
from core.errors import Refused, RefusedMany
from core.worksheets import Choice, Json, Number, Numbers, Section, Table, Text
from reliability.calc.markov.chain import MOST_STATES, MOST_TRANSITIONS
from reliability.calc.markov.document import Markov
from reliability.calc.redundancy.document import repeated

CONDITIONS = {"up": _("Works"), "down": _("Has failed")}
_SYNONYMS = {
    "up": ["работает", "работоспособна", "работоспособное", "исправна", "works", "working"],
    "down": [
        "отказ",
        "отказала",
        "отказал",
        "не работает",
        "неработоспособна",
        "неработоспособное",
        "failed",
    ],
}
_ENDS = ("source", "target", "rate")

SECTIONS = [
    Section(
        _("States"),
        [
            Table(
                "states",
                _("States"),
                [
                    Text("name", _("State")),
                    Choice("condition", _("The system"), CONDITIONS, default="up", synonyms=_SYNONYMS),
                    Number("start", _("Initial probability"), required=False),
                ],
                limit=MOST_STATES,
            )
        ],
        _("If no initial probability is given, the system starts in the first state."),
    ),
    Section(
        _("Transitions"),
        [
            Table(
                "transitions",
                _("Transitions"),
                [
                    Text("source", _("From the state"), suggest="states.name"),
                    Text("target", _("To the state"), suggest="states.name"),
                    Number("rate", _("Transition rate, 1/h")),
                ],
                limit=MOST_TRANSITIONS,
                required=False,
            )
        ],
        _("A rate is one over the mean time: a repair that takes 8 hours on average has the rate 0.125."),
    ),
    Section(
        _("Conditions of the calculation"),
        [
            Numbers("times", _("Times of interest, h"), required=False, help=_("For example: 24; 720; 8760")),
            Text("origin", _("Origin of the graph"), required=False),
        ],
    ),
]


def from_form(form: Json) -> Json:
    rows = form["states"]
    states: Json = {}
    faults = []
    for at, row in enumerate(rows):
        if row["name"] in states:
            faults.append(Refused(repeated(row["name"]), f"states[{at}].name"))
        if not 0 <= row.get("start", 0) <= 1:
            faults.append(Refused(gettext("An initial probability is from 0 to 1."), f"states[{at}].start"))
        states[row["name"]] = row["condition"]
    if faults:
        raise RefusedMany(faults)
    start = {row["name"]: row["start"] for row in rows if "start" in row} or {rows[0]["name"]: 1}
    return {
        "states": states,
        "order": list(states),
        "initial": next(iter(start)) if list(start.values()) == [1] else start,
        "transitions": [[row[key] for key in _ENDS] for row in form.get("transitions", [])],
    } | {key: form[key] for key in ("times", "origin") if key in form}


def to_form(document: Json) -> Json:
    """A document that holds a block diagram is shown as the graph made from it."""
    model = validate(Markov, document)
    states, transitions = model.graph()
    start = model.start(states)
    if start == {next(iter(states)): 1}:
        start = {}
    rows = [
        {"name": name, "condition": condition} | ({"start": start[name]} if name in start else {})
        for name, condition in states.items()
    ]
    links = [dict(zip(_ENDS, transition, strict=True)) for transition in transitions]
    form = {"states": rows, "transitions": links, "times": model.times, "origin": model.origin}
    return {key: value for key, value in form.items() if value}


def place(field: str) -> str:
    if cell := re.fullmatch(r"(transitions\[\d+\])\[(\d)\]", field):
        return f"{cell[1]}.{_ENDS[int(cell[2])]}"
    key = re.split(r"[.\[]", field)[0]
    return "states" if key in ("initial", "order") else key
