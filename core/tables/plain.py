"""A list's rows, the typed values taken from them, and the messages that importers share."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date as Date
from typing import TypeVar

from core.errors import Refused
from core.i18n import gettext as _
from core.tables import values
from core.tables.dates import date_of, day_comes_first
from core.tables.headers import Header
from core.tables.headings import skeleton
from core.tables.marks import DOUBTFUL, Marks
from core.tables.problems import Problem, Unrecognised
from core.tables.sheet import Cell, Sheet, is_blank

T = TypeVar("T")

_COUNTED = re.compile(r"(?<=\d)\s?(?:чел\.?|человека?|шт\.?|people|persons?|pcs\.?)$", re.IGNORECASE)


@dataclass
class Table:
    """`errors` and `warnings` grow as values are taken from the rows."""

    rows: list["Row"] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    unrecognised: list[Unrecognised] = field(default_factory=list)
    _day_first: dict[tuple[str, str], bool | None] = field(default_factory=dict, repr=False)
    _marks: dict[tuple[str, int], Marks] = field(default_factory=dict, repr=False)

    def marks(self, sheet: Sheet, column: int) -> Marks:
        if (sheet.name, column) not in self._marks:
            self._marks[sheet.name, column] = Marks.of(row[column] for row in sheet.rows)
        return self._marks[sheet.name, column]

    def day_first(self, sheet: str, key: str) -> bool | None:
        if (sheet, key) not in self._day_first:
            cells = (row.cells.get(key, "") for row in self.rows if row.sheet == sheet)
            self._day_first[sheet, key] = day_comes_first(cells)
        return self._day_first[sheet, key]


@dataclass(slots=True)
class Row:
    """Each accessor gives None (`text` and `code` give "") for a blank, an absent column or a fault."""

    table: Table = field(repr=False)
    source: Sheet = field(repr=False)
    row: int  # as the spreadsheet numbers it
    header: Header = field(repr=False)
    places: Mapping[str, int]
    cells: dict[str, Cell]
    valid: bool = True

    @property
    def sheet(self) -> str:
        return self.source.name

    def has(self, key: str) -> bool:
        """Whether the file has this column."""
        return key in self.places

    def heading(self, key: str) -> tuple[str, ...]:
        """The headings above this column, from the top down."""
        return self.header.paths[self.places[key]]

    def error(self, key: str, message: str) -> None:
        self.valid = False
        self.table.errors.append(self.source.problem(self.row - 1, self.places.get(key), message))

    def warn(self, key: str, message: str) -> None:
        self.table.warnings.append(self.source.problem(self.row - 1, self.places.get(key), message))

    def text(self, key: str, max_length: int = 4000) -> str:
        return self._limited(key, self._read(key, values.text_of) or "", max_length)

    def code(self, key: str, max_length: int = 200) -> str:
        """Text such as 1.10, which Excel likes to turn into a number or a date."""
        code, warning = self._read(key, values.code_of) or ("", "")
        if warning:
            self.warn(key, warning)
        return self._limited(key, code, max_length)

    def number(
        self, key: str, minimum: float | None = None, maximum: float | None = None, large: bool = False
    ) -> float | None:
        """`large` is for counts, hours and money, among which 30.000 may well be thirty thousand."""

        def read(cell: Cell) -> float:
            comma = self.source.delimiter == ";"
            if isinstance(cell, str) and DOUBTFUL.fullmatch(text := values.display(cell).removeprefix("'")):
                cell = self.table.marks(self.source, self.places[key]).settled(text, comma, large)
            return values.number_of(cell, comma)

        number = self._value(key, read)
        if number is not None and minimum is not None and number < minimum:
            self.error(key, _("Must be at least %(ge)s.") % {"ge": minimum})
        elif number is not None and maximum is not None and number > maximum:
            self.error(key, _("Must be at most %(le)s.") % {"le": maximum})
        else:
            return number
        return None

    def whole(self, key: str, minimum: int | None = None, maximum: int | None = None) -> int | None:
        number = self.number(key, minimum, maximum, large=True)
        if number is None or isinstance(number, int):
            return number
        self.error(key, _("Must be a whole number."))
        return None

    def count(self, key: str, maximum: int | None = None) -> int | None:
        """People or things: 3, “3 чел.” or “none”."""
        if isinstance(cell := self.cells.get(key), str):
            self.cells[key] = 0 if values.is_none(cell) else _COUNTED.sub("", cell.strip())
        return self.whole(key, 0, maximum)

    def date(self, key: str) -> Date | None:
        return self._value(key, lambda cell: date_of(cell, self.table.day_first(self.sheet, key)))

    def yes_no(self, key: str) -> bool | None:
        return self._read(key, values.yes_no_of)

    def choice(self, key: str, choices: Mapping[T, Sequence[str]]) -> T | None:
        """The choice one of whose wordings the cell holds."""

        def chosen(cell: Cell) -> T:
            # A sign such as ✓ has no letters to compare.
            given = skeleton(text := values.text_of(cell)) or text
            for choice, wordings in choices.items():
                if any(given == (skeleton(wording) or wording) for wording in wordings):
                    return choice
            allowed = "; ".join(readable(wordings) for wordings in choices.values())
            raise Refused(_("Must be one of: %(expected)s.") % {"expected": allowed})

        return self._value(key, chosen)

    def _value(self, key: str, read: Callable[[Cell], T]) -> T | None:
        return None if values.is_nothing(self.cells.get(key, "")) else self._read(key, read)

    def _read(self, key: str, read: Callable[[Cell], T]) -> T | None:
        cell = self.cells.get(key, "")
        try:
            return None if is_blank(cell) else read(cell)
        except Refused as refusal:
            self.error(key, refusal.message)
            return None

    def _limited(self, key: str, text: str, limit: int) -> str:
        if len(text) <= limit:
            return text
        self.error(key, too_long(limit))
        return ""


def readable(wordings: Sequence[str]) -> str:
    """The first wording in the alphabet of the user's language."""
    latin = _("A value is required.").isascii()
    return next((wording for wording in wordings if wording.isascii() == latin), wordings[0])


def too_long(limit: int) -> str:
    return _("The text is too long: the limit is %(max_length)s characters.") % {"max_length": limit}


def no_rows() -> str:
    return _("The table has a header but no rows.")


def nothing_above() -> str:
    return _("The cell says “same as above”, but there is nothing above it.")


def taken_for_signature() -> str:
    return _("The row was taken for a signature or a note and was not read.")


def too_many_fields() -> str:
    return _("The row has more fields than the header. Put quotes round values that contain the separator.")
