"""A study's workbook: the sheet that the team signs, then what was made of it."""

from typing import IO, TYPE_CHECKING, Any

from django.utils.translation import gettext as _

from core.models import Run
from core.workbooks import CENTRED, TEXT, Book, Column, add_table
from core.worksheets import Day, Facts, Heading
from core.worksheets.report import WIDTHS, add_blocks, first_sheet, provenance

if TYPE_CHECKING:
    from riskcalc.studies.base import Study

# A4 in landscape holds about this many digits before the print has to shrink much.
_PAGE_WIDTH = 160
_NUMBER_WIDTH = 5
_FIGURE_WIDTH = 16
_LEAST_WIDTH = 14


def write_study(file: IO[bytes], run: Run, kind: "Study") -> None:
    edition, analysis = run.edition, run.edition.analysis
    sheet, form = kind.sheet(edition.document), kind.form_of(edition.document)
    numeric = sheet.numeric
    # What the figures and the least widths leave is shared out by the length of each column's text.
    needs = [0 if figure else _need([row[at] for row in sheet.rows]) for at, figure in enumerate(numeric)]
    spare = _PAGE_WIDTH - _NUMBER_WIDTH - sum(_FIGURE_WIDTH if figure else _LEAST_WIDTH for figure in numeric)
    columns = [Column("№", _NUMBER_WIDTH, CENTRED)] + [
        Column(str(heading), _FIGURE_WIDTH, CENTRED)
        if figure
        else Column(str(heading), _LEAST_WIDTH + round(spare * need / sum(needs)), TEXT)
        for heading, figure, need in zip(sheet.headings, numeric, needs, strict=True)
    ]
    rows = ([at, *row] for at, row in enumerate(sheet.rows, 1))
    facts = [(_("Unit"), analysis.unit.full_name)]
    facts += [(_("Date of the study"), Day("", "").write(form["held_on"]))] if "held_on" in form else []
    facts += [(_("Scope and assumptions"), analysis.description)] if analysis.description else []
    facts += [(_("Result"), run.headline)]
    if not edition.is_current:
        facts.append((_("Version"), _("Superseded by version %(number)s.") % {"number": analysis.edition}))
    signers = [(one["position"], one.get("name", "")) for one in form.get("team", [])] or [("", "")] * 3
    with Book(file) as book:
        options: dict[str, Any] = {"subtitle": str(edition), "sheet_name": str(sheet.title)}
        add_table(book, str(kind.name), columns, rows, facts=facts, signers=signers, **options)
        blocks = [
            *kind.blocks(edition.document, run.result),
            Heading(_("Calculation")),
            Facts(provenance(run)),
        ]
        add_blocks(book, first_sheet(book, run, WIDTHS), blocks, str(edition))


def _need(texts: list[str]) -> float:
    return 1 + sum(min(len(text), 200) for text in texts) / len(texts)
