"""Normal, independent strength S against stress s: z = (μS − μs)/√(σS² + σs²), R = Φ(z).

The stress is given, or comes from the load on a round part: F/(πr²) in a rod, 2T/(πr³) in a shaft, with F in
N, T in N·m, r in mm and stresses in MPa. To first order its coefficient of variation is
√(v_load² + (k·v_r)²), k being the power of r. Backwards, the equation for z is a quadratic in the unknown
mean; only the root on the safe side is given.
"""

import math
from statistics import NormalDist
from typing import Annotated, Literal

from pydantic import Field

from core.calc.documents import Document, Kind, Number, Result, Strict
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.life.figures import Amount, Time

# Stress = factor · load / r ** power.
PARTS = {"rod": (1 / math.pi, 2), "shaft": (2000 / math.pi, 3)}


class Normal(Strict):
    mean: Annotated[Number, Field(ge=-(10**15), le=10**15)] | None = None
    sd: Amount | None = None
    cv: Annotated[Number, Field(ge=0, le=1)] | None = None


class StressStrength(Document):
    find: Literal["reliability", "strength", "radius"] = "reliability"
    part: Literal["any", "rod", "shaft"] = "any"
    strength: Normal
    stress: Normal | None = None
    load: Normal | None = None
    radius: Time | None = None
    # Beyond a tenth the first-order formula for the stress is no longer close.
    radius_cv: Annotated[Number, Field(ge=0, le=0.1)] = 0
    target: Annotated[Number, Field(ge=0.5, lt=1)] | None = None


def stress_strength(case: StressStrength) -> Result:
    """
    >>> stress_strength(StressStrength(strength={"mean": 20, "sd": 3}, stress={"mean": 10, "sd": 4}))["z"]
    2.0
    """
    _check(case)
    needed = NormalDist().inv_cdf(case.target) if case.target else 0.0
    found: Result = {}
    strength = case.strength.mean or 0.0
    if case.load:
        (factor, power), load = PARTS[case.part], case.load.mean or 0.0
        cv = math.hypot(_sd(case.load, load) / load, power * case.radius_cv)
        if case.radius:
            stress = factor * load / case.radius**power
        else:
            stress = _greatest_stress(strength, _sd(case.strength, strength), cv, needed)
        found = {"radius": case.radius or (factor * load / stress) ** (1 / power), "stress_cv": cv}
        stress_sd = cv * stress
    else:
        assert case.stress
        stress = case.stress.mean or 0.0
        stress_sd = _sd(case.stress, stress)
    if case.find == "strength":
        strength = _least_strength(stress, stress_sd, case.strength, needed)
    strength_sd = _sd(case.strength, strength)
    if not (spread := math.hypot(strength_sd, stress_sd)):
        raise Refused(_("The strength or the stress must have some scatter."), "strength.sd")
    z = (strength - stress) / spread
    return found | {
        "z": z,
        "reliability": math.erfc(-z / math.sqrt(2)) / 2,
        "unreliability": math.erfc(z / math.sqrt(2)) / 2,
        "strength": {"mean": strength, "sd": strength_sd},
        "stress": {"mean": stress, "sd": stress_sd},
        "safety_factor": strength / stress if stress > 0 else None,
    }


def _check(case: StressStrength) -> None:
    shaped = case.part != "any"
    if case.find == "radius" and not shaped:
        raise Refused(_("A radius can be found only for a rod or a shaft."), "part")
    _expect(case.stress, not shaped, "stress")
    _expect(case.load, shaped, "load")
    _expect(case.radius, shaped and case.find != "radius", "radius")
    _expect(case.target, case.find != "reliability", "target")
    if not shaped:
        _expect(case.radius_cv or None, False, "radius_cv")
    for key, law in (("strength", case.strength), ("stress", case.stress), ("load", case.load)):
        if law:
            _expect(law.mean, key != case.find, f"{key}.mean")
            if (law.sd is None) == (law.cv is None):
                message = _("Give either the standard deviation or the coefficient of variation.")
                raise Refused(message, f"{key}.sd")
            if law.mean is not None and law.mean < 1e-12 and (law.cv or key == "load"):
                raise Refused(_("Must be greater than %(gt)s.") % {"gt": 0}, f"{key}.mean")


def _expect(value: object, needed: bool, field: str) -> None:
    if needed and value is None:
        raise Refused(_("A value is required."), field)
    if not needed and value is not None:
        raise Refused(_("“%(key)s” does not apply here.") % {"key": field}, field)


def _sd(law: Normal, mean: float) -> float:
    return law.sd if law.sd is not None else (law.cv or 0) * abs(mean)


def _out_of_reach() -> Refused:
    message = _("The strength scatters so widely that no size or mean strength reaches this probability.")
    return Refused(message, "target")


def _least_strength(stress: float, sd: float, strength: Normal, z: float) -> float:
    if strength.cv is None:
        return stress + z * math.hypot(sd, strength.sd or 0)
    if stress <= 0:
        raise Refused(_("Must be greater than %(gt)s.") % {"gt": 0}, "stress.mean")
    if (room := 1 - (z * strength.cv) ** 2) <= 0:
        raise _out_of_reach()
    return (stress + z * math.sqrt(room * sd**2 + (strength.cv * stress) ** 2)) / room


def _greatest_stress(strength: float, sd: float, cv: float, z: float) -> float:
    if strength <= z * sd:
        raise _out_of_reach()
    room = strength**2 - (z * sd) ** 2
    return room / (strength + z * math.sqrt(sd**2 + cv**2 * room))


STRESS_STRENGTH = Kind(StressStrength, stress_strength)
