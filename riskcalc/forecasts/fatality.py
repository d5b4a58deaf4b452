"""The risk of death against the safety categories."""

import math
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import charts
from core.formatting import number
from core.worksheets import Block, Chart, Facts, Formulas, Heading, Json, Listing, Number, Section, Sentence
from core.worksheets.blocks import beside, text_of
from reliability.life.wording import WORKING, span
from riskcalc.calc.forecasts.fatality import ACCEPTABLE_FOR_PUBLIC, LIMITS
from riskcalc.forecasts.base import BOUNDS_CONFIDENCE, Calculator, percent
from riskcalc.forecasts.charts import level, yours
from riskcalc.forecasts.wording import CATEGORIES, VALIDITY

_RISK = _("Risk of death, per year")
_CATEGORY = _("Safety category")
_EXPOSED = _("People exposed, on average")
_RANGES = ("R < 10⁻⁴", "10⁻⁴ ≤ R ≤ 10⁻³", "10⁻³ < R ≤ 10⁻²", "R > 10⁻²")


def _named(category: int) -> str:
    return f"{category} — {CATEGORIES[category]}"


def _risk_text(risk: float) -> str:
    return text_of(beside(risk, *LIMITS))


class FatalityRisk(Calculator):
    key = "fatality_risk"
    name = _("Risk of death at work")
    intro = _("From deaths and headcount, find one person's yearly risk and its safety category.")
    example = {"deaths": 3, "exposed": 2400, "years": 5}
    sections = (
        Section(
            _("Deaths and headcount"),
            [
                Number("deaths", _("Deaths over the whole period")),
                Number("exposed", _EXPOSED),
                Number("years", _("Years of observation"), default=1),
                BOUNDS_CONFIDENCE,
            ],
        ),
    )

    def summarise(self, document: Json, result: Json) -> Json:
        upper = result["risk_interval"] and result["risk_interval"][1]
        return {"risk": result["risk"], "category": result["category"], "upper": upper}

    def headline(self, summary: Json) -> str:
        if not summary["risk"]:
            text = gettext("No deaths were recorded, yet the risk may be as high as %(upper)s a year.")
            return text % {"upper": number(summary["upper"], 3)}
        text = gettext("The risk of death is %(risk)s a year: category %(category)s.")
        return text % {
            "risk": _risk_text(summary["risk"]),
            "category": _named(summary["category"]),
        }

    def blocks(self, document: Json, result: Json) -> list[Block]:
        form = self.form_of(document)
        pairs: list[tuple[Any, Any]] = [
            (_RISK, beside(result["risk"], *LIMITS)),
            (_CATEGORY, _named(result["category"])),
            (_("Times the risk acceptable for the public (10⁻⁶)"), beside(result["times_acceptable"], 1)),
        ]
        if interval := result["risk_interval"]:
            label = gettext("Its %(level)s-percent interval") % {"level": percent(form["confidence"])}
            pairs.insert(1, (label, span(interval)))
        scale = [[_named(key), limits] for key, limits in zip(CATEGORIES, _RANGES, strict=True)]
        validity = _(
            "This is an average over everyone counted, and some trades among them may be at far higher risk. "
            "The interval takes deaths as independent, so it is too narrow if several died in one accident. "
            "The categories are a textbook scale, not a legal limit."
        )
        return [
            Sentence(self.headline(self.summarise(document, result)), "verdict"),
            *(Sentence(text, "warning") for text in _warnings(result)),
            Facts(pairs),
            _chart(result),
            Heading(WORKING),
            Formulas(list(_working(form, result))),
            Listing(_("Safety categories"), [_CATEGORY, _RISK], scale),
            Heading(VALIDITY),
            Sentence(validity),
        ]


def _warnings(result: Json) -> Iterator[str]:
    if not result["risk_interval"]:
        yield gettext("For an interval, give the whole number of deaths and the years that they took.")
    elif (worst := result["category_interval"][1]) > result["category"]:
        text = gettext("The data do not rule out a worse category: %(category)s.")
        yield text % {"category": _named(worst)}


def _working(form: Json, result: Json) -> Iterator[str]:
    exposure = f"{number(form['exposed'])} · {number(form['years'])}"
    yield f"R = n/(N·T) = {number(form['deaths'])} / ({exposure}) = {_risk_text(result['risk'])}"
    if interval := result["risk_interval"]:
        count, tail = int(form["deaths"]), (1 - form["confidence"]) / 2
        if count:
            yield f"Rmin = χ²({number(tail)}; {2 * count}) / (2 · {exposure}) = {text_of(interval[0])}"
        bound = f"χ²({number(1 - tail, 12)}; {2 * count + 2}) / (2 · {exposure})"
        yield f"Rmax = {bound} = {text_of(interval[1])}" if interval[1] < 1 else f"Rmax = min(1; {bound}) = 1"


def _chart(result: Json) -> Chart:
    """A logarithmic scale has no zero, so an interval from zero starts at the chart's floor."""
    traces = [level(_("Acceptable for the public"), (0, 2), ACCEPTABLE_FOR_PUBLIC, "#2E7D4F")]
    for key, limit, colour in zip((2, 3, 4), LIMITS, ("#7A5200", "#C2571A", "#A8271F"), strict=True):
        traces.append(level(f"↑ {_named(key)}", (0, 2), limit, colour))
    # The lines are named where they lie, since their colours alone would not tell them apart.
    place = {"x": 0, "xshift": 6, "xanchor": "left", "yanchor": "bottom", "showarrow": False}
    names = [place | {"text": one["name"], "y": math.log10(one["y"][0])} for one in traces]
    if interval := result["risk_interval"]:
        ends = [interval[0] or min(ACCEPTABLE_FOR_PUBLIC, interval[1]) / 10, interval[1]]
        pen = {"color": charts.ACCENT, "width": 5}
        traces.append(
            {"name": gettext("Confidence bounds"), "x": [1.95, 1.95], "y": ends, "mode": "lines", "line": pen}
        )
    if result["risk"]:
        traces.append(yours(1.95, result["risk"]))
    up = {"type": "log", "exponentformat": "power", "dtick": 1, "title": {"text": str(_RISK)}}
    figure = charts.figure(traces, xaxis={"visible": False}, yaxis=up, annotations=names, showlegend=False)
    figure["layout"]["margin"]["t"] = 25
    return Chart(_("Risk against the categories"), figure)
