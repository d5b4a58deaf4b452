"""The check of Poisson's law on counts per period or area."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import charts
from core.errors import Refused
from core.formatting import number
from core.worksheets import (
    Block,
    Chart,
    Choice,
    Facts,
    Formulas,
    Heading,
    Json,
    Listing,
    Number,
    Section,
    Sentence,
    Table,
    Text,
)
from core.worksheets.blocks import beside, text_of
from reliability.life.charts import line, over_time
from reliability.life.wording import WORKING
from riskcalc.calc.forecasts.poisson import MOST_EVENTS
from riskcalc.forecasts.base import Calculator
from riskcalc.forecasts.wording import VALIDITY

_EVENTS = _("Events in a period")
_PERIODS = _("Number of periods")
_SEEN, _EXPECTED = _("Periods observed"), _("Periods by Poisson's law")
_SHAPES = {"periods": _("Period by period"), "counts": _("As a frequency table")}
_VERDICTS = {
    "consistent": _("The counts agree with Poisson's law (p = %(p_value)s)."),
    "doubtful": _(
        "Poisson's law is in doubt: it passes the χ² test, but the variance does not match the mean."
    ),
    "rejected": _("The counts do not follow Poisson's law (p = %(p_value)s)."),
    "too_little_data": _(
        "There is too little data for the χ² test, so it neither supports nor rejects the law."
    ),
}
_SCATTERS = {
    "over": _(
        "The variance exceeds the mean by more than chance explains. Events come in clusters or their rate "
        "changes, and a Poisson forecast will understate the bad periods."
    ),
    "under": _(
        "The variance is below the mean by more than chance explains. Events are more regular than random "
        "ones: check how they are recorded."
    ),
}


class PoissonFit(Calculator):
    key = "poisson_fit"
    name = _("Check of Poisson's law")
    intro = _("Test whether events come at random at a steady rate, as the accident forecast assumes.")
    example = {
        "shape": "counts",
        "counts": [{"events": k, "periods": seen} for k, seen in enumerate((19, 20, 13, 5, 3))],
    }
    sections = (
        Section(
            _("Counts of events"),
            [
                Choice("shape", _("How the counts are given"), _SHAPES, default="periods"),
                Number("significance", _("Significance level of the test"), default=0.05, required=False),
                Table(
                    "periods",
                    _SHAPES["periods"],
                    [Text("name", _("Period or area"), required=False), Number("events", _EVENTS)],
                    when={"shape": ["periods"]},
                ),
                Table(
                    "counts",
                    _("Frequency table"),
                    [Number("events", _EVENTS), Number("periods", _PERIODS)],
                    when={"shape": ["counts"]},
                ),
            ],
            _("The periods, or areas, must be of one size. Include those in which nothing happened."),
        ),
    )

    def from_form(self, form: Json) -> Json:
        document = {key: value for key, value in form.items() if key != "shape"}
        if "counts" in form:
            seen: dict[int, int] = {}
            for at, row in enumerate(form["counts"]):
                for key, most in (("events", MOST_EVENTS), ("periods", 10**9)):
                    if row[key] % 1 or not 0 <= row[key] <= most:
                        message = gettext("Must be a whole number from 0 to %(most)s.") % {"most": most}
                        raise Refused(message, f"counts[{at}].{key}")
                if row["events"] in seen:
                    raise Refused(gettext("This number of events has a row already."), f"counts[{at}].events")
                seen[int(row["events"])] = row["periods"]
            document["counts"] = [seen.get(k, 0) for k in range(max(seen) + 1)]
        return document

    def to_form(self, document: Json) -> Json:
        form = super().to_form(document | {"counts": None})
        if counts := document.get("counts"):
            rows = [{"events": k, "periods": seen} for k, seen in enumerate(counts)]
            return form | {
                "shape": "counts",
                "counts": [row for row in rows[:-1] if row["periods"]] + rows[-1:],
            }
        return form

    def summarise(self, document: Json, result: Json) -> Json:
        return {key: result[key] for key in ("verdict", "p_value")}

    def headline(self, summary: Json) -> str:
        return _VERDICTS[summary["verdict"]] % {"p_value": number(summary["p_value"], 3)}

    def blocks(self, document: Json, result: Json) -> list[Block]:
        level = self.form_of(document)["significance"]
        pairs = [
            (_PERIODS, result["size"]),
            (_("Mean count m"), result["mean"]),
            (_("Variance s²"), result["variance"]),
            (_("Variance over mean (1 by the law)"), result["dispersion"]),
            (_("p of the χ² test"), beside(result["p_value"], level)),
            (_("p of the variance test"), beside(result["dispersion_p_value"], level)),
        ]
        cells = [[_named(cell), cell["observed"], cell["expected"], cell["term"]] for cell in result["cells"]]
        validity = _(
            "The χ² test needs at least three groups that each expect five periods, so rare counts are "
            "pooled. The law is rejected when p is below the significance level. Agreement does not prove "
            "it, and neither test looks at the order of the periods, so check for a trend yourself."
        )
        return [
            Sentence(self.headline(result), "verdict"),
            *([Sentence(_SCATTERS[result["scatter"]], "warning")] if result["scatter"] else []),
            Facts(pairs),
            _chart(result),
            Heading(WORKING),
            Listing(_("Pooled groups"), [_EVENTS, f"{_SEEN}, O", f"{_EXPECTED}, E", "(O − E)²/E"], cells),
            Formulas(list(_working(result))),
            Heading(VALIDITY),
            Sentence(validity),
        ]


def _named(cell: Json) -> str:
    if cell["to"] is None:
        return f"≥ {cell['from']}"
    return f"{cell['from']}–{cell['to']}" if cell["to"] > cell["from"] else str(cell["from"])


def _chart(result: Json) -> Chart:
    events = list(range(len(result["observed"])))
    dots = {"mode": "markers", "marker": {"color": charts.INK, "size": 10}}
    traces = [
        line(_SEEN, events, result["observed"], charts.INK) | dots,
        line(_EXPECTED, events, result["expected"]) | {"mode": "lines+markers"},
    ]
    chart = over_time(_("Counts against the law"), traces, _PERIODS, _EVENTS)
    chart.figure["layout"]["xaxis"] |= {"dtick": 1 + len(events) // 20, "rangemode": "normal"}
    return chart


def _working(result: Json) -> Iterator[str]:
    size, mean, variance = result["size"], text_of(result["mean"]), text_of(result["variance"])
    yield f"m = Σk·O/n = {result['events']} / {size} = {mean}"
    yield f"s² = Σ(k − m)²·O/(n − 1) = {variance}"
    yield f"E = n·mᵏ·exp(−m)/k! = {size}·({mean})ᵏ·exp(−{mean})/k!"
    if result["p_value"] is not None:
        degrees = f"ν = {len(result['cells'])} − 2 = {result['degrees_of_freedom']}"
        statistic, chance = text_of(result["chi_square"]), text_of(result["p_value"])
        yield f"χ² = Σ(O − E)²/E = {statistic}; {degrees}; p = {chance}"
    if result["dispersion_p_value"] is not None:
        index, chance = text_of((size - 1) * result["dispersion"]), text_of(result["dispersion_p_value"])
        yield f"(n − 1)·s²/m = {size - 1} · {variance} / {mean} = {index}; ν = {size - 1}; p = {chance}"
