"""The Poisson forecast of accidents."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import charts
from core.formatting import number
from core.worksheets import Block, Chart, Facts, Formulas, Heading, Json, Listing, Number, Section, Sentence
from core.worksheets.blocks import text_of
from reliability.life.charts import line, over_time
from reliability.life.wording import WORKING, span
from riskcalc.forecasts.base import BOUNDS_CONFIDENCE, Calculator, percent
from riskcalc.forecasts.wording import VALIDITY, roughly, years

_RISK = _("Probability of at least one accident")
_HORIZON = _("Forecast period, years")
_COUNT = _("Number of accidents N")
_EXACTLY = _("Probability of exactly N")
_FEW = 5


class PoissonForecast(Calculator):
    key = "poisson"
    name = _("Accident forecast")
    intro = _("From the accidents of past years, find the chance of none, one or several in the years ahead.")
    example = {"accidents": 3, "observed": 15, "horizon": 5}
    sections = (
        Section(
            _("Past accidents"),
            [
                Number("accidents", _("Accidents recorded")),
                Number(
                    "observed",
                    _("Years of observation"),
                    help=_("For several like installations, add up their years, here and in the forecast."),
                ),
            ],
        ),
        Section(
            _("What to forecast"),
            [
                Number("horizon", _HORIZON, default=1),
                Number("up_to", _("Largest number of accidents to list"), default=5, required=False),
                BOUNDS_CONFIDENCE,
            ],
        ),
    )

    def summarise(self, document: Json, result: Json) -> Json:
        horizon = self.form_of(document)["horizon"]
        return {"risk": result["risk"], "upper": result["risk_interval"][1], "horizon": float(horizon)}

    def headline(self, summary: Json) -> str:
        if summary["risk"] or not summary["horizon"]:
            text = gettext(
                "The probability of at least one accident in %(horizon)s is %(risk)s, and may be as high "
                "as %(upper)s."
            )
        else:
            text = gettext(
                "No accidents were recorded, yet the probability of one in %(horizon)s may be as high as "
                "%(upper)s."
            )
        chances = {key: roughly(summary[key]) for key in ("risk", "upper")}
        return text % (chances | {"horizon": years(summary["horizon"])})

    def blocks(self, document: Json, result: Json) -> list[Block]:
        form = self.form_of(document)
        level = {"level": percent(form["confidence"])}
        pairs = [
            (_RISK, result["risk"]),
            (
                gettext("Its %(level)s-percent interval") % level,
                " … ".join(map(text_of, result["risk_interval"])),
            ),
            (_("Accident rate λ, per year"), result["rate"]),
            (gettext("The rate's %(level)s-percent interval") % level, span(result["rate_interval"])),
            (_("Accidents expected in the period"), result["mean"]),
        ]
        rows = list(
            zip(range(len(result["at_least"])), result["probabilities"], result["at_least"], strict=True)
        )
        validity = _(
            "Accidents are taken as independent and their rate as constant. After a rebuild, a change of "
            "output or with ageing equipment, the past does not foretell the future. The check of Poisson's "
            "law tests this on your counts."
        )
        return [
            Sentence(self.headline(self.summarise(document, result)), "verdict"),
            *(Sentence(text, "warning") for text in _warnings(form, result)),
            Facts(pairs),
            _growth(result["curve"]),
            Heading(_("How many accidents")),
            _bars(result["probabilities"]),
            Listing(_("How many accidents"), [_COUNT, _EXACTLY, _("Probability of N or more")], rows),
            Heading(WORKING),
            Formulas(list(_working(form, result))),
            Heading(VALIDITY),
            Sentence(validity),
        ]


def _warnings(form: Json, result: Json) -> Iterator[str]:
    if not form["accidents"]:
        yield gettext("Zero accidents does not mean zero risk. Plan by the upper bound.")
    elif form["accidents"] < _FEW:
        yield gettext("So few accidents give only a rough rate. Look at the interval, not at one figure.")
    if form["horizon"] > form["observed"]:
        yield gettext("The forecast reaches further ahead than the observations reach back.")
    if result["more"] > 0.1:
        text = gettext(
            "More accidents than the table lists have the probability %(more)s. Lengthen the list."
        )
        yield text % {"more": text_of(result["more"])}


def _growth(curve: Json) -> Chart:
    times = curve["times"]
    traces = [
        line(_("Best estimate"), times, curve["risk"], width=3),
        line(_("At the rate's upper bound"), times, curve["upper"], "#A8271F", dash="dash"),
        line(_("At the rate's lower bound"), times, curve["lower"], "#2E7D4F", dash="dot"),
    ]
    return over_time(_("Risk over time"), traces, _RISK, _HORIZON)


def _bars(chances: list[float]) -> Chart:
    bars = {"type": "bar", "x": list(range(len(chances))), "y": chances, "marker": {"color": charts.ACCENT}}
    across = {"title": {"text": str(_COUNT)}, "dtick": 1 + len(chances) // 20}
    return Chart(_EXACTLY, charts.figure([bars], 240, xaxis=across, yaxis={"exponentformat": "power"}))


def _working(form: Json, result: Json) -> Iterator[str]:
    count, observed, horizon = int(form["accidents"]), number(form["observed"]), number(form["horizon"])
    rate, mean, tail = text_of(result["rate"]), text_of(result["mean"]), (1 - form["confidence"]) / 2
    (low, high), (least, most) = map(text_of, result["rate_interval"]), map(text_of, result["risk_interval"])
    yield f"λ = n/T = {count} / {observed} = {rate}"
    yield f"λτ = {rate} · {horizon} = {mean}"
    yield f"P(N) = (λτ)ᴺ·exp(−λτ)/N! = ({mean})ᴺ·exp(−{mean})/N!"
    yield f"R = 1 − P(0) = 1 − exp(−{mean}) = {text_of(result['risk'])}"
    yield f"λmin = χ²({number(tail)}; {2 * count}) / (2·{observed}) = {low}" if count else "λmin = 0"
    yield f"λmax = χ²({text_of(1 - tail)}; {2 * count + 2}) / (2·{observed}) = {high}"
    yield f"Rmin = 1 − exp(−{low} · {horizon}) = {least}"
    yield f"Rmax = 1 − exp(−{high} · {horizon}) = {most}"
