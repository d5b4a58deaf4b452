"""What the study worksheets share. A kind adds its columns and what it makes of them."""

from abc import abstractmethod
from collections.abc import Sequence
from typing import IO, Any

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from core.models import Edition, Run
from core.worksheets import Block, Day, Field, Json, Section, Sentence, Table, Text, Worksheet
from core.worksheets.blocks import Listing, panels, typed
from core.worksheets.values import with_ids
from riskcalc.calc.studies import MOST_MEMBERS, MOST_ROWS

SHEET = _("Study worksheet")
HELD_ON = _("Date of the study")
TEAM = _("Study team")
CAUSE = Text("cause", pgettext_lazy("study", "Cause"), required=False)
CONSEQUENCE = Text("consequence", pgettext_lazy("study", "Consequence"), required=False)
SAFEGUARD = Text("safeguard", _("Existing safeguard"), required=False)
ACTION = Text("action", _("Recommended action"), required=False)
_MOST_NAMED = 20


class Study(Worksheet):
    templates = "riskcalc/studies"
    columns: Sequence[Field]
    # The column that names a row, and how the grid is to be filled in.
    named_by: str
    advice: Any
    # Starts the names of the basic events that its rows become.
    code: str

    def __init__(self) -> None:
        self.table = Table("rows", _("Rows of the study"), self.columns, MOST_ROWS, self.named_by)
        members = [Text("position", _("Job title")), Text("name", _("Full name"), required=False)]
        team = Table("team", _("Members of the team"), members, MOST_MEMBERS, required=False)
        self.sections = (
            Section(SHEET, [self.table], self.advice),
            Section(
                TEAM, [Day("held_on", HELD_ON, required=False), team], _("The team signs the Excel sheet.")
            ),
        )

    @abstractmethod
    def as_hazard(self, row: Json) -> dict[str, str]:
        """The hazard, event and source that the row suggests for a card."""

    @abstractmethod
    def as_event(self, row: Json) -> str:
        """The row's words as a basic event."""

    def probabilities(self, document: Json) -> dict[str, float]:
        """By row id, for a kind whose rows have one."""
        return {}

    def tidy(self, document: Json) -> Json:
        stored = super().tidy(document)
        return stored if "form" in stored else stored | {"rows": with_ids(stored["rows"])}

    def rows(self, document: Json) -> list[Json]:
        return self.form_of(document).get("rows", [])

    def sheet(self, document: Json) -> Listing:
        """Every column, the empty ones too: they can be filled in with a pen."""

        def cell(column: Field, value: Any) -> Any:
            return "" if value is None else typed(value) if column.type == "number" else column.write(value)

        rows = [[cell(column, row.get(column.key)) for column in self.columns] for row in self.rows(document)]
        return Listing(SHEET, [column.label for column in self.columns], rows)

    def summarise(self, document: Json, result: Json) -> Json:
        return {"count": result["count"], "actions": result["actions"], "bare": len(result["unprotected"])}

    def headline(self, summary: Json) -> str:
        text = gettext(
            "Rows: %(count)s; with an action: %(actions)s; with no safeguard and no action: %(bare)s."
        )
        return text % summary

    def opening(self, document: Json, result: Json) -> list[Block]:
        found: list[Block] = [Sentence(self.headline(self.summarise(document, result)), "verdict")]
        if bare := result["unprotected"]:
            text = gettext("These rows have neither a safeguard nor an action: %(rows)s.")
            found.append(Sentence(text % {"rows": numbered(bare)}, "warning"))
        return found

    def page_context(self, edition: Edition, run: Run | None) -> Json:
        """The verdict stands above the sheet, and the rest below it."""
        result = panels(self.blocks(edition.document, run.result)) if run else []
        form = self.form_of(edition.document)
        held_on = form.get("held_on") and Day("", "").write(form["held_on"])
        return {"panels": result[:1], "further": result[1:], "team": form.get("team"), "held_on": held_on}

    def write_report(self, file: IO[bytes], run: Run) -> None:
        from riskcalc.studies.report import write_study

        write_study(file, run, self)


def numbered(rows: Sequence[int]) -> str:
    return ", ".join(map(str, rows[:_MOST_NAMED])) + ("…" if len(rows) > _MOST_NAMED else "")


def joined(row: Json, *keys: str, by: str = ": ") -> str:
    return by.join(filter(None, (row.get(key) for key in keys)))
