from collections.abc import Mapping

from django import template
from django.utils.html import format_html

from core.formatting import number
from hazards import wording
from hazards.calc.scheme import Factor, Level, Scheme

register = template.Library()

for plain in (wording.symbol, wording.start_words, wording.class_words):
    register.filter(plain)


@register.simple_tag
def level(value: int | None, score: float | None = None) -> str:
    """The level in words on its colour, after the score if there is one."""
    if not value:
        return "—"
    words = format_html("<b>{}</b> {}", number(score), Level(value).label) if score else Level(value).label
    return format_html('<span class="level level-{}">{}</span>', int(value), words)


@register.filter
def formula(values: Mapping[str, float], scheme: Scheme) -> str:
    return wording.formula(scheme, values)


@register.filter
def symbols(scheme: Scheme) -> str:
    return (" × " if scheme.scored else ", ").join(map(wording.symbol, scheme.factors))


@register.filter
def step(values: Mapping[str, float], factor: Factor) -> str:
    return wording.step_words(factor, values[factor.key]) if values else "—"


@register.filter
def named(values: Mapping[str, float], scheme: Scheme) -> str:
    return ", ".join(
        f"{wording.symbol(scheme.by_key[key])} = {number(value)}" for key, value in values.items()
    )
