"""The form, and how its choices of lines become a document and back."""

import math
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.errors import Refused
from core.worksheets import Choice, Json, Number, Section, Table, Text, values
from riskcalc.calc.societal.document import MOST_ROWS, MOST_SCENARIOS, MOST_SOURCES, READY_LINES

SCENARIO, PLACE, GROUP = _("Scenario"), _("Place"), _("Worker group")
FREQUENCY, DEATHS, DAMAGE = _("Frequency, 1/year"), _("Number of deaths"), pgettext_lazy("money", "Damage")
BEFORE, AFTER = pgettext_lazy("risk", "Before measures"), pgettext_lazy("risk", "After measures")
READY = {
    "netherlands": _("Netherlands: 10⁻³/N² from N = 10"),
    "uk_r2p2": _("UK HSE R2P2: 2·10⁻⁴ at N = 50, slope −1"),
}
_NONE, _OWN = {"none": _("No line")}, {"own": _("Own line")}
_HUNDREDTH = {"hundredth": _("100 times below the upper line")}
# The field that chooses each line of the document.
CHOOSERS = {"criterion": "upper", "lower_criterion": "lower", "damage_criterion": "damage_line"}


def _own_line(key: str, size: str, labels: tuple[Any, Any, Any, Any]) -> list[Number]:
    when = {CHOOSERS[key]: ["own"]}
    falls = _("−1: ten times the consequences, ten times rarer. −2: a hundred times rarer.")
    return [
        Number(f"{key}.{size}", labels[0], when=when),
        Number(f"{key}.frequency", labels[1], when=when),
        Number(f"{key}.slope", labels[2], when=when, default=-1, help=falls),
        Number(f"{key}.from_{size}", labels[3], when=when, default=1),
    ]


SCENARIOS = Table(
    "scenarios",
    _("Scenarios"),
    [
        Text("name", SCENARIO, required=False),
        Number("frequency", FREQUENCY),
        Number("fatalities", DEATHS, required=False),
        Number("damage", DAMAGE, required=False),
        Number("frequency_after", _("Frequency after measures, 1/year"), required=False),
        Number("fatalities_after", _("Deaths after measures"), required=False),
        Number("damage_after", _("Damage after measures"), required=False),
        Text("source", _("From the event tree"), required=False, suggest="sources.title"),
    ],
    limit=MOST_SCENARIOS,
    help=_(
        "Give each scenario its own frequency, not a running total. Deaths may be a fractional expected "
        "number. A blank cell after measures means no change."
    ),
)
SOURCES = Table(
    "sources",
    _("Event trees used"),
    [Text("title", _("Name")), Number("edition", _("Version")), Number("analysis", _("Record number"))],
    limit=MOST_SOURCES,
    required=False,
    help=_(
        "Filled in for you. Refreshing a tree replaces the frequencies, deaths and damage of its scenarios. "
        "To drop a tree, delete its row here and its scenarios."
    ),
)
SECTIONS = [
    Section(_("What can happen"), [SCENARIOS]),
    Section(
        _("Criterion lines"),
        [
            Choice("upper", _("Upper F/N line"), _NONE | READY | _OWN, default="none"),
            *_own_line(
                "criterion",
                "n",
                (
                    _("Upper line: N₀"),
                    _("Upper line: F₀, 1/year"),
                    _("Upper line: slope"),
                    _("Upper line: from N"),
                ),
            ),
            Choice("lower", _("Lower F/N line"), _NONE | _HUNDREDTH | READY | _OWN, default="none"),
            *_own_line(
                "lower_criterion",
                "n",
                (
                    _("Lower line: N₀"),
                    _("Lower line: F₀, 1/year"),
                    _("Lower line: slope"),
                    _("Lower line: from N"),
                ),
            ),
            Choice("damage_line", _("F/G line"), _NONE | _OWN, default="none"),
            *_own_line(
                "damage_criterion",
                "g",
                (_("F/G line: G₀"), _("F/G line: F₀, 1/year"), _("F/G line: slope"), _("F/G line: from G")),
            ),
        ],
        help=_(
            "A line is F = F₀·(N/N₀)^slope. Risk above the upper line is unacceptable, and risk below the "
            "lower one is acceptable. The ready lines are reference points: check which criterion binds "
            "your site."
        ),
    ),
    Section(
        _("People and money"),
        [
            Number("exposed", _("People exposed"), required=False, help=_("For the mean individual risk.")),
            Number(
                "value_of_life",
                _("Value of a statistical life"),
                required=False,
                help=_("For the total loss, in the same money as the damage."),
            ),
        ],
    ),
    Section(
        _("Places and worker groups"),
        [
            Table(
                "lethality",
                _("Probability of death by place"),
                [
                    Text("scenario", SCENARIO, suggest="scenarios.name"),
                    Text("place", PLACE, suggest="lethality.place"),
                    Number("probability", _("Probability of death")),
                    Number("probability_after", _("Probability after measures"), required=False),
                ],
                limit=MOST_ROWS,
                required=False,
                help=_(
                    "For a person who is there when the scenario happens. A pair left out counts as zero."
                ),
            ),
            Table(
                "presence",
                _("Time spent by place"),
                [
                    Text("group", GROUP, suggest="presence.group"),
                    Text("place", PLACE, suggest="lethality.place"),
                    Number("share", _("Share of the year")),
                ],
                limit=MOST_ROWS,
                required=False,
                help=_(
                    "One person’s hours there, divided by the 8,760 of a year: 1,800 hours are 0.205. A "
                    "group’s shares add up to at most 1."
                ),
            ),
        ],
    ),
    Section(_("Where the scenarios came from"), [SOURCES]),
]
_ITEMS = [item for section in SECTIONS for item in section.items]


def document_of(form: Json) -> Json:
    tables = {item.key for item in _ITEMS if isinstance(item, Table)}
    fields = {key: value for key, value in form.items() if key not in {*tables, *CHOOSERS.values()}}
    document = values.nest(fields) | {key: form[key] for key in form if key in tables}
    for key, chooser in CHOOSERS.items():
        if form[chooser] in READY_LINES:
            document[key] = dict(READY_LINES[form[chooser]])
    if form["lower"] == "hundredth":
        if "criterion" not in document:
            raise Refused(str(_("A lower line needs an upper one.")), "lower")
        upper = document["criterion"]
        document["lower_criterion"] = upper | {"frequency": upper["frequency"] / 100}
    return document


def form_of(document: Json) -> Json:
    chosen = {chooser: line_name(document, key) for key, chooser in CHOOSERS.items()}
    return values.flatten(_ITEMS, document) | chosen


def line_name(document: Json, key: str) -> str:
    """Which choice gives this line of the document."""
    if not document.get(key):
        return "none"
    if key == "damage_criterion":
        return "own"
    line = {"from_n": 1} | document[key]
    if ready := next((name for name, known in READY_LINES.items() if known == line), None):
        return ready
    upper = {"from_n": 1} | document["criterion"]
    parallel = upper | {"frequency": line["frequency"]} == line
    return "hundredth" if parallel and math.isclose(upper["frequency"] / 100, line["frequency"]) else "own"
