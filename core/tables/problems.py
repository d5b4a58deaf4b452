"""What is wrong with a file, and where."""

from dataclasses import dataclass

from core.i18n import gettext as _


def letter(index: int) -> str:
    """A column's name from its 0-based index.

    >>> letter(0), letter(26)
    ('A', 'AA')
    """
    return (letter(index // 26 - 1) if index >= 26 else "") + chr(65 + index % 26)


def index_of(letters: str) -> int:
    number = 0
    for character in letters:
        number = number * 26 + ord(character) - 64
    return number - 1


@dataclass(frozen=True, slots=True)
class Problem:
    sheet: str
    row: int  # as the spreadsheet numbers it; 0 for a whole sheet or file
    column: str  # a letter; "" for a whole row
    message: str

    def as_json(self) -> dict[str, object]:
        return {"sheet": self.sheet, "row": self.row, "column": self.column, "message": self.message}

    def __str__(self) -> str:
        row = _("row %(row)s") % {"row": self.row} if self.row else ""
        place = ", ".join(filter(None, [self.sheet, f"{self.column}{self.row}" if self.column else row]))
        return f"{place}: {self.message}" if place else self.message


@dataclass(frozen=True, slots=True)
class Unrecognised:
    """A column that was not read."""

    sheet: str
    column: str
    heading: str

    def as_json(self) -> dict[str, object]:
        return {"sheet": self.sheet, "column": self.column, "heading": self.heading}
