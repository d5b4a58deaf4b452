"""The screening estimates of harm from vibration and from contaminated land."""

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.formatting import number
from core.worksheets import Block, Choice, Facts, Formulas, Heading, Json, Listing, Number, Section, Sentence
from core.worksheets.blocks import text_of
from reliability.life.charts import line, over_time
from reliability.life.wording import WORKING
from riskcalc.calc.forecasts import exposure
from riskcalc.forecasts import wording
from riskcalc.forecasts.base import Calculator
from riskcalc.forecasts.charts import yours
from riskcalc.forecasts.wording import SCREENING, VALIDITY

_KINDS = {"local": _("Hand-arm (local)"), "whole_body": _("Whole-body")}
_SHARE = _("Share of workers who fall ill, Q")
_YEARLY = _("Yearly risk of the disease")
_ONSET = _("Years of work until onset")
_UNITS = {"Bq/m2": _("Bq/m²"), "kBq/m2": _("kBq/m²"), "Ci/km2": _("Ci/km²")}
_DENSITY = _("Density of contamination")
_DAYS = _("Days of life lost")
_OUTSIDE = _("These figures are outside the range in which the formula holds. Do not rely on the result.")
_WORKING_LIFE = 45


def _caveats(result: Json) -> list[Block]:
    return [*([] if result["in_range"] else [Sentence(_OUTSIDE, "warning")]), Sentence(SCREENING, "help")]


def _qualified(text: str, summary: Json) -> str:
    """Lists show the headline alone, so it carries the warning."""
    return text if summary["in_range"] else f"{text} {gettext('Outside the range of the formula.')}"


class Vibration(Calculator):
    key = "vibration"
    name = _("Vibration disease")
    intro = _("Estimate after how many years the first, second and later workers of a crew fall ill.")
    example = {"level": 135, "workers": 8}
    sections = (
        Section(
            _("Vibration and crew"),
            [
                Choice("exposure", _("Kind of vibration"), _KINDS, default="local"),
                Number(
                    "level",
                    _("Vibration level Lw, dB"),
                    help=_("The formula was fitted from 120 to 160 dB."),
                ),
                Number("workers", _("Workers in the crew"), required=False),
                Number(
                    "probability",
                    _SHARE,
                    required=False,
                    help=_("Above 0 and up to 1. Leave blank for the first worker of the crew."),
                ),
            ],
        ),
    )

    def summarise(self, document: Json, result: Json) -> Json:
        found = {key: result[key] for key in ("years", "risk", "probability", "in_range")}
        return found | {"first": document.get("probability") is None}

    def headline(self, summary: Json) -> str:
        if summary["first"]:
            text = gettext("The first worker of the crew is expected to fall ill after %(years)s of work.")
        else:
            text = gettext(
                "A share of %(share)s of the workers is expected to fall ill within %(years)s of work."
            )
        figures = {"years": wording.years(summary["years"], 3), "share": text_of(summary["probability"])}
        return _qualified(text % figures, summary)

    def blocks(self, document: Json, result: Json) -> list[Block]:
        form, curve = self.form_of(document), result["curve"]
        share, risk, years = (text_of(result[key]) for key in ("probability", "risk", "years"))
        slope, offset = number(0.05), number(exposure.OFFSETS[form["exposure"]])
        power = f"{slope}·{number(form['level'])} − {offset}"
        working = [
            *([] if "probability" in form else [f"Q = 1/n = 1 / {number(form['workers'])} = {share}"]),
            f"R = √(Q)·10^({slope}·Lw − {offset}) = √({share})·10^({power}) = {risk}",
            f"T = Q/R = {share} / {risk} = {years}",
        ]
        traces = [
            line(_SHARE, curve["years"], curve["probability"]),
            yours(result["years"], result["probability"]),
        ]
        validity = _(
            "The formula was fitted on levels from 120 to 160 dB, for the same exposure every working day. "
            "It leaves out cold, noise, grip force and each person's health. The times are averages."
        )
        return [
            Sentence(self.headline(self.summarise(document, result)), "verdict"),
            *_caveats(result),
            Facts([(_ONSET, result["years"]), (_YEARLY, result["risk"]), (_SHARE, result["probability"])]),
            over_time(_("Illness over the years"), traces, _SHARE, _("Years of work")),
            *(_crew(result["crew"]) if result["crew"] else []),
            Heading(WORKING),
            Formulas(working),
            Heading(VALIDITY),
            Sentence(validity),
        ]


def _crew(crew: list[Json]) -> list[Block]:
    title = _("The crew, one by one")
    rows = [[one[key] for key in ("worker", "probability", "risk", "years")] for one in crew]
    text = gettext("Expected to fall ill within %(years)s years of work: %(ill)s of %(all)s.")
    ill = sum(one["years"] <= _WORKING_LIFE for one in crew)
    return [
        Heading(title),
        Sentence(text % {"years": _WORKING_LIFE, "ill": ill, "all": len(crew)}),
        Listing(title, [_("Case of illness"), _SHARE, _YEARLY, _ONSET], rows),
    ]


class Radiation(Calculator):
    key = "radiation"
    name = _("Contaminated land")
    intro = _(
        "Estimate the lifetime radiation dose on contaminated land, and the days of life that it costs."
    )
    example = {"contamination": 100, "unit": "kBq/m2", "soil_factor": 0.5}
    sections = (
        Section(
            _("Contamination and soil"),
            [
                Number("contamination", _DENSITY),
                Choice("unit", _("Unit of the density"), _UNITS, default="Bq/m2"),
                Number(
                    "soil_factor", _("Soil factor K"), help=_("From 0.2 for black earth to 0.8 for sand.")
                ),
            ],
        ),
    )

    def summarise(self, document: Json, result: Json) -> Json:
        return {key: result[key] for key in ("dose", "days_lost", "in_range")}

    def headline(self, summary: Json) -> str:
        text = gettext("The lifetime dose is %(dose)s Sv, which shortens life by %(days)s days on average.")
        figures = {"dose": number(summary["dose"], 3), "days": number(summary["days_lost"], 3)}
        return _qualified(text % figures, summary)

    def blocks(self, document: Json, result: Json) -> list[Block]:
        form, curve = self.form_of(document), result["curve"]
        density, dose, days, risk = (text_of(result[key]) for key in ("density", "dose", "days_lost", "risk"))
        factor, unit, soil = number(exposure.DOSE_FACTOR), _UNITS[form["unit"]], number(form["soil_factor"])
        converted = "" if form["unit"] == "Bq/m2" else f"{number(form['contamination'])} {unit} = "
        working = [
            f"П = {converted}{density} {_UNITS['Bq/m2']}",
            f"D = {factor}·K·П = {factor} · {soil} · {density} = {dose}",
            f"ΔT = {exposure.DAYS_PER_SIEVERT}·D = {exposure.DAYS_PER_SIEVERT} · {dose} = {days}",
            f"R = ΔT/{exposure.DAYS_OF_LIFE} = {days} / {exposure.DAYS_OF_LIFE} = {risk}",
        ]
        pairs = [
            (_("Lifetime dose D, Sv"), result["dose"]),
            (_DAYS, result["days_lost"]),
            (_("Risk R: the share of a life lost"), result["risk"]),
        ]
        across = curve["contamination"]
        traces = [
            line(f"K = {soil}", across, curve["days_lost"], width=3),
            line(_("Sand"), across, curve["most"], "#C2571A", dash="dash"),
            line(_("Black earth"), across, curve["least"], "#2E7D4F", dash="dot"),
            yours(form["contamination"], result["days_lost"]),
        ]
        validity = _(
            "The estimate is for a whole life spent on the land, a soil factor from 0.2 to 0.8 "
            "and low doses, "
            "taken here as up to 1 Sv. The risk is for a lifetime: do not compare it with yearly risks."
        )
        return [
            Sentence(self.headline(result), "verdict"),
            *_caveats(result),
            Facts(pairs),
            over_time(_("Life lost by soil"), traces, _DAYS, f"{_DENSITY}, {unit}"),
            Heading(WORKING),
            Formulas(working),
            Heading(VALIDITY),
            Sentence(validity),
        ]
