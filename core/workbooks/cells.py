"""What goes into a sheet."""

from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from core.workbooks.styles import CENTRED, LEVEL_FILLS, TEXT, Style

Value = str | int | float | Decimal | date | None


class Cell(NamedTuple):
    value: Value
    style: Style = TEXT
    span: int = 1  # columns
    down: int = 1  # rows; the lines below must leave blank cells under it


class Column(NamedTuple):
    heading: str
    width: float = 20  # in digits, as Excel counts
    style: Style = TEXT
    # Neighbours with the same group get a common heading in a row above their own.
    group: str = ""
    upright: bool = False


@lru_cache(maxsize=256)
def level_cell(level: int, word: str) -> Cell:
    """A risk level from 1 to 5. The word is required: colour never carries a level alone."""
    return Cell(word, CENTRED._replace(fill=LEVEL_FILLS[level]))
