"""The coloured risk matrix, now and after measures."""

from collections.abc import Sequence

from core.i18n import gettext as _
from core.workbooks import BOLD, CENTRED, HEADING, LEVEL_FILLS, NOTE, Book, Cell, Output, Sheet
from hazards.calc.scheme import Factor, Level, Scheme, Step
from hazards.excel.legend import number
from hazards.excel.manifest import Manifest
from hazards.excel.records import Grid, MatrixRecord

_AXIS = HEADING._replace(bold=False, size=8)
_COUNT = CENTRED._replace(size=12, bold=True, vertical="center", border="upper")
_WORD = CENTRED._replace(size=8, border="lower")


def write_matrix(out: Output, matrices: Sequence[MatrixRecord], language: str, subtitle: str) -> None:
    with Book(out) as book:
        add_matrices(book, matrices, language, subtitle)


def add_matrices(book: Book, matrices: Sequence[MatrixRecord], language: str, subtitle: str) -> list[Sheet]:
    """A sheet for each method."""
    title, names = _("Risk matrix"), Manifest()
    sheets = []
    if not matrices:
        sheet = book.sheet(title, [90], landscape=False)
        sheet.title(title, subtitle)
        sheet.text(_("There are no rated hazards to show."))
        sheets.append(sheet)
    for matrix in matrices:
        scheme = matrix.method.scheme
        count = len(scheme.severity.steps)
        widths = [26, *[max(80 / count, 16)] * count]
        name = scheme.name.pick(language)
        sheet = book.sheet(name, widths, landscape=count > 6, footer=f"{title} · {name}")
        sheet.title(title, "\n".join(filter(None, [names.name_of(matrix.method, language), subtitle])))
        _grid(sheet, _("Risk now"), scheme, matrix.now, language)
        if len(scheme.likelihood.steps) > 7 or count > 6:
            sheet.page_break()
        _grid(sheet, _("Risk after measures"), scheme, matrix.after, language)
        sheet.text(_("A hazard with no forecast stays where it is now."), NOTE)
        sheets.append(sheet)
    return sheets


def _grid(sheet: Sheet, title: str, scheme: Scheme, grid: Grid, language: str) -> None:
    total = sum(count for count, _level in grid.values())
    sheet.text(_("%(title)s. Hazards in all: %(count)s") % {"title": title, "count": total}, BOLD)
    severities = scheme.severity.steps
    axes = [Cell(_axis(scheme.likelihood, language), HEADING, down=2)]
    sheet.line([*axes, Cell(_axis(scheme.severity, language), HEADING, len(severities))])
    sheet.line([Cell(None, HEADING), *(Cell(_step(step, language), _AXIS) for step in severities)], 28)
    for row, likelihood in reversed(list(enumerate(scheme.likelihood.steps))):
        counts, words = [], []
        for column, severity in enumerate(severities):
            count, worst = grid.get((likelihood.value, severity.value), (0, None))
            level = scheme.cells[row][column] if scheme.cells else Level(worst) if count and worst else None
            fill = LEVEL_FILLS[level] if level else ""
            counts.append(Cell(count or None, _COUNT._replace(fill=fill)))
            word = level and ("≤ " if count > 1 and not scheme.cells else "") + level.label
            words.append(Cell(word, _WORD._replace(fill=fill)))
        sheet.line([Cell(_step(likelihood, language), _AXIS._replace(align="left"), down=2), *counts], 22)
        sheet.line([Cell(None, _AXIS), *words], 14)
    note = _("A number counts the hazards in its cell.")
    if not scheme.cells:
        note += " " + _(
            "The colour and the word give the worst level among them; ≤ means that some may be lower."
        )
    sheet.text(note, NOTE)
    sheet.gap(14)


def _axis(factor: Factor, language: str) -> str:
    return f"{factor.label.pick(language)} ({factor.symbol.pick(language)})"


def _step(step: Step, language: str) -> str:
    return f"{number(step.value, language)} — {step.label.pick(language)}"
