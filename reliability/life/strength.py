"""The stress-strength calculator as a stored analysis."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.worksheets import (
    Block,
    Choice,
    Facts,
    Field,
    Formulas,
    Heading,
    Json,
    Number,
    Section,
    Sentence,
    Worksheet,
)
from core.worksheets.blocks import text_of
from reliability.life import charts, wording
from reliability.wording import figure

_FIND = {
    "reliability": _("The probability of no failure"),
    "strength": _("The mean strength needed"),
    "radius": _("The radius needed"),
}
_PARTS = {
    "any": _("Any: the stress is known"),
    "rod": _("A round rod in tension"),
    "shaft": _("A round shaft in torsion"),
}
_SCATTERS = {"sd": _("By standard deviations"), "cv": _("By coefficients of variation")}
_LAWS = ("strength", "stress", "load")
_ROUND = {"part": ["rod", "shaft"]}
_STRENGTH = _("Mean strength, MPa"), _("Standard deviation of the strength, MPa")
_STRESS = _("Mean stress, MPa"), _("Standard deviation of the stress, MPa")
_RADIUS = _("Mean radius, mm")


def _scatter(key: str, sd: Any, cv: Any, when: Json) -> list[Field]:
    return [
        Number(f"{key}.sd", sd, when=when | {"scatter": ["sd"]}),
        Number(f"{key}.cv", cv, when=when | {"scatter": ["cv"]}),
    ]


class StressStrength(Worksheet):
    key = "stress_strength"
    prefix = "stress-strength"
    name = _("Stress against strength")
    plural = _("Stress and strength")
    new_title = _("New strength calculation")
    intro = _(
        "When both the load and the strength scatter, find the probability that a part holds, or the "
        "strength or radius that gives a wanted probability."
    )
    sections = (
        Section(
            _("Problem"),
            [
                Choice("find", _("What to find"), _FIND, default="reliability"),
                Choice("part", _("Kind of part"), _PARTS, default="any"),
                Choice("scatter", _("How the scatter is given"), _SCATTERS, default="sd"),
                Number(
                    "target", _("Wanted probability of no failure"), when={"find": ["strength", "radius"]}
                ),
            ],
        ),
        Section(
            _("Strength"),
            [
                Number("strength.mean", _STRENGTH[0], when={"find": ["reliability", "radius"]}),
                *_scatter("strength", _STRENGTH[1], _("Coefficient of variation of the strength"), {}),
            ],
            _("For a shaft, give the strength in shear."),
        ),
        Section(
            _("Loading"),
            [
                Number("stress.mean", _STRESS[0], when={"part": ["any"]}),
                *_scatter(
                    "stress", _STRESS[1], _("Coefficient of variation of the stress"), {"part": ["any"]}
                ),
                Number("load.mean", _("Mean force, N"), when={"part": ["rod"]}),
                Number("load.mean", _("Mean torque, N·m"), when={"part": ["shaft"]}),
                Number(
                    "load.sd",
                    _("Standard deviation of the force, N"),
                    when={"part": ["rod"], "scatter": ["sd"]},
                ),
                Number(
                    "load.sd",
                    _("Standard deviation of the torque, N·m"),
                    when={"part": ["shaft"], "scatter": ["sd"]},
                ),
                Number(
                    "load.cv", _("Coefficient of variation of the load"), when=_ROUND | {"scatter": ["cv"]}
                ),
                Number("radius", _RADIUS, when=_ROUND | {"find": ["reliability", "strength"]}),
                Number(
                    "radius_cv",
                    _("Coefficient of variation of the radius"),
                    when=_ROUND,
                    default=0,
                    help=_(
                        "A third of the relative tolerance: 0.005 for a tolerance of 0.015 of the radius."
                    ),
                ),
            ],
        ),
    )

    def from_form(self, form: Json) -> Json:
        return super().from_form({key: value for key, value in form.items() if key != "scatter"})

    def to_form(self, document: Json) -> Json:
        form = super().to_form(document)
        if not any(f"{key}.cv" in form for key in _LAWS):
            return form
        # A document from the API may mix the two ways, which the form does not.
        for key in _LAWS:
            if f"{key}.sd" in form and form.get(f"{key}.mean"):
                form[f"{key}.cv"] = form[f"{key}.sd"] / form[f"{key}.mean"]
        return form | {"scatter": "cv"}

    def place(self, field: str, form: Json) -> str:
        return field.replace(".sd", f".{form['scatter']}")

    def summarise(self, document: Json, result: Json) -> Json:
        found = {key: result.get(key) for key in ("reliability", "unreliability", "radius")}
        return found | {"find": document.get("find", "reliability"), "strength": result["strength"]["mean"]}

    def headline(self, summary: Json) -> str:
        if summary["find"] == "strength":
            text = gettext(
                "A mean strength of %(strength)s MPa gives the probability of no failure %(reliability)s."
            )
        elif summary["find"] == "radius":
            text = gettext(
                "A mean radius of %(radius)s mm gives the probability of no failure %(reliability)s."
            )
        else:
            text = gettext(
                "The part holds with probability %(reliability)s, and fails with probability "
                "%(unreliability)s."
            )
        return text % {key: text_of(value) for key, value in summary.items()}

    def blocks(self, document: Json, result: Json) -> list[Block]:
        pairs = [
            (_("Probability of no failure"), result["reliability"]),
            (_("Probability of failure"), result["unreliability"]),
            (_("Reliability index z"), result["z"]),
            (_("Safety factor by the means"), result["safety_factor"]),
            *zip(_STRENGTH, (result["strength"]["mean"], result["strength"]["sd"]), strict=True),
            *zip(_STRESS, (result["stress"]["mean"], result["stress"]["sd"]), strict=True),
            *([(_RADIUS, result["radius"])] if "radius" in result else []),
        ]
        assumption = _(
            "The strength S and the stress s are taken as normal and independent. A very small probability "
            "of failure depends on the tails of both, which data seldom confirm."
        )
        return [
            Sentence(self.headline(self.summarise(document, result)), "verdict"),
            Facts(pairs),
            charts.interference(result),
            Heading(wording.WORKING),
            Sentence(assumption),
            Formulas(list(_working(document, result))),
        ]


def _working(document: Json, result: Json) -> Iterator[str]:
    (strength, strength_sd), (stress, stress_sd) = (
        (figure(result[key]["mean"]), figure(result[key]["sd"])) for key in ("strength", "stress")
    )
    z, find = text_of(result["z"]), document.get("find", "reliability")
    if find != "reliability":
        yield f"z = Φ⁻¹({figure(document['target'])}) = {z}"
        unknown = f"mS = {strength}" if find == "strength" else f"ms = {stress}"
        yield f"mS − ms = z·√(σS² + σs²) ⇒ {unknown}"
    if "radius" in result:
        load, radius, rod = (
            figure(document["load"]["mean"]),
            figure(result["radius"]),
            document["part"] == "rod",
        )
        if find == "radius" and rod:
            yield f"r = √(F/(π·ms)) = √({load} / (π·{stress})) = {radius}"
        elif find == "radius":
            yield f"r = ∛(2·M/(π·ms)) = ∛(2·{load}·1000 / (π·{stress})) = {radius}"
        elif rod:
            yield f"ms = F/(π·r²) = {load} / (π·{radius}²) = {stress}"
        else:
            yield f"ms = 2·M/(π·r³) = 2·{load}·1000 / (π·{radius}³) = {stress}"
        scatter = "vF² + (2·vr)²" if rod else "vM² + (3·vr)²"
        yield f"σs = ms·√({scatter}) = {stress} · {text_of(result['stress_cv'])} = {stress_sd}"
    yield f"z = (mS − ms)/√(σS² + σs²) = ({strength} − {stress}) / √({strength_sd}² + {stress_sd}²) = {z}"
    yield f"P = Φ(z) = {text_of(result['reliability'])}"
    yield f"Q = Φ(−z) = {text_of(result['unreliability'])}"
