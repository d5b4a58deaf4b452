from dataclasses import replace

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import tables
from core.formatting import number
from core.models import AnalysisKind, Edition, User
from core.worksheets import Block, Json, Listing, Worksheet, editor
from core.worksheets.blocks import typed
from riskcalc.societal import form, notes, reading, results, services

# A report writes a narrow table of up to this many rows on its first sheet.
_SHORT = 8


class SocietalRisk(Worksheet):
    key, prefix = "societal_risk", "societal-risk"
    templates = "riskcalc/societal_risk"
    import_route = "societal_risk_upload"
    name, plural, new_title = _("Societal risk"), _("Societal risk (F/N)"), _("New societal risk analysis")
    intro = _(
        "How often accidents kill N or more people or do damage of G or more, set against criterion lines. "
        "Type the scenarios, import them, or take them from event trees."
    )
    sections = form.SECTIONS
    signed = True

    def from_form(self, values: Json) -> Json:
        return form.document_of(values)

    def to_form(self, document: Json) -> Json:
        return form.form_of(document)

    def place(self, field: str, values: Json) -> str:
        chooser = form.CHOOSERS.get(field.partition(".")[0])
        return chooser if chooser and field not in values else field

    def blocks(self, document: Json, result: Json) -> list[Block]:
        return results.blocks(document, result)

    def inputs(self, document: Json) -> list[Block]:
        """A short table of scenarios keeps its blank columns, so that it too has a sheet to import."""
        scenarios = document.get("form", document).get("scenarios", [])
        values = self.form_of(document | {"scenarios": []})
        if "sources" in values:
            # A record's number means nothing to a reader.
            named = ("title", "edition")
            values = values | {"sources": [{key: one.get(key) for key in named} for one in values["sources"]]}
        others = super().inputs({"form": {key: value for key, value in values.items() if key != "scenarios"}})
        shown = set().union(*scenarios)
        if len(scenarios) <= _SHORT:
            shown |= {column.key for column in form.SCENARIOS.columns} - {"source"}
        columns = [column for column in form.SCENARIOS.columns if column.key in shown]
        lines = [[typed(row.get(column.key)) for column in columns] for row in scenarios]
        table = Listing(form.SCENARIOS.label, [column.label for column in columns], lines, sparse=True)
        return [*others[:2], *([table] if lines else []), *others[2:]]

    def editor_context(self, edition: Edition) -> Json:
        values = self.form_of(edition.document)
        if values.get("sources") or any(row.get("source") for row in values.get("scenarios", [])):
            return super().editor_context(edition)
        # With no event tree there is nothing to say about sources.
        plain = replace(form.SCENARIOS, columns=form.SCENARIOS.columns[:-1])
        sections = [replace(self.sections[0], items=[plain]), *self.sections[1:-1]]
        return editor.context(sections, values) | {"is_blank": not values.get("scenarios")}

    def reader_context(self, user: User, edition: Edition) -> Json:
        return {"sources": list(services.sources(user, edition))}

    def summarise(self, document: Json, result: Json) -> Json:
        keys = ("collective_risk", "expected_damage", "criterion_ratio", "zone")
        return {key: result[key] for key in keys if key in result}

    def headline(self, summary: Json) -> str:
        text = gettext("Collective risk %(risk)s a year") % {"risk": number(summary["collective_risk"], 3)}
        if summary.get("zone") == "above":
            above = gettext("above the line by a factor of %(ratio)s")
            return f"{text}; {above % {'ratio': notes.times(summary['criterion_ratio'])}}"
        return f"{text}; {gettext('in the tolerable zone')}" if summary.get("zone") == "between" else text

    def read_table(self, content: bytes, name: str) -> tuple[tables.Table, Json]:
        table, scenarios = reading.read_scenarios(content, name)
        return table, {"scenarios": scenarios}


SOCIETAL_RISK = SocietalRisk()
KINDS: list[AnalysisKind] = [SOCIETAL_RISK]
