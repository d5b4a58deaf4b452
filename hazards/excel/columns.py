"""The columns that the card and the register share."""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from core.i18n import gettext as _
from core.numbers import tidy
from core.text import PATH_MARK
from core.workbooks import CENTRED, CODE, LEVEL_FILLS, TEXT, Cell, Column, Value
from hazards.calc.rating import Rating
from hazards.calc.scheme import QUANTITIES, Level, Scheme
from hazards.excel.fields import AFTER, FACTORS, label
from hazards.excel.manifest import Manifest, tidied
from hazards.excel.records import CardRecord, EntryRecord

_WIDTHS = {"code": 7.5, "hazard": 19, "event": 18, "source": 18, "controls": 17, "measures": 17}


class Field(NamedTuple):
    key: str
    column: Column
    value: Callable[[EntryRecord], Value | Cell]


def text_field(key: str) -> Field:
    width = _WIDTHS.get(key, 15)
    return Field(key, Column(label(key), width, CODE if key == "code" else TEXT), lambda e: getattr(e, key))


def rating_fields(schemes: Sequence[Scheme], language: str, phase: str) -> list[Field]:
    """The factors of all these schemes, then the score and the level."""
    fields: list[Field] = []
    keys = [factor.key for factor in schemes[0].factors] if len(schemes) == 1 else FACTORS
    for key in keys:
        factors = [scheme.by_key[key] for scheme in schemes if key in scheme.by_key]
        if factors or key in ("likelihood", "severity"):
            heading = _heading(key, {tidied(factor.symbol.pick(language))[:12] for factor in factors})
            if any(field.column.heading == heading for field in fields):
                heading = label(key)
            width = _room(step.value for factor in factors for step in factor.steps)
            fields.append(_number(key, heading, phase, width))
    if any(scheme.scored for scheme in schemes):
        width = 1 + _room(math.prod(max(f.positions) for f in scheme.factors) for scheme in schemes)
        column = Column(label("score"), width, CENTRED._replace(bold=True), _group(phase), upright=True)
        fields.append(Field("score" + phase, column, _of_rating(phase, lambda rating: rating.score)))
    levels = {level: level_word(level) for level in Level}
    column = Column(label("level"), 13, CENTRED, _group(phase))
    fields.append(Field("level" + phase, column, _of_rating(phase, lambda rating: levels[rating.level])))
    if not phase:
        yes = Cell(_("yes"), CENTRED._replace(bold=True, colour="A01515"))
        column = Column(_("Fatal outcome possible"), 4.6, CENTRED, _group(phase), upright=True)
        fields.append(Field("derived", column, lambda entry: yes if entry.rating.fatal else None))
    return fields


def quantity_fields(schemes: Sequence[Scheme], phase: str, width: float = 4.6) -> list[Field]:
    used = {factor.quantity for scheme in schemes for factor in scheme.factors}
    return [
        _number(key, label(key), phase, 9 if key == "frequency" else width)
        for key in QUANTITIES
        if key in used
    ]


def level_word(level: Level) -> Cell:
    # A size smaller, so that «Незначительный» fits a narrow column.
    return Cell(level.label, CENTRED._replace(size=8, fill=LEVEL_FILLS[level]))


def index_column(width: float = 4) -> Column:
    return Column(_("No."), width, CENTRED)


def declared(manifest: Manifest, keyed: Sequence[tuple[str, Column]]) -> list[Column]:
    """The columns, once the manifest knows what their headings mean."""
    for key, column in keyed:
        manifest.headings[" / ".join(tidied(text) for text in (column.group, column.heading) if text)] = key
    return [column for _key, column in keyed]


def unit_of(card: CardRecord) -> str:
    return f" {PATH_MARK} ".join(card.unit_path)


def details_of(card: CardRecord) -> dict[str, Value]:
    kinds = {"workplace": _("Workplace"), "process": _("Process step")}
    return {
        "organisation": card.organisation,
        "workplace_kind": kinds.get(card.workplace_kind or ""),
        "job_title": card.job_title,
        "staff": card.headcount,
        "equipment": card.equipment,
        "assessed_on": card.assessed_on,
        "approver_position": card.approver_position,
        "approver_name": card.approver_name,
        "card_notes": card.notes,
    }


def state_of(card: CardRecord) -> str:
    states = {
        "draft": _("Revision %(revision)s, draft"),
        "in_review": _("Revision %(revision)s, in review"),
        "approved": _("Revision %(revision)s, approved"),
        "superseded": _("Revision %(revision)s, superseded"),
        "discarded": _("Revision %(revision)s, discarded"),
    }
    return states[card.state] % {"revision": card.revision}


def _heading(key: str, symbols: set[str]) -> str:
    """Short enough for one upright line. The full names are in the legend."""
    symbol = symbols.pop() if len(symbols) == 1 else ""
    if symbol and key in ("duration", "headcount"):
        return _("%(symbol)s, points") % {"symbol": symbol}
    return f"{label(key)} ({symbol})" if symbol else label(key)


def _room(numbers: Iterable[float]) -> float:
    """A column too narrow for its number shows ###."""
    return max([3, *(len(str(tidy(number))) for number in numbers)]) + 0.5


def _group(phase: str) -> str:
    return _("Risk after measures") if phase else _("Risk now")


def _of_rating(phase: str, pick: Callable[[Rating], Value | Cell]) -> Callable[[EntryRecord], Value | Cell]:
    if phase == AFTER:
        return lambda entry: pick(entry.residual) if entry.residual else None
    return lambda entry: pick(entry.rating)


def _number(key: str, heading: str, phase: str, width: float) -> Field:
    def value(rating: Rating) -> Value:
        return tidy(rating.values[key]) if key in rating.values else None

    return Field(
        key + phase, Column(heading, width, CENTRED, _group(phase), upright=True), _of_rating(phase, value)
    )
