"""A fault tree takes its events' figures, and gives its top event's."""

import math
from collections.abc import Collection, Iterator, Mapping

from django.utils.translation import gettext as _

from core.formatting import number
from core.links import Dimension, Input, Output, Ports, Quantity
from reliability.links import elements
from reliability.links.elements import Json
from reliability.wording import called

# Above this, an unrepaired part fails often enough for repeats to matter: about 5 % of the frequency.
_RARE = 0.1


def mission_of(document: Json) -> float | None:
    return document.get("time") or max(document.get("times", []), default=None)


def _keys(document: Json) -> dict[str, str]:
    """The members of a common-cause group must be alike, so they are one input under the group's name."""
    groups = {
        name: key for key, group in document.get("common_cause", {}).items() for name in group["members"]
    }
    return {name: groups.get(name, name) for name in document.get("events", {})}


def event_inputs(document: Json, without: Collection[str] = ()) -> Iterator[Input]:
    events = {key: document["events"][name] for name, key in _keys(document).items() if name not in without}
    for key in sorted(events):
        yield from elements.inputs(key, called(document, key), events[key], mission_of(document))


def put_events(document: Json, values: Mapping[str, Quantity]) -> Json:
    events = {
        name: elements.put(key, document["events"][name], values) for name, key in _keys(document).items()
    }
    return document | {"events": events} if events else document


class FaultTree(Ports):
    gives = (Dimension.PER_DEMAND, Dimension.MISSION, Dimension.PER_HOUR, Dimension.TREE)

    def inputs(self, document: Json) -> Iterator[Input]:
        return event_inputs(document)

    def put(self, document: Json, values: Mapping[str, Quantity]) -> Json:
        return put_events(document, values)

    def outputs(self, document: Json, result: Json, about: Json) -> Iterator[Output]:
        yield Output("tree", str(Dimension.TREE.label), Quantity(Dimension.TREE, about, content=document))
        chance, hours = result["probability"], mission_of(document)
        events: Json = document["events"]
        used = [events[name] for name in result.get("event_probabilities", events) if name in events]
        timed = any(event.get("law") or isinstance(event.get("expression"), dict) for event in used)
        when = _("The chance that the top event is present at %(hours)s h.") % {"hours": number(hours)}
        label = _("Probability of the top event")
        yield elements.figure("probability", label, Dimension.PER_DEMAND, chance, when if timed else "")

        assumed = "" if timed else _("Takes the events' probabilities to be over the tree's mission time.")
        if objection := _no_mission(result, used, hours, timed):
            yield Output("mission", label, None, objection, Dimension.MISSION)
        else:
            yield elements.figure("mission", label, Dimension.MISSION, chance, assumed, hours)

        label = _("Frequency of the top event")
        if "event_probabilities" not in result:
            rate, note = None, _("The tree's calculation was limited to some of its results.")
        elif any(event.get("repair_rate") for event in used):
            rate, note = _intensity(document, result)
        elif objection:
            rate, note = None, objection
        else:
            rate, note = _equivalent_rate(document, result, hours or 1, assumed)
        quantity = None if rate is None else Quantity(Dimension.PER_HOUR, rate)
        yield Output("frequency", label, quantity, note, Dimension.PER_HOUR)


def _no_mission(result: Json, used: list[Json], hours: float | None, timed: bool) -> str:
    """Why the top event's probability is not that of its happening within the mission."""
    if not hours:
        return _("The tree has no mission time.")
    if not result["exact"]:
        return _("The tree is too large for an exact result.")
    undone = any(event.get("repair_rate") or isinstance(event.get("expression"), dict) for event in used)
    if undone or (timed and not result["coherent"]):
        return _("With repair, expressions or NOT gates, the tree gives the state at one moment only.")
    return ""


def _equivalent_rate(document: Json, result: Json, hours: float, assumed: str) -> tuple[float | None, str]:
    aged = (
        q for name, q in result["event_probabilities"].items() if document["events"].get(name, {}).get("law")
    )
    if max(aged, default=0) > _RARE or not result["complement"]:
        return None, _(
            "An event is likely to happen more than once in the mission, which a tree without repair does "
            "not count. Give it a repair time."
        )
    chance = result["probability"]
    exposure = -math.log1p(-chance) if chance < 0.5 else -math.log(result["complement"])
    return exposure / hours, " ".join(filter(None, ["−ln(1 − Q)/T.", assumed]))


def _intensity(document: Json, result: Json) -> tuple[float | None, str]:
    """w = Σ Bᵢ·λᵢ·(1 − qᵢ): how often an event happens while the rest of the tree makes it decisive."""
    events = {name: document["events"].get(name) for name in result["event_probabilities"]}
    ordered = any(gate["op"] == "priority_and" for gate in document["gates"].values())
    plain = all(
        event
        and event.get("law") in (None, "exponential")
        and not (event.get("standby") or event.get("modes") or isinstance(event.get("expression"), dict))
        for event in events.values()
    )
    importance = result.get("importance") or {}
    timed = {name: event for name, event in events.items() if event and event.get("law")}
    if ordered or not (
        plain and result["exact"] and result["coherent"] and timed.keys() <= importance.keys()
    ):
        return None, _(
            "With repair, a frequency needs constant rates, AND, OR and voting gates only, no standby or "
            "common causes, and the importance of each event."
        )
    if any(timed.keys().isdisjoint(cut) for cut in result.get("minimal_cuts") or ()):
        return None, _("Events given by a probability alone can cause the top event, and have no frequency.")
    flows = (
        importance[name]["birnbaum"]
        * event["rate"]
        * event.get("quantity", 1)
        * (1 - result["event_probabilities"][name])
        for name, event in timed.items()
    )
    return math.fsum(flows), _(
        "The expected number of occurrences an hour at the end of the mission. Events given by a "
        "probability are conditions, and start nothing."
    )
