"""An operating log as a stored analysis."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import charts, tables
from core.formatting import number
from core.worksheets import (
    Block,
    Chart,
    Choice,
    Facts,
    Flag,
    Formulas,
    Heading,
    Json,
    Listing,
    Number,
    Section,
    Sentence,
    Table,
    Text,
    Worksheet,
)
from core.worksheets.blocks import text_of, typed
from reliability.calc.life.figures import MOST_ENTRIES
from reliability.life import reading, wording
from reliability.life.columns import EVENTS
from reliability.wording import figure

_EVENTS = {
    "failure": _("Failure"),
    "maintenance": _("Planned maintenance"),
    "other": _("Other, or still working"),
}
_CLOCKS = {False: _("Since the previous stop"), True: _("As an hour meter reads, from zero")}
_TOTALS = {
    "up_time": _("Working time, h"),
    "repair_time": _("Time under repair, h"),
    "maintenance_time": _("Time under maintenance, h"),
}
_INDICES = {
    "failures": _("Number of failures"),
    "mtbf": _("Mean time between failures, h"),
    "mean_repair_time": _("Mean repair time, h"),
    "availability": _("Availability factor"),
    "downtime": _("Downtime factor"),
    "technical_use": _("Technical use factor"),
    "readiness": _("Operational readiness factor"),
    "cost_index": _("Cost of an hour of service"),
    "price_of_reliability": _("Price at the wanted reliability"),
}
_BY_ITEM = ("failures", "mtbf", "mean_repair_time", "availability", "technical_use")
_COST, _UPGRADE = {"with_cost": [True]}, {"with_upgrade": [True]}


class OperatingLogs(Worksheet):
    key = "operating_log"
    prefix = "operating-logs"
    templates = "reliability/operating_log"
    import_route = "operating_log_upload"
    name = _("Operating log")
    plural = _("Operating logs")
    new_title = _("New operating log")
    intro = _(
        "From a log of runs, failures and maintenance, find the mean time between failures, the availability "
        "and other operating and cost indices."
    )
    sections = (
        Section(
            _("Operating log"),
            [
                Choice("meter", _("How the operating time is counted"), _CLOCKS, default=False),
                Table(
                    "entries",
                    _("Runs and stops"),
                    [
                        Text("item", _("Equipment"), required=False, suggest="entries.item"),
                        Number("up", wording.TIME),
                        Choice("event", _("Cause of the stop"), _EVENTS, default="failure", synonyms=EVENTS),
                        Number("down", _("Length of the stop, h"), required=False),
                    ],
                    MOST_ENTRIES,
                    help=_(
                        "A row is a run and the stop that ended it, in order of time. Add the run that "
                        "still goes on."
                    ),
                ),
                Number(
                    "time", _("Length of a task, h"), required=False, help=_("For the operational readiness.")
                ),
                Number("confidence", wording.CONFIDENCE, default=0.9, help=wording.TWO_SIDED),
            ],
        ),
        Section(
            _("Cost of ownership"),
            [
                Flag("with_cost", _("Find the cost of an hour of service")),
                Number("cost.price", _("Purchase price"), when=_COST),
                Number("cost.running_cost", _("Running costs over the service life"), when=_COST),
                Number("cost.service_life", _("Service life, h"), when=_COST),
            ],
        ),
        Section(
            _("Price of reliability"),
            [
                Flag("with_upgrade", _("Find the price of a more reliable design")),
                Number("upgrade.price", _("Price of the present design"), when=_UPGRADE),
                Number(
                    "upgrade.mtbf",
                    _("Its mean time between failures, h"),
                    when=_UPGRADE,
                    required=False,
                    help=_("Leave blank to take it from the log."),
                ),
                Number("upgrade.target", _("Wanted mean time between failures, h"), when=_UPGRADE),
                Number("upgrade.exponent", _("Exponent a, 0.5 to 1.5"), when=_UPGRADE, default=1),
            ],
        ),
    )

    def read_table(self, content: bytes, name: str) -> tuple[tables.Table, Json]:
        table, form = reading.read_log(content, name)
        return table, self.filled(form)

    def from_form(self, form: Json) -> Json:
        return super().from_form({key: value for key, value in form.items() if not key.startswith("with_")})

    def to_form(self, document: Json) -> Json:
        return super().to_form(document) | {
            f"with_{key}": bool(document.get(key)) for key in ("cost", "upgrade")
        }

    def summarise(self, document: Json, result: Json) -> Json:
        return {key: result[key] for key in ("mtbf", "mtbf_bounds", "availability")}

    def headline(self, summary: Json) -> str:
        if summary["mtbf"] is None:
            text = gettext("No failure so far. The mean time between failures is at least %(time)s h.")
            return text % {"time": number(summary["mtbf_bounds"][0], 4)}
        text = gettext("The mean time between failures is %(time)s h, and the availability is %(share)s.")
        return text % {"time": number(summary["mtbf"], 4), "share": text_of(summary["availability"])}

    def blocks(self, document: Json, result: Json) -> list[Block]:
        pairs: list[tuple[Any, Any]] = [
            (label, result[key]) for key, label in _INDICES.items() if key in result
        ]
        bounds = gettext("Its bounds at confidence %(level)s, h") % {"level": number(result["confidence"])}
        pairs.insert(2, (bounds, wording.span(result["mtbf_bounds"])))
        assumption = _("The bounds and the operational readiness assume a constant failure rate.")
        found: list[Block] = [
            Sentence(self.headline(result), "verdict"),
            Facts(pairs),
            Sentence(assumption, "help"),
        ]
        if len(items := result["items"]) > 1:
            rows = [[item["item"] or None, *(item[key] for key in _BY_ITEM)] for item in items]
            found.append(
                Listing(_("By equipment"), [_("Equipment"), *(_INDICES[key] for key in _BY_ITEM)], rows)
            )
        totals = Facts([(label, typed(result[key])) for key, label in _TOTALS.items()])
        return [
            *found,
            _downtime(items),
            Heading(wording.WORKING),
            totals,
            Formulas(list(_working(document, result))),
        ]


def _downtime(items: list[Json]) -> Chart:
    worst = sorted(items, key=lambda item: item["repair_time"] + item["maintenance_time"])[-15:]
    traces = [
        {"type": "bar", "orientation": "h", "name": str(_TOTALS[key]), "marker": {"color": colour}}
        | {"x": [item[key] for item in worst], "y": list(range(len(worst)))}
        for key, colour in (("repair_time", "#C2571A"), ("maintenance_time", charts.ACCENT))
    ]
    names = {
        "tickvals": list(range(len(worst))),
        "ticktext": [charts.label(item["item"], 24) for item in worst],
    }
    return Chart(
        _("Where the time is lost"),
        charts.figure(traces, 110 + 30 * len(worst), barmode="stack", yaxis=names),
    )


def _working(document: Json, result: Json) -> Iterator[str]:
    shown = {key: text_of(value) for key, value in result.items() if not isinstance(value, list)}
    shown |= {key: text_of(typed(result[key])) for key in _TOTALS}
    if result["mtbf"]:
        yield gettext("MTBF = %(up_time)s / %(failures)s = %(mtbf)s h") % shown
        yield gettext("MTTR = %(repair_time)s / %(failures)s = %(mean_repair_time)s h") % shown
        yield (
            gettext(
                "A = MTBF/(MTBF + MTTR) = %(mtbf)s / (%(mtbf)s + %(mean_repair_time)s) = %(availability)s"
            )
            % shown
        )
        yield gettext("U = 1 − A = %(downtime)s") % shown
    yield (
        gettext(
            "K = %(up_time)s / (%(up_time)s + %(repair_time)s + %(maintenance_time)s) = %(technical_use)s"
        )
        % shown
    )
    if "readiness" in result:
        text = gettext("A(t) = A·exp(−t/MTBF) = %(availability)s · exp(−%(time)s / %(mtbf)s) = %(readiness)s")
        yield text % (shown | {"time": number(document["time"])})
    if cost := document.get("cost"):
        text = gettext("C = (%(price)s + %(running_cost)s) / %(service_life)s = %(cost_index)s")
        yield text % (shown | {key: figure(value) for key, value in cost.items()})
    if upgrade := document.get("upgrade"):
        price, target, power = (figure(upgrade.get(key, 1)) for key in ("price", "target", "exponent"))
        ratio = f"{target} / {figure(upgrade.get('mtbf') or result['mtbf'])}"
        yield f"Q = Q₀·(T/T₀)^a = {price} · ({ratio})^{power} = {shown['price_of_reliability']}"
