"""The two halves of a bow-tie: the places on which barriers can stand, read from a tree and its result."""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from core.formatting import number
from core.links import Dimension, Quantity
from core.models import Edition, Run
from core.worksheets import Json
from reliability.trees.wording import gate_text
from reliability.wording import chance, label_of
from riskcalc.eventtrees import wording
from riskcalc.eventtrees.structure import ends
from safetycase.bowties.models import Barrier

Side = Barrier.Side
_MOST_INPUTS_NAMED = 8


@dataclass
class Place:
    side: str
    key: str
    label: str
    # A probability, or an outcome's frequency; None without a result.
    value: float | None = None
    figure: str = ""
    detail: str = ""
    deaths: float | None = None
    damage: float | None = None

    @property
    def id(self) -> str:
        return f"{self.side}:{self.key}"

    @property
    def kind(self) -> str:
        return str(Side(self.side).label)


@dataclass
class Causes:
    places: list[Place] = field(default_factory=list)
    top: str = ""
    # How the causes combine: a word for the drawing, and the same in full.
    sign: str = ""
    logic: str = ""


def _label(document: Json, name: str) -> str:
    return label_of(document, name) or name


def _sign(gate: Json) -> str:
    if gate["op"] == "at_least":
        return f"≥ {gate.get('k', '?')}"
    return {"or": _("OR"), "not": _("NOT"), "xor": "= 1, 3…"}.get(gate["op"]) or _("AND")


def _branching(document: Json) -> Json:
    """The top gate, or the first below it that does more than pass its one input on."""
    gates, name, seen = document.get("gates", {}), document["top"], set()
    gate = gates.get(name) or {"op": "or", "inputs": [name]}
    while gate["op"] in ("or", "and") and len(gate["inputs"]) == 1 and name not in seen:
        seen.add(name)
        name = gate["inputs"][0]
        gate = gates.get(name, gate)
    return gate


def _made_of(document: Json, name: str) -> str:
    """A gate's inputs, or an event's rate: it is the rate, and not Q, that makes a frequency."""
    if not (gate := document.get("gates", {}).get(name)):
        rate = document.get("events", {}).get(name, {}).get("rate")
        known = isinstance(rate, int | float)
        return f"λ = {Quantity(Dimension.PER_HOUR, rate)}" if known else ""
    named = [_label(document, one) for one in gate["inputs"][:_MOST_INPUTS_NAMED]]
    return f"{_sign(gate)}: " + "; ".join(named + ["…"] * (len(gate["inputs"]) > len(named)))


def causes(edition: Edition, run: Run | None) -> Causes:
    """The fault tree's top branches, the likeliest first."""
    document, result = edition.document, run.result if run else {}
    gate = _branching(document)
    known = result.get("event_probabilities", {}) | result.get("gate_probabilities", {})
    # With repair these are chances of a state, whose shares are not those of the frequency.
    shared = run and gate["op"] == "or" and len(gate["inputs"]) > 1 and run.summary["span"] != "at"
    whole = result.get("probability") if shared else None
    places = []
    for name in dict.fromkeys(gate["inputs"]):
        value = known.get(name)
        figure = "" if value is None else f"Q = {chance(value)}"
        if whole and value is not None:
            figure += ", " + _("in %(share)s %% of cases") % {"share": number(100 * value / whole, 3)}
        places.append(
            Place(Side.CAUSE, name, _label(document, name), value, figure, _made_of(document, name))
        )
    places.sort(key=lambda place: -(place.value or 0))
    combined = len(places) > 1 or gate["op"] == "not"
    sign, logic = (_sign(gate), gate_text(gate)) if combined else ("", "")
    return Causes(places, _label(document, document["top"]), sign, logic)


def per_year(frequency: float) -> str:
    return _("%(value)s per year") % {"value": chance(frequency)}


def safeguards(edition: Edition, run: Run | None) -> list[Place]:
    """The event tree's own barriers, in the order in which it asks them."""
    places = []
    for name, label in wording.Words(edition.document).barriers.items():
        value = run.result["barriers"].get(name) if run else None
        figure = "" if value is None else _("fails: %(value)s") % {"value": chance(value)}
        places.append(Place(Side.SAFEGUARD, name, label, value, figure))
    return places


def outcomes(edition: Edition, run: Run | None) -> list[Place]:
    """The gravest first."""
    if not run:
        names = dict.fromkeys(end.node.get("outcome") for end in ends(edition.document["tree"]))
        return [Place(Side.OUTCOME, name, name) for name in names if name]
    places = []
    for one in run.result["scenarios"]:
        name, frequency = one["name"], one["frequency"]
        losses = wording.consequences({key: value for key, value in one.items() if value is not None})
        figures = (
            frequency,
            per_year(frequency),
            losses.replace(": ", ":\xa0"),
            one["fatalities"],
            one["damage"],
        )
        places.append(Place(Side.OUTCOME, name, name, *figures))
    return sorted(places, key=lambda one: (-(one.deaths or 0), -(one.damage or 0), -(one.value or 0)))
