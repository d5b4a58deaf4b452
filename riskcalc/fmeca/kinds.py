from collections.abc import Sequence
from typing import IO

from django.conf import settings
from django.template.loader import render_to_string
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.calc import registry
from core.formatting import number
from core.models import AnalysisKind, Edition, Run
from core.tables import Table
from core.worksheets import Block, Json, Worksheet
from core.worksheets.blocks import panels
from core.worksheets.values import with_ids
from reliability.calc.fmeca.document import path_of
from riskcalc.fmeca import form as forms
from riskcalc.fmeca import results, services
from riskcalc.fmeca.importing import reading

_MOST_ROWS_ON_PAGE = 1000


class Fmeca(Worksheet):
    key = prefix = "fmeca"
    templates = "riskcalc/fmeca"
    import_route = "fmeca_upload"
    name = _("Failure modes, effects and criticality analysis")
    plural = _("FMECA")
    new_title = _("New FMECA")
    intro = _(
        "List how each item can fail and what follows, rate the modes by S·O·D or α·β·λ·t, and see which "
        "to tackle first."
    )
    sections = forms.SECTIONS

    def from_form(self, form: Json) -> Json:
        return forms.document_of(form)

    def to_form(self, document: Json) -> Json:
        return forms.form_of(document)

    def place(self, field: str, form: Json) -> str:
        return forms.places([field], form)[0]

    def tidy(self, document: Json) -> Json:
        stored = super().tidy(document)
        modes = [mode for item in stored.get("items", []) for mode in item["modes"]]
        for mode, identified in zip(modes, with_ids(modes), strict=True):
            mode["id"] = identified["id"]
        return stored

    def row_name(self, document: Json, row: str) -> str | None:
        found = next((one for one in self.form_of(document).get("modes", []) if one.get("id") == row), None)
        if found is None:
            return None
        parts = (
            path_of(found.get("parent", ""), found.get("item", "")),
            found.get("mode"),
            found.get("cause"),
        )
        return ": ".join(filter(None, parts)) or "—"

    def summarise(self, document: Json, result: Json) -> Json:
        rpn = max((row["rpn"] for row in result["rows"] if row["rpn"]), default=None)
        return {"modes": result["modes"], "rpn": rpn, "unrated": len(result["unrated"])}

    def headline(self, summary: Json) -> str:
        parts = {
            "modes": gettext("modes: %(modes)s"),
            "rpn": gettext("highest RPN: %(rpn)s"),
            "unrated": gettext("not rated: %(unrated)s"),
        }
        return "; ".join(text % summary for key, text in parts.items() if summary[key])

    def blocks(self, document: Json, result: Json) -> Sequence[Block]:
        return [*results.summary(result), *self._details(result)]

    def _details(self, result: Json) -> list[Block]:
        return [*results.drawings(result), *results.item_criticality(result), *results.working(result)]

    def page_context(self, edition: Edition, run: Run | None) -> Json:
        if run is None:
            return super().page_context(edition, run)
        analysis, figures = edition.analysis, run.result["rows"]
        measures = services.measures_by_row(analysis)
        rows = forms.rows_of(edition.document, repeated=True)
        lines = [
            {
                "row": row,
                "figures": own | _written(own),
                "category": own["category"] and forms.CATEGORIES[own["category"]],
                "measures": measures.get(row["id"], []),
                "plan": services.planning_url(analysis, row),
            }
            for row, own in zip(rows[:_MOST_ROWS_ON_PAGE], figures, strict=False)
        ]
        used = {key for row in rows for key in row}
        return {
            "opening": panels(list(results.summary(run.result))),
            "panels": panels(self._details(run.result)),
            "lines": lines,
            "is_cut": len(rows) > len(lines),
            "used": used | {key for key, (_label, keys) in forms.SETS.items() if used & set(keys)},
            "forecast": any(key.endswith("_after") for key in used) and results.forecast(),
        }

    def editor_context(self, edition: Edition) -> Json:
        rows = self.form_of(edition.document).get("modes", [])
        used = {key for row in rows for key in row} or {"cause", "severity"}
        layout = {
            "sets": [
                {"label": str(label), "keys": keys, "on": bool(used & set(keys))}
                for label, keys in forms.SETS.values()
            ],
            "results": [[key, str(label), after] for key, (label, after) in forms.RESULTS.items()],
            "symbols": forms.SYMBOLS
            | {f"{key}_after": symbol + "′" for key, symbol in forms.SYMBOLS.items()},
        }
        return super().editor_context(edition) | {"layout": layout}

    def preview(self, document: Json) -> Json:
        if "form" in document:
            return super().preview(document)
        result = registry.calculate(document, settings.DOMAIN_APPS)
        html = render_to_string(
            "core/worksheets/blocks.html", {"panels": panels(self.blocks(document, result))}
        )
        return {
            "gaps": [],
            "html": html,
            "rows": [{"id": row["id"]} | _written(results.once(row)) for row in result["rows"]],
        }

    def read_table(self, content: bytes, name: str) -> tuple[Table, Json]:
        found = reading.read(content, name)
        return found.table, found.document

    def write_report(self, file: IO[bytes], run: Run) -> None:
        from riskcalc.fmeca.report import write

        write(file, run)


def _written(row: Json) -> dict[str, str]:
    digits = dict.fromkeys(forms.RESULTS, 4) | dict.fromkeys(("alpha", "beta", "rate", "time"), 6)
    return {key: "" if row[key] is None else number(row[key], size) for key, size in digits.items()}


KINDS: list[AnalysisKind] = [Fmeca()]
