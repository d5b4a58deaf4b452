"""Which method a foreign table was rated with."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from core.errors import Refused
from core.i18n import gettext as _
from core.tables.headings import skeleton, words
from core.tables.sheet import Cell
from core.tables.values import display, is_ditto, is_nothing
from core.text import fold
from hazards.calc.presets import USUAL
from hazards.calc.scheme import Factor, Scheme
from hazards.excel.doubts import Words
from hazards.excel.fields import FACTORS, label
from hazards.excel.layout import Layout
from hazards.excel.records import MethodRecord
from hazards.excel.scales import Scale, amount_of

_NAMED = {
    "fine_kinney": re.compile(r"кинни|kinney"),
    "nine_point": re.compile(r"девятибалл|9 (ти )?балл|nine ?point|9 point|полуколичествен"),
}
_RANGE = re.compile(r"(?<![\d.,])([01](?:[.,]\d)?) ?(?:[-–—]|\.{2,3}|до|to) ?(\d+)")
_SIZE = re.compile(r"(?:матриц|matrix)\D{0,30}(\d) ?[x×х*] ?(\d)(?!\d)|(\d) ?[x×х*] ?(\d) (?:risk )?matrix")
_VERSION = re.compile(r"\(\w+\.? \d+\)$")


class Choice(NamedTuple):
    method: MethodRecord
    reason: str
    doubtful: bool = False  # the user should be warned of the reason


def method_named(text: str, methods: Sequence[MethodRecord]) -> MethodRecord | None:
    wanted = skeleton(_VERSION.sub("", text.strip()))
    named = (m for m in methods if wanted in map(skeleton, (m.key, m.scheme.name.ru, m.scheme.name.en)))
    return next(named, None) if wanted else None


def missing_columns(layout: Layout, scheme: Scheme) -> list[str]:
    return [label(factor.key) for factor in scheme.factors if _column(layout, factor) is None]


def clues(layout: Layout, head: str, methods: Sequence[MethodRecord]) -> tuple[object, ...]:
    """Tables with the same clues are judged together: one card's small numbers prove nothing."""
    headings = [(key, fold(layout.header.heading(c))) for c, key in layout.fields.items() if key in _USED]
    named = [method.key for method in methods if _is_named(method, head)]
    return (*sorted(headings), *named, _size(head))


_USED = {*FACTORS, "hours", "workers", "frequency"}


def detect(layouts: Sequence[Layout], head: str, methods: Sequence[MethodRecord], wordings: Words) -> Choice:
    """Raises Refused when no method suits the table."""
    first = layouts[0]
    candidates = _by_columns(first, methods)
    reason = _("It is the only method with these columns.")

    def narrow(keep: Callable[[MethodRecord], bool], why: str) -> None:
        nonlocal candidates, reason
        kept = list(filter(keep, candidates))
        if 0 < len(kept) < len(candidates):
            candidates, reason = kept, why

    if not any(_has_stated_scales(first, head, method.scheme) for method in candidates):
        raise Refused(_("No method has the scales that the file states. Add such a method, or choose one."))
    narrow(lambda m: _has_stated_scales(first, head, m.scheme), _("The file states the range of the scales."))
    narrow(lambda m: _is_named(m, head), _("The file names the method."))
    narrow(lambda m: _has_symbols(first, m.scheme), _("The headings use the method’s symbols."))
    if len(candidates) == 1:
        return Choice(candidates[0], reason)
    return _by_values(layouts, candidates, wordings)


def _by_columns(layout: Layout, methods: Sequence[MethodRecord]) -> list[MethodRecord]:
    """The methods that have all their columns and leave no rating column over."""
    held = {key for column, key in layout.fields.items() if key in _USED}
    firm = {key for column, key in layout.fields.items() if key in FACTORS and column not in layout.doubtful}
    # Hours or people alone may be background. Together, or beside ВВ and СП, they are ratings.
    headings = [words(layout.header.heading(c)) for c, key in layout.fields.items() if key in FACTORS]
    symbols = {skeleton(text) for heading in headings for text in (heading, *heading.split())}
    both = held & {"duration", "hours"} and held & {"headcount", "workers"}
    if both or {"вв", "сп"} <= symbols:
        firm |= {"duration", "headcount"}
    covering = [method for method in methods if firm <= method.scheme.by_key.keys()]
    complete = [method for method in covering if not missing_columns(layout, method.scheme)]
    if complete:
        most = max(len(method.scheme.factors) for method in complete)
        order = {key: position for position, key in enumerate(USUAL)}
        fullest = (method for method in complete if len(method.scheme.factors) == most)
        return sorted(fullest, key=lambda method: order.get(method.key, len(order)))
    if not covering:
        raise Refused(
            _("No method uses this set of rating columns. Choose the method or correct the columns.")
        )
    raise lacking(min((missing_columns(layout, method.scheme) for method in covering), key=len))


def lacking(names: Sequence[str]) -> Refused:
    message = _("The table lacks the columns %(columns)s. Add them, or say which columns they are.")
    return Refused(message % {"columns": ", ".join(_("“%s”") % name for name in names)})


def _column(layout: Layout, factor: Factor) -> int | None:
    return layout.column(factor.key, factor.quantity or factor.key)


def _is_named(method: MethodRecord, head: str) -> bool:
    names = (skeleton(name) for name in (method.scheme.name.ru, method.scheme.name.en))
    pattern = _NAMED.get(method.key)
    return any(len(name) > 5 and name in skeleton(head) for name in names) or bool(
        pattern and pattern.search(words(head))
    )


def _size(head: str) -> tuple[int, ...]:
    found = _SIZE.search(fold(head))
    return tuple(sorted(int(side) for side in found.groups() if side)) if found else ()


def _has_stated_scales(layout: Layout, head: str, scheme: Scheme) -> bool:
    sides = tuple(sorted(len(factor.steps) for factor in scheme.factors))
    if len(sides) == 2 and _size(head) not in ((), sides):
        return False
    for factor in scheme.factors:
        column = layout.column(factor.key)
        stated = None if column is None else _RANGE.search(fold(layout.header.heading(column)))
        if stated and int(stated[2]) != max(factor.positions):
            return False
    return True


def _has_symbols(layout: Layout, scheme: Scheme) -> bool:
    def shown(factor: Factor) -> bool:
        heading = words(layout.header.heading(_column(layout, factor) or 0))
        return bool(
            {skeleton(factor.symbol.ru), skeleton(factor.symbol.en)} & set(map(skeleton, heading.split()))
        )

    # L, S, В and Т are initials that any method may use; Q is the nine-point method's own.
    usual = set(map(skeleton, ("l", "s", "в", "т", "f", "ч", "p", "c", "")))
    return any(
        shown(f) and not {skeleton(f.symbol.ru), skeleton(f.symbol.en)} <= usual for f in scheme.factors
    )


def _by_values(layouts: Sequence[Layout], candidates: list[MethodRecord], wordings: Words) -> Choice:
    cells: dict[str, Counter[Cell]] = {key: Counter() for key in FACTORS}
    for layout in layouts:
        for column, key in layout.fields.items():
            if key in cells:
                cells[key].update(row[column] for row in layout.sample_rows)
    for counter in cells.values():
        for cell in [cell for cell in counter if is_nothing(cell) or is_ditto(cell)]:
            del counter[cell]
    doubtful = {layouts[0].fields[column] for column in layouts[0].doubtful}
    misfits = [_misfits(method.scheme, cells, doubtful, wordings) for method in candidates]
    total = sum(counter.total() for counter in cells.values())
    # A slip or two is an error in those rows, not a reason to change everyone's scale.
    slack = max(total // 50, total >= 8)
    fitting = [
        method for method, count in zip(candidates, misfits, strict=True) if count <= min(misfits) + slack
    ]
    chosen = fitting[0]
    numbers = [
        float(text) for c in cells.values() for text in map(display, c) if re.fullmatch(r"[0-9]+", text)
    ]
    if chosen is not candidates[0]:
        return Choice(
            chosen, _("The values do not fit the usual scales, but fit this method’s."), bool(numbers)
        )
    if any(method.key not in USUAL for method in fitting[1:]):
        return Choice(chosen, _("The values fit several of your methods; the usual one was taken."), True)
    if total >= 10 and numbers and max(numbers) <= 3:
        return Choice(
            chosen, _("No value is above 3: the file may use shorter scales than this method."), True
        )
    return Choice(chosen, _("The file does not state its method; this is the usual one for such values."))


def _misfits(scheme: Scheme, cells: dict[str, Counter[Cell]], doubtful: set[str], wordings: Words) -> int:
    count = 0
    for factor in scheme.factors:
        scale = Scale(factor, wordings.get(factor.key, {}))
        for cell, times in cells[factor.key].items():
            if not scale.fits(cell) and not (factor.key in doubtful and _is_amount(factor, cell)):
                count += times
    return count


def _is_amount(factor: Factor, cell: Cell) -> bool:
    try:
        return bool(factor.quantity) and amount_of(factor.quantity or "", cell) >= 0
    except Refused:
        return False
