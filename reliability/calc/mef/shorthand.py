"""Between an event's own keys and an Open-PSA expression, so that simple imported events stay editable."""

import math
from typing import Any

import numpy as np

from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.expressions import TIME
from reliability.calc.faulttree.document import Event
from reliability.calc.laws import chances, weibull_shape

_SHORTEST_LIFE = 1e-30


def event_from(expression: Any) -> dict[str, Any]:
    event: dict[str, Any]
    match expression:
        case {"op": "exponential", "args": [rate, {"op": clock}]} if clock == TIME:
            event, key, figure = {"law": "exponential"}, "rate", rate
        case {"op": "GLM", "args": [0, rate, float(repair), {"op": clock}]} if clock == TIME:
            event, key, figure = {"law": "exponential", "repair_rate": repair}, "rate", rate
        case {"op": "Weibull", "args": [scale, float(shape), 0, {"op": clock}]} if clock == TIME:
            event, key, figure = {"law": "weibull", "shape": shape}, "scale", scale
        case _:
            event, key, figure = {}, "probability", expression
    if isinstance(figure, float):
        return event | {key: figure}
    if not (found := _uncertainty_from(figure, key)):
        return {"expression": expression}
    return event | {key: found[0], "uncertainty": found[1]}


def _uncertainty_from(figure: Any, key: str) -> tuple[float, dict[str, Any]] | None:
    match figure:
        case {"op": "min", "args": [inner, 1]} if key == "probability":
            return _uncertainty_from(inner, key)
        case {"op": "max", "args": [inner, floor]} if floor == (_SHORTEST_LIFE if key == "scale" else 0):
            return _uncertainty_from(inner, key)
        case {"op": "lognormal-deviate", "args": [float(mean), float(factor), 0.95]} if mean > 0:
            return mean, {"distribution": "lognormal", "error_factor": factor}
        case {"op": "normal-deviate", "args": [float(mean), float(sd)]} if mean > 0 and sd > 0:
            return mean, {"distribution": "normal", "sd": sd}
        case {"op": "uniform-deviate", "args": [float(low), float(high)]} if 0 <= low < high:
            return (low + high) / 2, {"distribution": "uniform", "low": low, "high": high}
        case {"op": "gamma-deviate", "args": [float(shape), float(scale)]} if shape > 0 and scale > 0:
            return shape * scale, {"distribution": "gamma", "sd": math.sqrt(shape) * scale}
        case {"op": "beta-deviate", "args": [float(a), float(b)]} if a > 0 and b > 0:
            return a / (a + b), {"distribution": "beta", "sd": math.sqrt(a * b / (a + b + 1)) / (a + b)}
    return None


def _figure(event: Event) -> Any:
    """The main figure. Clipping is spelt out where a draw is at all likely to need it, as SCRAM demands."""
    mean, spread = event.main_figure, event.uncertainty
    if not spread or spread.error_factor == 1 or spread.low == spread.high == mean:
        return mean
    figure, reach = spread.around(mean), 10 * (spread.sd or 0)
    if (spread.distribution == "normal" and reach > mean) or (event.scale and spread.low == 0):
        figure = _op("max", figure, _SHORTEST_LIFE if event.scale else 0.0)
    highest = spread.high or mean * (spread.error_factor or 1) ** 2 + reach
    return (
        _op("min", figure, 1.0)
        if not event.law and (highest > 1 or spread.distribution == "beta")
        else figure
    )


def _op(name: str, *arguments: Any) -> dict[str, Any]:
    return {"op": name, "args": list(arguments)}


def expression_of(name: str, event: Event) -> Any:
    if event.standby or event.law not in (None, "exponential", "weibull", "rayleigh"):
        what = "standby" if event.standby else event.law
        message = _("Open-PSA cannot express “%(what)s”, which “%(name)s” uses.")
        raise Refused(message % {"what": what, "name": name}, f"events.{name}")
    figure = _figure(event)
    count, time = float(event.quantity), _op(TIME)
    if event.scale:
        shape = weibull_shape(event)
        return _op(
            "Weibull", _op("div", figure, count ** (1 / shape)) if count > 1 else figure, shape, 0.0, time
        )
    if event.law and not (event.repair_rate and event.failure_rate):
        return _op("exponential", _op("mul", count, figure) if count > 1 else figure, time)
    if event.law:
        figure = _op("GLM", 0.0, figure, event.repair_rate, time)
    one = figure if event.expression is None else event.expression
    if count == 1:
        return one
    if isinstance(one, float):
        return float(chances(event, np.zeros(()))[0])
    return _op("sub", 1.0, _op("pow", _op("sub", 1.0, one), count))
