"""Block diagrams, Markov models and redundancy."""

import json
from collections import Counter
from collections.abc import Iterator, Mapping

from django.utils.translation import gettext as _

from core.links import Dimension, Input, Output, Ports, Quantity
from reliability.links import elements
from reliability.links.elements import Json, figure
from reliability.wording import natural


def _steady(result: Json) -> Output:
    note = _("The share of time that the system is down, in the long run.")
    down = result["steady_unavailability"]
    return figure("unavailability", _("Steady unavailability"), Dimension.PER_DEMAND, down, note)


def _element_inputs(diagram: Json, *only: Dimension) -> Iterator[Input]:
    # One probability cannot be right for several times.
    times = {diagram.get("time"), *diagram.get("times", [])} - {None}
    hours = times.pop() if len(times) == 1 else None
    for name in sorted(diagram.get("elements", {}), key=natural):
        element = diagram["elements"][name]
        label = f"{element['label']} ({name})" if element.get("label") else name
        yield from elements.inputs(name, label, element, hours, *only)


def _put_elements(diagram: Json, values: Mapping[str, Quantity]) -> Json:
    return diagram | {
        "elements": {name: elements.put(name, old, values) for name, old in diagram["elements"].items()}
    }


class BlockDiagram(Ports):
    gives = (Dimension.PER_DEMAND, Dimension.MISSION, Dimension.PER_HOUR)

    def inputs(self, document: Json) -> Iterator[Input]:
        return _element_inputs(document)

    def put(self, document: Json, values: Mapping[str, Quantity]) -> Json:
        return _put_elements(document, values)

    def outputs(self, document: Json, result: Json, about: Json) -> Iterator[Output]:
        if not result["timed"]:
            chance = result["mission"]["unreliability"]
            yield figure("probability", _("Probability of failure"), Dimension.PER_DEMAND, chance)
        yield from elements.missions(result["times"], result["unreliability"])
        if result["timed"]:
            yield elements.mean_rate(result.get("mttf"))
        if "steady_unavailability" in result:
            yield _steady(result)


def _transition_keys(document: Json) -> Iterator[str]:
    seen: Counter[tuple[str, str]] = Counter()
    for source, target, _rate in document["transitions"]:
        seen[source, target] += 1
        yield json.dumps([source, target, seen[source, target]], ensure_ascii=False)


class Markov(Ports):
    gives = (Dimension.PER_DEMAND, Dimension.MISSION, Dimension.PER_HOUR, Dimension.HOURS)

    def inputs(self, document: Json) -> Iterator[Input]:
        if document.get("diagram"):
            yield from _element_inputs(document["diagram"], Dimension.PER_HOUR)
        elif document.get("transitions"):
            for key, (source, target, rate) in zip(
                _transition_keys(document), document["transitions"], strict=True
            ):
                yield Input(
                    key, f"{source} → {target}", [Dimension.PER_HOUR], Quantity(Dimension.PER_HOUR, rate)
                )

    def put(self, document: Json, values: Mapping[str, Quantity]) -> Json:
        if document.get("diagram"):
            return document | {"diagram": _put_elements(document["diagram"], values)}
        pairs = zip(_transition_keys(document), document["transitions"], strict=True)
        return document | {
            "transitions": [[*old[:2], values[key].value] if key in values else old for key, old in pairs]
        }

    def outputs(self, document: Json, result: Json, about: Json) -> Iterator[Output]:
        yield _steady(result)
        label = _("Steady failure frequency")
        if flow := result["failure_frequency"]:
            yield figure("frequency", label, Dimension.PER_HOUR, flow)
        else:
            # Zero here would pass for a system that never fails, when it may be one that is never mended.
            note = _("In the long run this system does not go on failing and being repaired.")
            yield Output("frequency", label, None, note, Dimension.PER_HOUR)
        yield elements.mean_rate(result["mttf"])
        yield figure("down_time", _("Mean down time"), Dimension.HOURS, result["mean_down_time"])
        yield from elements.missions(result["times"], result["unreliability"])


class Redundancy(Ports):
    def inputs(self, document: Json) -> Iterator[Input]:
        names = Counter(element["name"] for element in document.get("elements", []))
        for element in document.get("elements", []):
            if names[element["name"]] == 1:
                yield from elements.inputs(element["name"], element["name"], element, document.get("time"))

    def put(self, document: Json, values: Mapping[str, Quantity]) -> Json:
        return document | {
            "elements": [elements.put(old["name"], old, values) for old in document["elements"]]
        }
