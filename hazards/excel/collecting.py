"""Gathering rows into cards."""

import re
from collections.abc import Callable
from typing import NamedTuple

from core.errors import Refused
from core.i18n import gettext as _
from core.tables import Sheet
from core.tables.dates import date_of
from core.tables.plain import too_long
from core.tables.sheet import Cell, is_blank
from core.tables.values import display, is_nothing, one_line, text_of
from core.text import PATH_MARK, fold
from hazards.calc.rating import MAX_WORKERS
from hazards.excel.entries import verbatim
from hazards.excel.fields import label
from hazards.excel.heads import Fact, Facts
from hazards.excel.records import (
    MAX_ENTRIES,
    MAX_NAME,
    MAX_TEXT,
    CardRecord,
    EntryRecord,
    MethodRecord,
)
from hazards.excel.results import Reading
from hazards.excel.scales import amount_of

_ATTRIBUTES = {"staff": "headcount", "card_notes": "notes"}
_TYPED = ("staff", "assessed_on", "workplace_kind")


class Place(NamedTuple):
    """With the method, this identifies a card."""

    unit_path: tuple[str, ...]
    workplace: str
    number: str | None


def split_path(text: str) -> tuple[str, ...]:
    return tuple(name for part in text.split(PATH_MARK) if (name := part.strip()))


class Collector:
    def __init__(self, reading: Reading) -> None:
        self._reading = reading
        self._cards: dict[tuple[object, ...], CardRecord] = {}
        self._known: dict[tuple[Place, str, int], CardRecord] = {}
        self._described: set[tuple[object, ...]] = set()

    def card(self, place: Place, method: MethodRecord) -> CardRecord:
        """Names that differ only in case, ё or spaces are the same place."""
        card = self._known.get((place, method.key, method.version))
        if card is None:
            names = map(fold, (place.workplace, place.number or "", *place.unit_path))
            card = CardRecord(place.unit_path, place.workplace, method, number=place.number)
            card = self._cards.setdefault((method.key, method.version, *names), card)
            self._known[place, method.key, method.version] = card
        return card

    def cards(self) -> list[CardRecord]:
        for card in self._cards.values():
            card.entries.sort(key=lambda entry: (entry.position is None, entry.position))
        return list(self._cards.values())

    def add(self, card: CardRecord, entry: EntryRecord, sheet: Sheet, column: int | None) -> None:
        if len(card.entries) < MAX_ENTRIES:
            card.entries.append(entry)
        else:
            message = _(
                "A card holds at most %(limit)s hazards. Give these rows another workplace or card number."
            )
            self._reading.errors.append(
                sheet.problem(entry.row - 1, column, message % {"limit": MAX_ENTRIES})
            )

    def describe(self, card: CardRecord, facts: Facts, sheet: Sheet, exported: bool = False) -> None:
        """Set a card's details. The first value stands, and a different one later is reported."""
        for key, fact in facts.items():
            if (id(card), key, fact.value) in self._described:
                continue
            self._described.add((id(card), key, fact.value))
            attribute = _ATTRIBUTES.get(key, key)
            try:
                value = _detail(key, fact.value, verbatim if exported else text_of)
            except Refused as refusal:
                # A foreign form's date is often a blank to fill in by hand, and no rating depends on it.
                lenient = key in _TYPED and not exported
                self._report(sheet, fact, f"{label(key)}: {refusal.message}", lenient)
                continue
            if getattr(card, attribute) in (None, ""):
                setattr(card, attribute, value)
            elif value not in (None, "", getattr(card, attribute)):
                message = _("“%(field)s” differs from an earlier value for the same card, which was kept.")
                self._report(sheet, fact, message % {"field": label(key)}, lenient=True)

    def _report(self, sheet: Sheet, fact: Fact, message: str, lenient: bool) -> None:
        problems = self._reading.warnings if lenient else self._reading.errors
        problems.append(sheet.problem(fact.row, fact.column, message))


def _detail(key: str, cell: Cell, read: Callable[[Cell], str]) -> object:
    if key not in _TYPED:
        long = key in ("equipment", "card_notes")
        text = read(cell) if long or read is verbatim else one_line(read(cell))
        if len(text) > (limit := MAX_TEXT if long else MAX_NAME):
            raise Refused(too_long(limit))
        return text
    if is_blank(cell) or is_nothing(cell):
        return None
    if key == "assessed_on":
        unfilled = isinstance(cell, str) and re.fullmatch(r"\W*(20\d{0,2})?\W*(г|года)?\W*", cell)
        return None if unfilled else date_of(cell)
    if key == "staff":
        number = amount_of("workers", cell)
        if not isinstance(number, int) or not 0 <= number <= MAX_WORKERS:
            raise Refused(_("The number of workers must be a whole number from 1 to 1,000,000."))
        return number
    for kind, pattern in (("process", "процесс|операци|process"), ("workplace", "рабочее|workplace")):
        if re.search(pattern, fold(display(cell))):
            return kind
    raise Refused(_("Must be one of: %(expected)s.") % {"expected": f"{_('Workplace')}; {_('Process step')}"})
