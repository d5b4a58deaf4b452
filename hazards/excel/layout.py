"""One table on a sheet, with the field that each of its columns holds."""

from dataclasses import dataclass, field
from functools import cached_property

from core.tables import Problem, Sheet
from core.tables.footers import is_signing, is_total
from core.tables.headers import Header, is_numbering
from core.tables.sheet import Cell
from core.tables.values import is_ditto, is_nothing
from hazards.excel.heads import opens_legend
from hazards.excel.records import MethodRecord

_SAMPLED = 2000


@dataclass
class Layout:
    sheet: Sheet
    header: Header
    end: int  # the row after its last
    fields: dict[int, str] = field(default_factory=dict)
    ignored: set[int] = field(default_factory=set)  # at the user's wish
    # Columns that hold either points or the quantity behind them; the heading does not say which.
    doubtful: set[int] = field(default_factory=set)
    # Ratings taken for those after measures by their order alone, though their group has another name.
    presumed_after: set[int] = field(default_factory=set)
    # Durations given in minutes, shares or the like.
    not_in_hours: set[int] = field(default_factory=set)
    # The empty column beyond which stands a key to the scales.
    aside: int | None = None
    method: MethodRecord | None = None
    method_reason: str = ""
    # Set where a column names each row's method.
    methods_by_name: dict[str, MethodRecord] | None = None

    def columns(self, key: str) -> list[int]:
        return sorted(column for column, held in self.fields.items() if held == key)

    def column(self, *keys: str) -> int | None:
        """The first column of the first of these fields that the table has."""
        return next((column for key in keys for column in self.columns(key)), None)

    @cached_property
    def sample_rows(self) -> list[list[Cell]]:
        """Rows from all over the table, without titles, signatures, totals and column numbers."""
        step = max((self.end - self.header.body) // _SAMPLED, 1)
        rows = self.sheet.rows[self.header.body : self.end : step]
        sampled: list[list[Cell]] = []
        signed = False
        for row in rows:
            if sum(isinstance(cell, float | int) or str(cell).isdigit() for cell in row) < 2:
                if sampled and opens_legend(row):
                    break
                signed |= bool(sampled) and is_signing(row) and len(row) - row.count("") < 5
                if signed:
                    continue
            full = len(row) - row.count("") > 2 and "___" not in str(row)
            if full and not is_total(row) and not is_numbering(row):
                sampled.append(row)
        return sampled

    def samples(self, column: int) -> list[Cell]:
        cells = (row[column] for row in self.sample_rows[:200])
        return [cell for cell in cells if not is_nothing(cell) and not is_ditto(cell)]

    def problem(self, column: int | None, message: str) -> Problem:
        """A problem with the header."""
        return self.sheet.problem(self.header.top, column, message)
