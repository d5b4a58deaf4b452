"""An element, or a basic event, as inputs: its failure data, and its repair time if it has a rate."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import gettext as _

from core.links import Dimension, Input, Output, Quantity
from core.worksheets.blocks import text_of
from reliability.calc.elements import LAW_PARAMETERS
from reliability.life.wording import law_text

Json = dict[str, Any]

_FAILURE_DATA = (Dimension.PER_HOUR, Dimension.LAW, Dimension.PER_DEMAND, Dimension.MISSION)
# A new figure replaces these. The cited source goes too: it was the old figure's.
_REPLACED = {"probability", "reliability", "law", "modes", "expression", "source"}
_REPLACED |= {key for keys in LAW_PARAMETERS.values() for key in keys}


def law_of(law: str, parameters: Mapping[str, Any]) -> Quantity:
    own = {key: parameters[key] for key in LAW_PARAMETERS[law]}
    return Quantity(Dimension.LAW, {"law": law} | own, words=law_text(law, own, text_of))


def _readings(element: Json, hours: float | None) -> list[Quantity]:
    if element.get("law") == "exponential" and element.get("modes"):
        rate = sum(mode["rate"] * mode["share"] for mode in element["modes"])
        return [Quantity(Dimension.PER_HOUR, rate)]
    if law := element.get("law"):
        rates = [Quantity(Dimension.PER_HOUR, element["rate"])] if law == "exponential" else []
        return [*rates, law_of(law, element)]
    chance = element.get("probability") if element.get("reliability") is None else 1 - element["reliability"]
    if chance is None:
        return []
    return [Quantity(Dimension.PER_DEMAND, chance), Quantity(Dimension.MISSION, chance, hours)]


def inputs(key: str, label: str, element: Json, hours: float | None, *only: Dimension) -> Iterator[Input]:
    if element.get("house") is not None:
        return
    held = _readings(element, hours)
    yield Input(f"failure:{key}", label, only or _FAILURE_DATA, held[0] if held else None, hours, held[1:])
    if rate := element.get("repair_rate"):
        about = _("%(name)s: mean repair time") % {"name": label}
        yield Input(f"repair:{key}", about, [Dimension.HOURS], Quantity(Dimension.HOURS, 1 / rate))


def put(key: str, element: Json, values: Mapping[str, Quantity]) -> Json:
    if value := values.get(f"failure:{key}"):
        element = {name: old for name, old in element.items() if name not in _REPLACED}
        if value.dimension == Dimension.LAW:
            element |= value.value
        elif value.dimension == Dimension.PER_HOUR:
            element |= {"law": "exponential", "rate": value.value}
        else:
            element["probability"] = value.value
    if value := values.get(f"repair:{key}"):
        element = element | {"repair_rate": 1 / value.value}
    return element


def figure(key: str, label: str, unit: Dimension, value: Any, note: str = "", hours: Any = None) -> Output:
    """Withheld unless the value is a number; a time must be above zero, as its reciprocal is taken."""
    if isinstance(value, int | float) and (value or unit != Dimension.HOURS):
        return Output(key, label, Quantity(unit, value, hours), note)
    return Output(key, label, None, _("The source has no finite value for this."), unit)


def mean_rate(mttf: Any) -> Output:
    note = _("One over the mean life: right in the long run if each failure is mended as good as new.")
    rate = 1 / mttf if isinstance(mttf, int | float) and mttf > 0 else None
    return figure("mean_rate", _("Mean failure rate"), Dimension.PER_HOUR, rate, note)


def missions(times: list[float], chances: list[float]) -> Iterator[Output]:
    for hours, chance in zip(times, chances, strict=False):
        if hours:
            label = _("Probability of failure")
            yield figure(f"mission:{hours:.12g}", label, Dimension.MISSION, chance, hours=hours)
