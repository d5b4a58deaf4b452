"""A sheet as rows of plain values, whatever file it came from."""

import re
from dataclasses import dataclass, field
from datetime import date, time, timedelta
from functools import cached_property
from typing import NamedTuple

from core.i18n import gettext as _
from core.tables.problems import Problem, letter


@dataclass(frozen=True, slots=True)
class Unreadable:
    """A spreadsheet error such as #DIV/0!, or with no `error` a formula that was never calculated."""

    error: str = ""


class Shown(float):
    """A number that its format shows with more zeros (1.10, 007) or as a percentage."""

    text: str


# A blank cell is "".
Cell = str | float | int | date | time | timedelta | Unreadable

_DECORATION = re.compile(r"\[[^\]]*\]|_.|\\| ")
_PADDED = re.compile(r"(?:#,##)?(0+)(?:\.(0+))?(%?)")


def padding(number_format: str) -> tuple[int, int, bool] | None:
    """The digits before and after the point and whether it is a percentage, if the format adds any."""
    found = _PADDED.fullmatch(_DECORATION.sub("", number_format.split(";")[0]))
    if not found or found.groups() == ("0", None, ""):
        return None
    return len(found[1]), len(found[2] or ""), bool(found[3])


def shown(number: float, text: str) -> Shown:
    cell = Shown(number)
    cell.text = text
    return cell


def padded(number: float, whole: int, decimals: int, percent: bool) -> float:
    if percent:
        return shown(number, f"{number * 100:.12g}%")
    text = f"{number:0{whole + decimals + bool(decimals)}.{decimals}f}"
    # A format that rounds would lose digits: 1.25 shown as 1.3 stays 1.25.
    return shown(number, text) if float(text) == number else number


class Merge(NamedTuple):
    """0-based and inclusive."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass
class Sheet:
    name: str
    rows: list[list[Cell]]  # from A1, all of one width
    merges: list[Merge] = field(default_factory=list)
    hidden: bool = False
    delimiter: str = ""  # set for delimited text
    strays: list[tuple[int, int]] = field(default_factory=list)  # far-away cells that were left out

    @property
    def width(self) -> int:
        return len(self.rows[0]) if self.rows else 0

    @cached_property
    def merges_by_row(self) -> dict[int, list[Merge]]:
        found: dict[int, list[Merge]] = {}
        # Merges never overlap in a sound file; the budget stops a damaged one from running for ever.
        budget = len(self.rows) * self.width
        for merge in self.merges:
            if merge.left < self.width and budget > 0:
                for row in range(merge.top, min(merge.bottom + 1, len(self.rows))):
                    found.setdefault(row, []).append(merge)
                    budget -= 1
        return found

    def merge_at(self, row: int, column: int) -> Merge | None:
        return next((m for m in self.merges_by_row.get(row, ()) if m.left <= column <= m.right), None)

    def filled(self, row: int) -> list[Cell]:
        """A copy of the row in which a cell merged with those above repeats their value."""
        cells = self.rows[row].copy()
        for merge in self.merges_by_row.get(row, ()):
            cells[merge.left] = self.rows[merge.top][merge.left]
        return cells

    def problem(self, row: int, column: int | None, message: str) -> Problem:
        """A problem at a 0-based place."""
        return Problem(self.name, row + 1, "" if column is None else letter(column), message)

    def stray_warnings(self) -> list[Problem]:
        message = _("This cell lies far from the table and was not read.")
        return [self.problem(row, column, message) for row, column in self.strays]


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and not cell.strip()


def occupied(row: list[Cell]) -> dict[int, Cell]:
    return {column: cell for column, cell in enumerate(row) if cell != "" and not is_blank(cell)}
