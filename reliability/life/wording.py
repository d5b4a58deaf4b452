"""The words and formulas of the life laws, shared by the forms, the results and the component library."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from django.utils.translation import gettext_lazy as _

from core.formatting import number
from core.worksheets.blocks import typed
from reliability.calc.elements import LAW_PARAMETERS
from reliability.wording import FIGURES, FORMS, figure

LAWS = {law: FORMS[law] for law in LAW_PARAMETERS} | {"exponential": _("Exponential law")}
SYMBOLS = {"rate": "λ", "shape": "β", "scale": "η", "mean": "m", "sd": "σ", "mu": "μ", "sigma": "σ"}
PARAMETERS = {
    "rate": FIGURES["rate"],
    "shape": _("Shape β"),
    "scale": _("Scale η, h"),
    "mean": _("Mean m, h"),
    "sd": _("Standard deviation σ, h"),
    "mu": _("Mean of ln t, μ"),
    "sigma": _("Standard deviation of ln t, σ"),
}
STAGE_RATE = _("Rate parameter λ, 1/h")
# P(t) and the mean life.
FORMULAS = {
    "exponential": ("exp(−λ·t)", "1/λ"),
    "weibull": ("exp(−(t/η)^β)", "η·Γ(1 + 1/β)"),
    "rayleigh": ("exp(−(t/η)²)", "η·√π/2"),
    "normal": ("Φ((m − t)/σ)", "m"),
    "truncated_normal": ("Φ((m − t)/σ) / Φ(m/σ)", "m + σ·φ(m/σ)/Φ(m/σ)"),
    "lognormal": ("Φ((μ − ln t)/σ)", "exp(μ + σ²/2)"),
    "gamma": ("Γ(β, λ·t) / Γ(β)", "β/λ"),
    "erlang": ("exp(−λ·t)·Σ (λ·t)ⁱ/i!, i = 0 … β − 1", "β/λ"),
}

TIME = _("Operating time, h")
RELIABILITY = _("Reliability P(t)")
UNRELIABILITY = _("Failure probability Q(t)")
DENSITY = _("Failure density f(t), 1/h")
HAZARD = _("Failure rate λ(t), 1/h")
WORKING = _("How it was calculated")
TIMES = _("Times at which to give P(t), h")
SEMICOLONS = _("Separate several with semicolons.")
GAMMA = _("γ of the γ-percent life, %")
CONFIDENCE = _("Confidence level")
TWO_SIDED = _("Two-sided, from 0.5 to 0.9999.")


def parameter_label(law: str, name: str) -> Any:
    return STAGE_RATE if name == "rate" and law != "exponential" else PARAMETERS[name]


def parameters_text(law: str, parameters: Mapping[str, Any], show: Callable[[Any], str] = figure) -> str:
    return "; ".join(f"{SYMBOLS[name]} = {show(parameters[name])}" for name in LAW_PARAMETERS[law])


def law_text(law: str, parameters: Mapping[str, Any], show: Callable[[Any], str] = figure) -> str:
    return f"{LAWS[law]}: {parameters_text(law, parameters, show)}"


def rows_by_time(series: Mapping[str, Any], keys: Iterable[str]) -> list[tuple[Any, ...]]:
    """Lists of one length as a table. The first holds times that were typed."""
    times, *rest = (series[key] for key in keys)
    return list(zip(map(typed, times), *rest, strict=True))


def span(bounds: list[Any]) -> str:
    return " … ".join(number(bound, 4) for bound in bounds)


def gamma_life(percent: float) -> str:
    return _("%(percent)s-percent life, h") % {"percent": number(percent)}
