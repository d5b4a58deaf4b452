"""The table reader: xlsx, xls, ods and delimited text, as people really save them.

An importer declares its columns and takes typed values from the rows. A value that cannot be read
comes back as None and is recorded in `table.errors` with its sheet, row and column.

>>> columns = [
...     Column("name", ["Наименование", "Name"], required=True),
...     Column("rate", ["Интенсивность отказов", "Failure rate"]),
... ]
>>> content = "Насосная\\nНаименование;Интенсивность отказов, 1/ч;Цвет\\nНасос;2,5e-5\\nКлапан;мало\\n"
>>> table = read_table(content.encode("cp1251"), "parts.csv", columns)
>>> [(row.text("name"), row.number("rate"), row.valid) for row in table.rows]
[('Насос', 2.5e-05, True), ('Клапан', None, False)]
>>> [(error.row, error.column) for error in table.errors]
[(4, 'B')]
>>> [column.heading for column in table.unrecognised]
['Цвет']

An importer with a layout of its own builds on `load`, `headers.find_headers` and `values`.
"""

from core.tables.headings import Column
from core.tables.lists import read_table
from core.tables.loading import load
from core.tables.plain import Row, Table
from core.tables.problems import Problem, Unrecognised
from core.tables.sheet import Sheet

__all__ = ["Column", "Problem", "Row", "Sheet", "Table", "Unrecognised", "load", "read_table"]
