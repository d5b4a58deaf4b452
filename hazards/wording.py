"""Methods and ratings in the reader's words."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from django.utils.translation import get_language, gettext_lazy
from django.utils.translation import gettext as _

from core.calc.documents import validate
from core.formatting import number
from hazards.calc.scheme import Factor, Level, Range, Scheme, range_of

QUANTITY_LABELS = {
    "hours": gettext_lazy("Hours per shift"),
    "workers": gettext_lazy("Workers per shift"),
    "frequency": gettext_lazy("Times a year"),
}
FACTOR_LABELS = {
    "duration": gettext_lazy("Duration of exposure"),
    "headcount": gettext_lazy("Workers exposed"),
    "exposure": gettext_lazy("Exposure"),
    "likelihood": gettext_lazy("Likelihood"),
    "severity": gettext_lazy("Severity"),
}


def symbol(factor: Factor) -> str:
    return factor.symbol.pick(get_language()) or factor.label.pick(get_language())


def step_words(factor: Factor, value: float) -> str:
    return f"{number(value)} — {factor.step(value).label.pick(get_language())}"


def formula(scheme: Scheme, values: Mapping[str, float]) -> str:
    """Such as “7 × 2 × 4 × 3”; words where the numbers are not to be multiplied."""
    if scheme.scored:
        return " × ".join(number(values[factor.key]) for factor in scheme.factors)
    return ", ".join(f.step(values[f.key]).label.pick(get_language()) for f in scheme.factors)


def class_words(scheme: Scheme, score: float | None) -> str:
    """Such as “79 %, class 2”, for a method that states its results so."""
    if not (scheme.classed and scheme.bands and score):
        return ""
    share = 100 * score / math.prod(max(factor.positions) for factor in scheme.factors)
    band = scheme.bands.index(range_of(scheme.bands, score)) + 1
    return _("%(share)s %%, class %(class)s") % {"share": number(share, 3), "class": band}


def start_words(item: Range) -> str:
    if item.start is None:
        return ""
    words = _("above %(limit)s") if item.exclusive else _("from %(limit)s")
    return words % {"limit": number(item.start)}


def scheme_changes(before: Any, after: Any) -> Iterator[tuple[str, Any, Any]]:
    """The lines that differ between two stored definitions, either of which may be missing."""
    old, new = (dict(_lines(validate(Scheme, side))) if side else {} for side in (before, after))
    return (
        (label, old.get(label), new.get(label)) for label in old | new if old.get(label) != new.get(label)
    )


def _lines(scheme: Scheme) -> Iterator[tuple[str, str]]:
    yield _("Name"), f"{scheme.name.ru} / {scheme.name.en}"
    for factor in scheme.factors:
        name = FACTOR_LABELS[factor.key]
        yield str(name), f"{factor.label.ru} ({factor.symbol.ru}) / {factor.label.en} ({factor.symbol.en})"
        for step in factor.steps:
            yield f"{name} = {number(step.value)}", f"{step.label.ru} / {step.label.en} {start_words(step)}"
    yield _("Bands"), "\n".join(f"{band.level.label}: {start_words(band)}" for band in scheme.bands)
    for row, levels in zip(scheme.likelihood.steps, scheme.cells, strict=False):
        for column, level in zip(scheme.severity.steps, levels, strict=True):
            yield _("Cell") + f" {number(row.value)}; {number(column.value)}", Level(level).label
