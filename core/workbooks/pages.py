"""Where a sheet's pages end. Spreadsheets cannot keep a row with the next, so the breaks are placed here."""

from collections.abc import Sequence

# Viewers differ by a few per cent in what they fit on a page.
FULL = 0.96


class Pages:
    """Rows count from 1. `heights` is the sheet's own list, which grows as rows are written."""

    def __init__(self, heights: Sequence[float], page: float) -> None:
        self.page = page  # in points
        self.breaks: set[int] = set()  # the rows that end a page
        self.tied: set[int] = set()  # the rows that must not
        self._heights = heights
        self._top = self._placed = 0  # how many rows are on earlier pages, and on any

    def place(self) -> float:
        """Break the rows written so far into pages, and return the room left on the last one."""
        for row in range(self._placed + 1, len(self._heights) + 1):
            if row - 1 in self.breaks:
                self._top = row - 1
            elif row - 1 > self._top and self._room(row) < 0:
                free = (last for last in range(row - 1, self._top, -1) if last not in self.tied)
                self._top = next(free, row - 1)
                self.breaks.add(self._top)
        self._placed = len(self._heights)
        return self._room(self._placed)

    def _room(self, last: int) -> float:
        return FULL * self.page - sum(self._heights[self._top : last])
