"""CSV and its relatives."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from core.errors import Refused
from core.i18n import gettext as _
from core.tables import limits
from core.tables.encoding import decode
from core.tables.sheet import Cell, Sheet

# A comma comes last because it also stands inside numbers and sentences.
_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=([^\w"\r\n])"?[^\r\n]*(?:\r\n?|\n)', re.IGNORECASE)
_FENCE = re.compile(r"^```\w*[ \t]*(?=\r|\n|\Z)", re.MULTILINE)
_MARKUP = re.compile(r"\s*(<(\?xml|!doctype|html|table|meta|head)|mime-version:|\{\\rtf|%pdf)", re.IGNORECASE)
_BINARY = re.compile("[\x01-\x08\x0e-\x19]")


def read_delimited(content: bytes, name: str) -> Sheet:
    text = decode(content).replace("\x00", "").rstrip("\x1a")
    if _MARKUP.match(text) or len(_BINARY.findall(text[:2000])) > 20:
        raise not_a_table()
    if text.startswith("```"):
        text = _FENCE.sub("", text)
    if declared := _DECLARED.match(text):
        text, delimiter = text[declared.end() :], declared[1]
    else:
        delimiter = max(_DELIMITERS, key=lambda candidate: _regularity(text[:100_000], candidate))
    try:
        rows = _rows(text, delimiter, name, strict=True)
    except Refused:
        # Hand-typed quotes, as in `"Север" LLC`, are harmless unless they swallow the next lines.
        rows = _rows(text, delimiter, name, strict=False)
    return Sheet(name, rows, delimiter=delimiter)


def not_a_table() -> Refused:
    return Refused(_("This is not an xlsx, xls, ods or CSV file. Open it in Excel and save it as xlsx."))


def _reader(text: str, delimiter: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(
        io.StringIO(text, newline=""), delimiter=delimiter, skipinitialspace=True, strict=strict
    )


def _regularity(text: str, delimiter: str) -> float:
    """How many lines split into the same number of fields, with a little credit for more fields."""
    widths: Counter[int] = Counter()
    with suppress(csv.Error):
        widths.update(len(row) for row in islice(_reader(text, delimiter), 300) if len(row) > 1)
    if not widths:
        return 0
    # Lines may leave off their last fields, so those shorter than the usual one count for something.
    lines = max(count + (widths.total() - count) / 2 for count in widths.values())
    return lines * min(max(widths), 4) ** 0.5 * (0.75 if delimiter == "," else 1)


def _rows(text: str, delimiter: str, name: str, strict: bool) -> list[list[Cell]]:
    rows: list[list[Cell]] = []
    width = number = 0
    try:
        for number, row in enumerate(_reader(text, delimiter, strict), 1):
            while row and not row[-1].strip():
                row.pop()
            if not row:
                continue
            if not strict and any(_swallowed(cell, delimiter, width) for cell in row):
                raise _unclosed(number)
            width = max(width, len(row))
            limits.check_extent(name, number, width)
            rows.extend([] for _row in range(number - 1 - len(rows)))
            rows.append(list(row))
    except csv.Error:
        raise _unclosed(number + 1) from None
    for cells in rows:
        cells.extend([""] * (width - len(cells)))
    return rows


def _swallowed(cell: str, delimiter: str, width: int) -> bool:
    return ("\n" in cell or "\r" in cell) and cell.count(delimiter) >= min(width - 1, 2)


def _unclosed(row: int) -> Refused:
    return Refused(_("Row %(row)s opens a quotation mark and does not close it.") % {"row": row})
