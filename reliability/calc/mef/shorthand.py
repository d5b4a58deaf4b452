"""Between an event's own keys and an Open-PSA expression, so that simple imported events stay editable."""

from typing import Any

import numpy as np

from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.expressions import TIME
from reliability.calc.faulttree.document import Event
from reliability.calc.laws import chances, weibull_shape


def event_from(expression: Any) -> dict[str, Any]:
    match expression:
        case {"op": "exponential", "args": [rate, {"op": clock}]} if clock == TIME:
            event, key, figure = {"law": "exponential"}, "rate", rate
        case {"op": "GLM", "args": [0, rate, float(repair), {"op": clock}]} if clock == TIME:
            event, key, figure = {"law": "exponential", "repair_rate": repair}, "rate", rate
        case {"op": "Weibull", "args": [scale, float(shape), 0, {"op": clock}]} if clock == TIME:
            event, key, figure = {"law": "weibull", "shape": shape}, "scale", scale
        case _:
            event, key, figure = {}, "probability", expression
    match figure:
        case float():
            return event | {key: figure}
        case {"op": "lognormal-deviate", "args": [float(mean), float(factor), 0.95]} if mean > 0:
            return event | {key: mean, "uncertainty": {"distribution": "lognormal", "error_factor": factor}}
        case {"op": "normal-deviate", "args": [float(mean), float(sd)]} if mean > 0 and sd > 0:
            return event | {key: mean, "uncertainty": {"distribution": "normal", "sd": sd}}
        case {"op": "uniform-deviate", "args": [float(low), float(high)]} if 0 <= low < high:
            spread = {"distribution": "uniform", "low": low, "high": high}
            return event | {key: (low + high) / 2, "uncertainty": spread}
    return {"expression": expression}


def _op(name: str, *arguments: Any) -> dict[str, Any]:
    return {"op": name, "args": list(arguments)}


def expression_of(name: str, event: Event) -> Any:
    if event.standby or event.law not in (None, "exponential", "weibull", "rayleigh"):
        what = "standby" if event.standby else event.law
        message = _("Open-PSA cannot express “%(what)s”, which “%(name)s” uses.")
        raise Refused(message % {"what": what, "name": name}, f"events.{name}")
    figure = event.uncertainty.around(event.main_figure) if event.uncertainty else event.main_figure
    count, time = float(event.quantity), _op(TIME)
    if event.scale:
        shape = weibull_shape(event)
        return _op(
            "Weibull", _op("div", figure, count ** (1 / shape)) if count > 1 else figure, shape, 0.0, time
        )
    if event.law and not event.repair_rate:
        return _op("exponential", _op("mul", count, figure) if count > 1 else figure, time)
    if event.law:
        figure = _op("GLM", 0.0, figure, event.repair_rate, time)
    one = figure if event.expression is None else event.expression
    if count == 1:
        return one
    if isinstance(one, float):
        return float(chances(event, np.zeros(()))[0])
    return _op("sub", 1.0, _op("pow", _op("sub", 1.0, one), count))
