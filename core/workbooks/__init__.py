"""The workbook writer: A4 sheets that print well, in which users' text is never a formula.

A report that is one titled table is one call. Rows may come from a generator; they are not kept.

>>> import io
>>> from datetime import date
>>> columns = [Column("Measure", 50), Column("Due", 12, CENTRED), Column("Level", 16, group="Risk")]
>>> rows = [["Fit a guard", date(2026, 3, 4), level_cell(4, "High")]]
>>> write_table(io.BytesIO(), "Plan", columns, rows, facts=[("Unit", "Foundry")], signers=[("Engineer", "")])

Anything else is laid out line by line:

>>> with Book(io.BytesIO()) as book:
...     sheet = book.sheet("Plan", [column.width for column in columns])
...     sheet.title("Plan")
...     sheet.header(columns)
...     sheet.row(rows[0])
...     sheet.line([Cell("Anything", BOLD, span=3)])

On a sheet of several parts, `Sheet.heading` and `Sheet.table` keep a heading off the foot of a page, and
repeat a table's headings on the next.
"""

from core.workbooks.book import Book, Output
from core.workbooks.cells import Cell, Column, Value, level_cell
from core.workbooks.report import add_table, write_table
from core.workbooks.sheet import Sheet
from core.workbooks.styles import BOLD, CENTRED, CODE, HEADING, LEVEL_FILLS, NOTE, PLAIN, TEXT, Style

__all__ = [
    "BOLD",
    "CENTRED",
    "CODE",
    "HEADING",
    "LEVEL_FILLS",
    "NOTE",
    "PLAIN",
    "TEXT",
    "Book",
    "Cell",
    "Column",
    "Output",
    "Sheet",
    "Style",
    "Value",
    "add_table",
    "level_cell",
    "write_table",
]
