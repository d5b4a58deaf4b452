"""Which basic events of a fault tree are ones that the event tree already has.

The calculation goes by codes, but the editor calls the first event of every fault tree E1. So an event is
taken for the same one only if its code, description and figures all agree. Where some do, the user decides.
"""

from collections.abc import Mapping
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.errors import Refused
from reliability.wording import called, event_text
from riskcalc.eventtrees.structure import Json, barriers

_REMARKS = ("label", "source", "undeveloped")


class Doubt(NamedTuple):
    """The codes of two events that may be one, each in words, and whether they probably are."""

    theirs: str
    ours: str
    their_text: str
    our_text: str
    likely: bool


class Undecided(Refused):
    def __init__(self, doubts: list[Doubt]) -> None:
        message = _("Say which of these events are one and the same: %(pairs)s.")
        pairs = ", ".join(f"{doubt.theirs} = {doubt.ours}" for doubt in doubts[:20])
        super().__init__(message % {"pairs": pairs}, "same")
        self.doubts = doubts


def plain_label(event: Json) -> str:
    return " ".join(event.get("label", "").casefold().replace("ё", "е").split())


def _figures(event: Json) -> Json:
    return {key: value for key, value in event.items() if key not in _REMARKS}


def _described(document: Json, name: str) -> str:
    return f"{called(document, name)}. {event_text(document['events'][name])}"


def compared(ours: Json, theirs: Json) -> tuple[dict[str, str], list[Doubt]]:
    """The events that are surely the same, and the doubts."""
    own, labelled = ours.get("events", {}), dict[str, list[str]]()
    for name, event in own.items():
        labelled.setdefault(plain_label(event), []).append(name)
    sure = {
        name: name
        for name, event in theirs.get("events", {}).items()
        if name in own
        and plain_label(event) == plain_label(own[name]) != ""
        and _figures(event) == _figures(own[name])
    }
    doubts = []
    for name, event in theirs.get("events", {}).items():
        alike = labelled.get(plain_label(event), []) if plain_label(event) else []
        # The same code says more than the same description only if the descriptions agree too.
        for other in [name] if name in alike else [*alike[:5], *([name] if name in own else [])]:
            if name not in sure and other not in sure:
                texts = _described(theirs, name), _described(ours, other)
                doubts.append(Doubt(name, other, *texts, likely=other in alike[:1] or name == other in alike))
    return sure, doubts


def reconciled(ours: Json, theirs: Json, barrier: str, same: Mapping[str, str] | None) -> tuple[Json, Json]:
    """Both documents, with equal codes for the same event and different codes for all else.

    `ours` no longer defines the barrier. `same` maps their codes to ours; those events take their figures.
    """
    sure, doubts = compared(ours, theirs)
    if same is None and doubts:
        raise Undecided(doubts)
    names, own = sure | dict(same or {}), ours.get("events", {})
    for name, other in names.items():
        if name not in theirs.get("events", {}) or other not in own:
            raise Refused(
                _("There is no such pair of events: %(pair)s.") % {"pair": f"{name} = {other}"}, "same"
            )
    if len(set(names.values())) < len(names):
        raise Refused(_("Two events of the fault tree cannot be the same event of the event tree."), "same")
    updated = {
        other: {key: own[other][key] for key in ("label",) if key in own[other]}
        | {key: value for key, value in theirs["events"][name].items() if key != "label"}
        for name, other in names.items()
    }
    taken = {barrier, *own, *barriers(ours["tree"])}
    everything = {*taken, *ours.get("gates", {}), *theirs.get("events", {}), *theirs.get("gates", {})}
    for name in [*theirs.get("events", {}), *theirs.get("gates", {})]:
        if name in taken and name not in names:
            number = 2
            while (free := f"{name[:480]}-{number}") in everything:
                number += 1
            everything.add(names.setdefault(name, free))
    return ours | {"events": own | updated}, renamed(theirs, names)


def renamed(tree: Json, names: dict[str, str]) -> Json:
    def new(name: str) -> str:
        return names.get(name, name)

    def listing(item: Json, key: str) -> Json:
        return item | {key: [new(one) for one in item[key]]}

    return tree | {
        "top": new(tree["top"]),
        "events": {new(name): event for name, event in tree.get("events", {}).items()},
        "gates": {new(name): listing(gate, "inputs") for name, gate in tree.get("gates", {}).items()},
        "common_cause": {name: listing(one, "members") for name, one in tree.get("common_cause", {}).items()},
    }
