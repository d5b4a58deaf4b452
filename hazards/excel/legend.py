"""The scales and bands of a method, for whoever reads a printed card."""

from collections.abc import Iterator

from core.i18n import gettext as _
from core.numbers import tidy
from core.workbooks import CENTRED, HEADING, TEXT, Book, Cell, Sheet
from hazards.calc.scheme import Band, Level, Scheme
from hazards.excel.columns import level_word
from hazards.excel.manifest import Manifest


def number(value: float, language: str) -> str:
    text = f"{value:.10g}"
    return text.replace(".", ",") if language.startswith("ru") else text


def band_texts(scheme: Scheme, language: str) -> Iterator[tuple[Level, str]]:
    following: list[Band | None] = [*scheme.bands[1:], None]
    for band, above in zip(scheme.bands, following, strict=False):
        limits = []
        if band.start:
            wording = _("over %(limit)s") if band.exclusive else _("from %(limit)s")
            limits.append(wording % {"limit": number(band.start, language)})
        if above:
            wording = _("up to %(limit)s inclusive") if above.exclusive else _("below %(limit)s")
            limits.append(wording % {"limit": number(above.start or 0, language)})
        yield band.level, ", ".join(limits)


def short_legend(scheme: Scheme, language: str) -> str:
    """The symbols and bands in a few lines."""
    symbols = "; ".join(f"{f.symbol.pick(language)} — {f.label.pick(language)}" for f in scheme.factors)
    bands = "; ".join(f"{level.label} — {text}" for level, text in band_texts(scheme, language))
    return f"{symbols}.\n" + (f"{bands}." if bands else _("The level is read from the method’s matrix."))


def write_legend(book: Book, manifest: Manifest, language: str) -> None:
    """One sheet, with a page for each method in the file."""
    schemes = {name: method.scheme for name, method in manifest.methods.items()}
    columns = max([4, *(len(scheme.severity.steps) for scheme in schemes.values() if scheme.cells)])
    title = _("Scales and risk levels")
    sheet = book.sheet(
        _("Rating scales"), [14, *[max(94 / columns, 14)] * columns], landscape=False, footer=title
    )
    for position, (name, scheme) in enumerate(schemes.items()):
        if position:
            sheet.page_break()
        sheet.title(title, name)
        for factor in scheme.factors:
            sheet.heading(f"{factor.symbol.pick(language)} — {factor.label.pick(language)}")
            for step in factor.steps:
                sheet.line([Cell(tidy(step.value), CENTRED), Cell(step.label.pick(language), TEXT, columns)])
            sheet.gap(6)
        _levels(sheet, scheme, language)


def _levels(sheet: Sheet, scheme: Scheme, language: str) -> None:
    if not scheme.cells:
        product = " × ".join(factor.symbol.pick(language) for factor in scheme.factors)
        sheet.heading(_("Risk level by the score %(formula)s") % {"formula": product})
        for level, text in band_texts(scheme, language):
            sheet.line([level_word(level), Cell(text, TEXT, sheet.printed - 1)])
        return
    sheet.heading(_("Risk level"))
    corner = f"{scheme.likelihood.symbol.pick(language)} ↓   {scheme.severity.symbol.pick(language)} →"
    sheet.line([Cell(corner, HEADING), *(Cell(tidy(step.value), HEADING) for step in scheme.severity.steps)])
    for step, levels in reversed(list(zip(scheme.likelihood.steps, scheme.cells, strict=True))):
        sheet.line([Cell(tidy(step.value), HEADING), *map(level_word, levels)])
