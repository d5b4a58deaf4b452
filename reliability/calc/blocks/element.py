"""The `element` calculation: one element's life, from new or from an age that it has survived.

From an age a, P(t | a) = P(a + t)/P(a), the hazard is λ(a + t), and the lives are those that remain.
"""

import math
from typing import Annotated

import numpy as np
from pydantic import Field

from core.calc.documents import Document, Kind, Number, Result
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc import laws
from reliability.calc.arrays import Array, Chances
from reliability.calc.blocks import lives
from reliability.calc.blocks.lifetime import Lifetime, curve_times, listed
from reliability.calc.blocks.notes import note
from reliability.calc.budget import TooLarge
from reliability.calc.elements import Element, NonNegative

Percent = Annotated[Number, Field(gt=0, lt=100)]
Times = Annotated[list[NonNegative], Field(max_length=1000)]
# −ln P at the greatest age; the life that remains must still be far from underflow.
_OLDEST = 500
# A numerical convolution is checked only down to P = 1e-100.
_OLDEST_CONVOLVED = 100


class ElementLife(Document):
    element: Element
    times: Times = []
    age: NonNegative = 0
    gamma_percent: Percent = 90


def element_life(document: ElementLife) -> Result:
    """
    >>> result = element_life(ElementLife(element=Element(law="exponential", rate=0.01), times=[0]))
    >>> result["hazard"], round(result["mttf"], 6)
    ([0.01], 100.0)
    """
    element, age = document.element, document.age
    result: Result = {"age": age, "gamma_percent": document.gamma_percent, "notes": []}
    if not element.law:
        if age:
            raise Refused(_("An age needs a life law: a bare probability does not depend on time."), "age")
        result["notes"].append(note("constant"))
        return result | _points(element, 0, document.times or [0]) | {"mttf": None, "gamma_life": None}
    try:
        result |= _lives(element, age, document.gamma_percent) | _points(element, age, document.times)
        result["curve"] = _points(element, age, curve_times(document.times, result["mttf"]).tolist())
    except TooLarge:
        raise Refused(
            _("With these parameters the life is beyond the range of numbers."), "element"
        ) from None
    except Refused as refusal:
        raise Refused(refusal.message, refusal.field.replace("standby", "element.standby")) from None
    if element.repair_rate:
        down, up = laws.chances(element, np.array(math.inf))
        result |= {"steady_availability": float(up), "steady_unavailability": float(down)}
        result["notes"].append(note("repair_ignored"))
    if lives.starts_failed(element):
        result["notes"].append(note("negative_lives"))
    return result


def _lives(element: Element, age: float, percent: float) -> Result:
    if not (span := lives.log_span(element)):
        return {"mttf": math.inf, "gamma_life": math.inf}
    oldest = _OLDEST_CONVOLVED if lives.is_convolved(element) else _OLDEST
    if age and lives.cumulative_hazard(element, np.array([age]))[0] > oldest:
        raise Refused(_("By this law practically no element survives to such an age."), "age")
    life = Lifetime(lambda time: _chances(element, age, time), [span], 0)
    # The textbook mean of a normal law counts its negative lives, which ∫ P dt leaves out.
    plain = element.law == "normal" and not (age or element.standby or element.quantity > 1)
    return {"mttf": element.mean if plain else life.mean(), "gamma_life": life.gamma_life(percent)}


def _chances(element: Element, age: float, time: Array) -> Chances:
    if not age:
        q, p = laws.chances(lives.unrepaired(element), time)
        return np.broadcast_to(q, time.shape), np.broadcast_to(p, time.shape)
    total = lives.cumulative_hazard(element, np.append(age + time, age))
    gained = np.maximum(total[:-1] - total[-1], 0)
    # Soon after the age that difference cancels, so the hazard is integrated there instead.
    if np.any(soon := (gained < 1e-4 * total[-1]) & (time < age / 10)):
        nodes, weights = np.polynomial.legendre.leggauss(4)
        rates = lives.hazard(element, age + np.outer(time[soon], (nodes + 1) / 2))
        gained[soon] = time[soon] * (rates @ weights) / 2
    return laws.from_hazard(gained)


def _points(element: Element, age: float, times: list[float]) -> Result:
    keys = ["unreliability", "reliability", "density", "hazard"]
    keys += ["unavailability", "availability"] if element.repair_rate else []
    if not times:
        return {key: [] for key in ("times", *keys)}
    time = np.array(times, float)
    q, p = _chances(element, age, time)
    rate = lives.hazard(element, age + time)
    rows = [q, p, lives.density(rate, p), rate, *(laws.chances(element, time) if element.repair_rate else ())]
    return {"times": times} | dict(zip(keys, map(listed, rows), strict=True))


ELEMENT = Kind(ElementLife, element_life, heavy=True, small=lambda one: not lives.is_convolved(one.element))
