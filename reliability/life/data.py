"""Life data as a stored analysis: its form, and the way from a fit into the component library."""

import re
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import tables
from core.formatting import number
from core.models import Edition, Run
from core.worksheets import Block, Choice, Json, Number, Numbers, Section, Table, Worksheet
from core.worksheets.blocks import text_of
from reliability.calc.elements import LAW_PARAMETERS
from reliability.calc.life.figures import MOST_INTERVALS, MOST_RECORDS
from reliability.life import fits, reading, wording
from reliability.life.columns import STATUSES
from reliability.models import PARAMETERS

_SHAPES = {
    "times": _("A time for each unit"),
    "totals": _("Failures so far, at each inspection"),
    "counts": _("Failures in each interval"),
}
_STATUSES = {"failure": _("Failure"), "suspension": _("Suspension")}
_GROUPED = {"shape": ["totals", "counts"]}
_SETTINGS = ("criterion", "confidence", "gamma_percent", "times")
_GROUPED_CELL = re.compile(r"grouped\.(times|failed)(\[\d+\])")


class LifeData(Worksheet):
    key = "life_data"
    prefix = "life-data"
    templates = "reliability/life_data"
    import_route = "life_data_upload"
    name = _("Life data analysis")
    plural = _("Life data")
    new_title = _("New life data analysis")
    intro = _(
        "From the times at which units failed, and those that others have worked without failing, find the "
        "life law, its parameters and how sure they are."
    )
    sections = (
        Section(
            _("Observations"),
            [
                Choice("shape", _("What is known"), _SHAPES, default="times"),
                Table(
                    "records",
                    _("Times"),
                    [
                        Number("time", wording.TIME),
                        Choice("status", _("Outcome"), _STATUSES, default="failure", synonyms=STATUSES),
                        Number("count", _("Number of units"), default=1),
                    ],
                    MOST_RECORDS,
                    when={"shape": ["times"]},
                    help=_(
                        "A suspension is a unit that was still working when its observation ended. Enter "
                        "these too: without them the life is underestimated."
                    ),
                ),
                Number("grouped.units", _("Units at the start"), when=_GROUPED),
                Table(
                    "inspections",
                    _("Inspections"),
                    [Number("time", _("End of the interval, h")), Number("failed", _("Number of failures"))],
                    MOST_INTERVALS,
                    when=_GROUPED,
                    help=_("The first interval starts at zero. Failed units are not replaced."),
                ),
            ],
        ),
        Section(
            _("Fitting"),
            [
                Choice(
                    "law",
                    _("Life law"),
                    {"best": _("The best by the criterion"), **wording.LAWS},
                    default="best",
                ),
                Choice("criterion", _("Criterion for ranking the laws"), fits.CRITERIA, default="aicc"),
                Number("confidence", wording.CONFIDENCE, default=0.9, help=wording.TWO_SIDED),
                Number("gamma_percent", wording.GAMMA, default=90),
                Numbers("times", wording.TIMES, required=False, help=wording.SEMICOLONS),
            ],
        ),
    )

    def read_table(self, content: bytes, name: str) -> tuple[tables.Table, Json]:
        table, form = reading.read_life_data(content, name)
        return table, self.filled(form)

    def blocks(self, document: Json, result: Json) -> list[Block]:
        return fits.blocks(result)

    def from_form(self, form: Json) -> Json:
        document = {key: form[key] for key in (*_SETTINGS, "records") if key in form}
        if form["law"] != "best":
            document["law"] = form["law"]
        if form["shape"] != "times":
            document["grouped"] = {
                "units": form["grouped.units"],
                "times": [row["time"] for row in form["inspections"]],
                "failed": [row["failed"] for row in form["inspections"]],
                "cumulative": form["shape"] == "totals",
            }
        return document

    def to_form(self, document: Json) -> Json:
        form = super().to_form(document)
        form["records"] = form.get("records", []) + [
            {"time": time, "status": status}
            for status in _STATUSES
            for time in document.get(f"{status}s", [])
        ]
        if grouped := document.get("grouped"):
            form["shape"] = "totals" if grouped.get("cumulative", True) else "counts"
            pairs = zip(grouped["times"], grouped["failed"], strict=False)
            form["inspections"] = [{"time": time, "failed": failed} for time, failed in pairs]
        return form

    def place(self, field: str, form: Json) -> str:
        if cell := _GROUPED_CELL.fullmatch(field):
            return f"inspections{cell[2]}.{cell[1].removesuffix('s')}"
        if field == "failures":
            return "records" if form["shape"] == "times" else "inspections"
        return field

    def lost(self, document: Json) -> list[str]:
        # The form holds the plain lists as records.
        return [key for key in super().lost(document) if key not in ("failures", "suspensions", "records")]

    def summarise(self, document: Json, result: Json) -> Json:
        return {key: result[key] for key in ("law", "parameters", "mttf")}

    def headline(self, summary: Json) -> str:
        return wording.law_text(summary["law"], summary["parameters"], text_of)

    def page_context(self, edition: Edition, run: Run | None) -> Json:
        return super().page_context(edition, run) | {"library_url": run and _library_url(run)}


def _library_url(run: Run) -> str:
    """The form for a new component, filled in with the fit."""
    result, analysis = run.result, run.edition.analysis
    law = result["law"]
    names = LAW_PARAMETERS[law]
    fields = ("rate",) if law == "exponential" else PARAMETERS
    query = {field: number(result["parameters"][name]) for field, name in zip(fields, names, strict=False)}
    source = gettext("Fitted to life data: %(edition)s. Failures: %(failures)s; units: %(units)s.")
    query |= {
        "law": "" if law == "exponential" else law,
        "name": analysis.title,
        "unit": str(analysis.unit_id),
        "source": source % (result | {"edition": run.edition}),
        "notes": "\n".join(
            [f"{wording.CONFIDENCE}: {number(result['confidence'])}"]
            + [f"{wording.SYMBOLS[name]}: {wording.span(result['bounds'][name])}" for name in names]
        ),
    }
    return f"{reverse('component_add')}?{urlencode(query)}"
