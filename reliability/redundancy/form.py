"""The editor's form of a redundancy study, and how it maps onto the calculation's document."""

import re

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.calc.documents import validate
from core.errors import Refused, RefusedMany
from core.worksheets import Choice, Flag, Json, Number, Section, Table, Text, values
from reliability.calc.elements import LAW_PARAMETERS
from reliability.calc.redundancy.document import MOST_ELEMENTS, MOST_VARIANTS, Part, Redundancy

SCOPES = {"general": _("General"), "separate": _("Separate")}
METHODS = {
    "permanent": _("Permanent"),
    "replacement": _("By replacement"),
    "sliding": _("Sliding"),
    "voting": _("Majority voting"),
}
_LAWS = {
    "exponential": _("Rate λ, 1/h"),
    "reliability": _("Probability of no failure P"),
    "probability": _("Probability of failure Q"),
    "weibull": _("Weibull: shape; scale"),
    "rayleigh": _("Rayleigh: scale"),
    "normal": _("Normal: mean; deviation"),
    "truncated_normal": _("Truncated normal: mean; deviation"),
    "lognormal": _("Lognormal: μ; σ"),
    "gamma": _("Gamma: shape; rate"),
    "erlang": _("Erlang: shape; rate"),
}
_VALUES = ("first", "second")
_IDLE = _("Ageing of a waiting spare, 0 to 1")
_SWITCH = _("Probability of switching over")
_SEEKING = {"seek": [True]}
_SWITCHED = _SEEKING | {"target.method": ["replacement", "sliding"]}
_TWO_MODES = {"two_modes": [True]}

SECTIONS = [
    Section(
        _("The system without redundancy"),
        [
            Number("time", _("Operating time, h"), required=False),
            Table(
                "elements",
                _("Elements in series"),
                [
                    Text("name", _("Element")),
                    Choice("law", _("Given by"), _LAWS, default="exponential"),
                    Number("first", _("Value")),
                    Number("second", _("Second value"), required=False),
                    Number("quantity", _("Parts"), default=1),
                    Number("cost", _("Cost of a part"), required=False),
                ],
                limit=MOST_ELEMENTS,
                required=False,
            ),
        ],
        _("The system fails when any part fails, and is not repaired during the operating time."),
    ),
    Section(
        _("Variants to compare"),
        [
            Table(
                "variants",
                _("Variants"),
                [
                    Choice("scope", _("Redundancy is"), SCOPES, default="separate"),
                    Choice("method", _("Connection"), METHODS, default="permanent"),
                    Number("spares", _("Spare units"), default=1),
                    Number("working", _("Working units"), default=1),
                    Number("idle", _IDLE, default=0),
                    Number("switch", _SWITCH, default=1),
                    Number("voter", _("P of the voter"), default=1),
                    Text("element", _("Only this element"), required=False, suggest="elements.name"),
                    Text("name", _("Name"), required=False),
                ],
                limit=MOST_VARIANTS,
                required=False,
            )
        ],
        _(
            "General redundancy copies the whole chain, separate redundancy each part. The ageing of a "
            "waiting spare is 0 for cold standby, 1 for hot, and between them for warm. Two of three "
            "voting has 2 spares."
        ),
    ),
    Section(
        _("The cheapest redundancy"),
        [
            Flag("seek", _("Find the cheapest way to reach a target")),
            Number("target.reliability", _("Target probability of no failure"), when=_SEEKING),
            Choice(
                "target.method",
                _("Connection of the spares"),
                {key: label for key, label in METHODS.items() if key != "voting"},
                default="permanent",
                when=_SEEKING,
            ),
            Number("target.idle", _IDLE, default=0, when=_SWITCHED),
            Number("target.switch", _SWITCH, default=1, when=_SWITCHED),
            Number("target.most_spares", _("Most spares in one group"), default=20, when=_SEEKING),
        ],
    ),
    Section(
        _("Open and short failures"),
        [
            Flag("two_modes", _("Connect parts that can fail in two ways")),
            Number("contacts.open", _("Probability of an open failure"), when=_TWO_MODES),
            Number("contacts.short", _("Probability of a short failure"), when=_TWO_MODES),
            Number("contacts.most", _("Most parts"), default=4, when=_TWO_MODES),
        ],
        _("For contacts, diodes and valves: a parallel part guards against an open failure but adds shorts."),
    ),
]
_ITEMS = [item for section in SECTIONS for item in section.items]
USUAL_VARIANTS = [
    {"scope": scope, "method": method, "spares": 1}
    for method in ("permanent", "replacement")
    for scope in SCOPES
]


def _keys(law: str) -> tuple[str, ...]:
    return LAW_PARAMETERS.get(law, (law,))


def from_form(form: Json) -> Json:
    document = values.nest({key: value for key, value in form.items() if key not in ("seek", "two_modes")})
    faults = []
    for at, row in enumerate(document.get("elements", [])):
        keys = _keys(row["law"] if row["law"] in LAW_PARAMETERS else row.pop("law"))
        given = [row.pop(key) for key in _VALUES if key in row]
        if len(given) != len(keys):
            needless = gettext("This way of giving an element takes one value.")
            message = needless if given[1:] else gettext("A value is required.")
            faults.append(Refused(message, f"elements[{at}].second"))
        row |= dict(zip(keys, given, strict=False))
    if faults:
        raise RefusedMany(faults)
    if "contacts" in document and "elements" not in document:
        # The variants that a new study starts with must not stand in the way of a study of contacts alone.
        document.pop("variants", None)
    return document


def _row(part: Part) -> Json:
    law = part.law or ("probability" if part.reliability is None else "reliability")
    given = [part.failure_rate if key == "rate" else getattr(part, key) for key in _keys(law)]
    row = {"name": part.name, "law": law, "quantity": part.quantity} | dict(zip(_VALUES, given, strict=False))
    return row | ({"cost": part.cost} if part.cost else {})


def to_form(document: Json) -> Json:
    study = validate(Redundancy, document)
    form = values.flatten(_ITEMS, study.model_dump()) | {"elements": list(map(_row, study.elements))}
    form = {key: value for key, value in form.items() if value != []}
    return form | {"seek": bool(study.target), "two_modes": bool(study.contacts)}


def place(field: str, form: Json) -> str:
    cell = re.fullmatch(r"elements\[(\d+)\]\.(\w+)", field)
    if cell and cell[2] in (keys := _keys(form["elements"][int(cell[1])]["law"])):
        return f"elements[{cell[1]}].{_VALUES[keys.index(cell[2])]}"
    return {"target": "target.reliability", "contacts": "contacts.short"}.get(field, field)
