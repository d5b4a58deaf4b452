"""The commonest report: one titled table."""

from collections.abc import Iterable, Sequence
from typing import Any

from core.workbooks.book import Book, Output
from core.workbooks.cells import Cell, Column, Value

# Wider tables than this, in digits, are turned to landscape.
_PORTRAIT_WIDTH = 100
# Beyond this many rows, where the pages end cannot be foreseen.
_LONG_REPORT = 200


def add_table(
    book: Book,
    title: str,
    columns: Sequence[Column],
    rows: Iterable[Sequence[Value | Cell]],
    *,
    subtitle: str = "",
    facts: Sequence[tuple[str, Value]] = (),
    signers: Sequence[tuple[str, str]] = (),
    sheet_name: str = "",
    printed: int | None = None,
) -> None:
    """Write a title, `facts` as label and value, the table, and a line for each (position, name) to sign.

    Only the first `printed` columns go on paper.
    """
    widths = [column.width for column in columns]
    landscape = sum(widths[:printed]) > _PORTRAIT_WIDTH
    sheet = book.sheet(sheet_name or title, widths, landscape=landscape, footer=title, printed=printed)
    sheet.title(title, subtitle)
    if facts:
        sheet.facts(facts)
        sheet.gap()
    sheet.header(columns, filtered=True)
    header = sheet.rows.count
    for row in rows:
        sheet.row(row)
    sheet.end_table()
    if signers:
        last = sheet.rows.count
        sheet.gap(14)
        sheet.signatures(signers)
        if sheet.rows.count < _LONG_REPORT and last > header:
            sheet.keep_together(last)


def write_table(
    out: Output, title: str, columns: Sequence[Column], rows: Iterable[Sequence[Value | Cell]], **options: Any
) -> None:
    """A workbook of one table. The options are those of `add_table`."""
    with Book(out) as book:
        add_table(book, title, columns, rows, **options)
