"""A result, described once. The page, the editor's preview and the workbook all render these blocks.

A value in Facts or a Listing is text, None, or a number, which each renderer formats; "inf" is infinity.
A float shows four digits, unless it has been through `typed` or `beside`.
"""

import math
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

from core.formatting import number
from core.worksheets.fields import Field, Table

_MOST_ROWS_ON_PAGE = 300
_LONGEST_WORD = 30
_PHONE_WIDTH = 46
_MOST_ROWS_UNFOLDED = 25
_DIGITS, _ALL_DIGITS = 4, 12


class _Exact(float):
    """A number that shows more digits than a result does."""

    digits = _ALL_DIGITS


def typed(value: Any) -> Any:
    """An input, to be shown as it was typed."""
    return _Exact(value) if isinstance(value, float) and not is_computed(value) else value


def is_computed(value: Any) -> bool:
    """Whether an input has more digits than anyone types, as one that came through a link has."""
    return isinstance(value, float) and float(f"{value:.10g}") != value


def beside(value: Any, *limits: float | None) -> Any:
    """A result, to be shown with the digits that keep it on its own side of each limit."""
    if not isinstance(value, float):
        return value
    others = [limit for limit in limits if limit is not None and not math.isclose(value, limit)]
    found = _Exact(value)
    for found.digits in range(_DIGITS, _ALL_DIGITS):
        rounded = float(f"{value:.{found.digits}g}")
        if all(rounded != limit and (rounded < limit) == (value < limit) for limit in others):
            break
    return value if found.digits == _DIGITS else found


def text_of(value: Any) -> str:
    if isinstance(value, _Exact):
        return number(value, value.digits)
    if isinstance(value, float) and 0.9999 < value < 1:
        # A chance just short of certainty keeps three digits of what it lacks.
        return number(value, min(2 - math.floor(math.log10(1 - value)), 16))
    if isinstance(value, float) or value in (None, "inf", "-inf"):
        return number(value, _DIGITS)
    if isinstance(value, int) and 1e5 <= abs(value) < 1e9:
        return number(value)
    return str(value)


@dataclass(frozen=True)
class Heading:
    """Starts a panel on the page."""

    text: Any
    folded: bool = False
    type = "heading"


@dataclass(frozen=True)
class Sentence:
    text: Any
    tone: Literal["plain", "verdict", "help", "warning"] = "plain"
    type = "sentence"


@dataclass(frozen=True)
class Facts:
    pairs: Sequence[tuple[Any, Any]]
    type = "facts"

    @property
    def texts(self) -> list[tuple[Any, str]]:
        return [(label, text_of(value)) for label, value in self.pairs]


def _longest_word(texts: Iterable[str]) -> int:
    words = (word for text in texts for word in re.split(r"[ \n]|(?<=-)", text))
    return min(max(map(len, words), default=0), _LONGEST_WORD)


@dataclass(frozen=True)
class Listing:
    """A table. In the workbook a large one is a sheet of its own, named by its title."""

    title: Any
    headings: Sequence[Any]
    rows: Sequence[Sequence[Any]]
    # Kept on the first sheet however long, as in a document that is signed under it.
    inline: bool = False
    # The page leaves out the columns that no row fills.
    sparse: bool = False
    type = "listing"

    @property
    def numeric(self) -> list[bool]:
        """For each column, whether it holds numbers."""
        first = self.rows[:_MOST_ROWS_ON_PAGE]
        return [any(isinstance(row[at], int | float) for row in first) for at in range(len(self.headings))]

    @property
    def lines(self) -> list[list[tuple[str, bool]]]:
        """The heading and the first rows as texts, each with whether it is aligned as a number."""
        numeric = self.numeric
        rows = (self.headings, *self.rows[:_MOST_ROWS_ON_PAGE])
        kept = [
            at
            for at in range(len(numeric))
            if not self.sparse or any(row[at] is not None for row in self.rows)
        ]
        return [[(text_of(row[at]), numeric[at]) for at in kept] for row in rows]

    @property
    def least_widths(self) -> list[int]:
        """For each column, the width in digits of its longest word, the heading's included."""
        # Cyrillic letters are wider than digits, and bold ones more so.
        widths = []
        for at, heading in enumerate(self.headings):
            cells = _longest_word(text_of(row[at]) for row in self.rows[:200])
            widths.append(math.ceil(max(1.15 * _longest_word([str(heading)]), 1.07 * cells) + 1))
        return widths

    @property
    def stacks(self) -> bool:
        """Whether a phone shows each row as a card, because the screen's edge would cut through a column."""
        return len(self.rows) <= _MOST_ROWS_UNFOLDED and sum(self.least_widths) > _PHONE_WIDTH

    @property
    def body(self) -> list[list[tuple[str, bool, str]]]:
        """The rows of `lines`, each cell with its heading."""
        headings, *rows = self.lines
        return [[(*cell, heading) for cell, (heading, _) in zip(row, headings, strict=True)] for row in rows]

    @property
    def scrolls(self) -> bool:
        return len(self.rows) > _MOST_ROWS_UNFOLDED

    @property
    def is_cut(self) -> bool:
        return len(self.rows) > _MOST_ROWS_ON_PAGE


@dataclass(frozen=True)
class Chart:
    """A figure from core.charts. The workbook draws its x-y traces again beside their numbers."""

    title: Any
    figure: dict[str, Any]
    type = "chart"


@dataclass(frozen=True)
class Formulas:
    lines: Sequence[Any]
    type = "formulas"


@dataclass(frozen=True)
class Picture:
    """Markup that is already safe, such as a rendered SVG template. The workbook leaves it out."""

    html: str
    type = "picture"


Block = Heading | Sentence | Facts | Listing | Chart | Formulas | Picture


def listing(table: Table, rows: Sequence[dict[str, Any]]) -> Listing:
    """A table's rows as they were typed, without the columns that none of them fills."""

    def cell(column: Field, value: Any) -> Any:
        return typed(value) if value is None or column.type == "number" else column.write(value)

    columns = [column for column in table.columns if any(column.key in row for row in rows)]
    lines = [[cell(column, row.get(column.key)) for column in columns] for row in rows]
    return Listing(table.label, [column.label for column in columns], lines)


def panels(blocks: Sequence[Block]) -> list[tuple[Heading | None, list[Block]]]:
    found: list[tuple[Heading | None, list[Block]]] = [(None, [])]
    for block in blocks:
        if isinstance(block, Heading):
            found.append((block, []))
        else:
            found[-1][1].append(block)
    return [panel for panel in found if panel[1]]
