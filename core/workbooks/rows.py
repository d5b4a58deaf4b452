"""Rows as XML, written straight to a spool file.

openpyxl's write-only cells cost several times as much, and spell each Cyrillic letter in seven bytes.
"""

import math
from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import IO

from openpyxl.utils import get_column_letter
from openpyxl.utils.datetime import to_excel

from core.errors import Refused
from core.i18n import gettext as _
from core.workbooks.cells import Value
from core.workbooks.styles import DATE_FORMAT, MOMENT_FORMAT, Style, StyleIds
from core.workbooks.text import cell_xml, count_lines, height_of, letters_in

MAX_ROWS = 1_048_576
MAX_HEIGHT = 409
_SMALLEST_SIZE = 5

Placed = tuple[Value, Style, int, int]


class RowWriter:
    def __init__(self, spool: IO[bytes], renderer: "Renderer", widths: Sequence[float]) -> None:
        self.count = 0
        self.heights: list[float] = []  # in points
        self.merges: list[str] = []
        self.extents: list[list[int]] = []  # where this sheet's bytes lie in the spool
        self.letters = [get_column_letter(index + 1) for index in range(len(widths))]
        self._spool, self._styles, self._widths = spool, renderer.styles, widths
        self._render = renderer.render

    def write(self, cells: Sequence[Placed], height: float = 0, measured: int | None = None) -> None:
        """Only the first `measured` columns decide the height, which is at least `height`."""
        self.count += 1
        if self.count > MAX_ROWS:
            raise Refused(_("The report has more rows than an Excel sheet can hold. Narrow the filter."))
        row, letters, parts, column = self.count, self.letters, [], 0
        # Spreadsheets fit a row to its text by themselves, but they overlook merged cells.
        fixed = bool(height) or measured is not None
        for value, style, span, down in cells:
            width = self._widths[column] if span == 1 else sum(self._widths[column : column + span])
            body, needed = self._render(value, style, width)
            parts.append(f'<c r="{letters[column]}{row}"{body}')
            if needed > height and down == 1 and (measured is None or column < measured):
                height = needed
            if span > 1 or down > 1:
                fixed = True
                self.merges.append(f"{letters[column]}{row}:{letters[column + span - 1]}{row + down - 1}")
                rest = letters[column + 1 : column + span] if style.border else ()
                parts += (f'<c r="{letter}{row}" s="{self._styles[style]}"/>' for letter in rest)
            column += span
        self.heights.append(min(height, MAX_HEIGHT))
        size = f' ht="{min(height, MAX_HEIGHT)}"' + (' customHeight="1"' if fixed else "") if height else ""
        self._append(f'<row r="{row}"{size}>{"".join(parts)}</row>'.encode())

    def measure(self, cells: Sequence[Placed]) -> float:
        """The height that `write` would give the row."""
        height, column = 0.0, 0
        for value, style, span, _down in cells:
            height = max(height, self._render(value, style, sum(self._widths[column : column + span]))[1])
            column += span
        return min(height, MAX_HEIGHT)

    def _append(self, data: bytes) -> None:
        start = self._spool.tell()
        self._spool.write(data)
        if self.extents and self.extents[-1][1] == start:
            self.extents[-1][1] += len(data)
        else:
            self.extents.append([start, start + len(data)])


class Renderer:
    """One for a whole workbook, whose sheets repeat the same values."""

    def __init__(self, styles: StyleIds) -> None:
        self.styles = styles
        self.render = lru_cache(maxsize=8192, typed=True)(self._body)

    def _body(self, value: Value, style: Style, width: float) -> tuple[str, float]:
        """A cell's XML after its address, and the height that it needs."""
        height = height_of(1, style.size)
        if value is None or value == "":
            return f' s="{self.styles[style]}"/>', height
        if isinstance(value, date):
            moment = isinstance(value, datetime)
            if style.number_format in ("General", "@"):
                style = style._replace(number_format=MOMENT_FORMAT if moment else DATE_FORMAT)
            if value.year >= 1900:
                serial = to_excel(value.replace(tzinfo=None) if isinstance(value, datetime) else value)
                return f' s="{self.styles[style]}"><v>{serial}</v></c>', height
        elif isinstance(value, bool):
            return f' s="{self.styles[style]}" t="b"><v>{value:d}</v></c>', height
        elif not isinstance(value, str) and hasattr(value, "__float__") and math.isfinite(value):
            return f' s="{self.styles[style]}"><v>{value}</v></c>', height
        text = (
            {"inf": "∞", "-inf": "−∞"}.get(str(value), str(value)) if isinstance(value, float) else str(value)
        )
        if not style.upright:
            style, height = _fitted(text, style, width)
        if text.startswith(("=", "+", "-", "@", "'")):
            style = style._replace(quoted=True)
        space = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
        return f' s="{self.styles[style]}" t="inlineStr"><is><t{space}>{cell_xml(text)}</t></is></c>', height


def _fitted(text: str, style: Style, width: float) -> tuple[Style, float]:
    """A row cannot be taller than MAX_HEIGHT, so very long text is set smaller rather than cut off."""
    while True:
        height = height_of(count_lines(text, letters_in(width, style.size, style.bold)), style.size)
        if height <= MAX_HEIGHT or style.size <= _SMALLEST_SIZE:
            return style, height
        style = style._replace(size=style.size - 1)
