"""What calamine does not tell about a sheet: it gives errors as blanks and numbers without formats."""

from dataclasses import dataclass, field

from core.tables.sheet import Cell, Unreadable, padded

Place = tuple[int, int]


@dataclass
class Survey:
    rows: set[int] = field(default_factory=set)
    columns: set[int] = field(default_factory=set)
    unreadable: dict[Place, Unreadable] = field(default_factory=dict)
    paddings: dict[Place, tuple[int, int, bool]] = field(default_factory=dict)
    strays: list[Place] = field(default_factory=list)

    @property
    def extent(self) -> tuple[int, int]:
        return max(self.rows, default=-1) + 1, max(self.columns, default=-1) + 1

    def apply(self, rows: list[list[Cell]]) -> None:
        left_out = set(self.strays)
        unreadable = {place: cell for place, cell in self.unreadable.items() if place not in left_out}
        if unreadable:
            width = max(len(rows[0]) if rows else 0, *(column + 1 for _row, column in unreadable))
            rows.extend([] for _row in range(max(unreadable)[0] + 1 - len(rows)))
            for cells in rows:
                cells.extend([""] * (width - len(cells)))
        for (row, column), cell in unreadable.items():
            rows[row][column] = cell
        for (row, column), padding in self.paddings.items():
            if row < len(rows) and column < len(rows[row]):
                number = rows[row][column]
                if isinstance(number, float | int):
                    rows[row][column] = padded(number, *padding)


BUILT_IN_FORMATS = {2: "0.00", 4: "#,##0.00", 9: "0%", 10: "0.00%"}
