"""The rows of a table that were passed over, gathered into few warnings."""

from core.i18n import gettext as _
from core.tables.headings import words
from core.tables.sheet import Sheet, occupied
from core.tables.values import display, one_line
from hazards.excel.entries import Entries
from hazards.excel.heads import CATEGORY_LIKE


class Unread:
    def __init__(self, entries: Entries) -> None:
        self.rows: list[int] = []
        self._entries = entries
        self._groups: list[int] = []

    def report_between_hazards(self, sheet: Sheet) -> None:
        """Headings of groups recur all down a table, so they wait for its end."""
        for index in self.rows:
            texts = [words(display(cell)) for cell in occupied(sheet.rows[index]).values()]
            if len(texts) == 1 and CATEGORY_LIKE.search(texts[0]):
                self._groups.append(index)
        self._warn(sheet, sorted(set(self.rows) - set(self._groups)))
        self.rows = []

    def report_all(self, sheet: Sheet) -> None:
        self._warn(sheet, self._groups)
        self._warn(sheet, sorted(self.rows))
        self.rows, self._groups = [], []

    def _warn(self, sheet: Sheet, rows: list[int]) -> None:
        if rows:
            first = display(next(iter(occupied(sheet.rows[rows[0]]).values())))
            listed = ", ".join(str(row + 1) for row in rows[:10]) + ("…" if len(rows) > 10 else "")
            message = _("Rows that are not rated hazards were not read: %(rows)s (“%(text)s”).")
            self._entries.warn(rows[0], None, message % {"rows": listed, "text": one_line(first)[:60]})
