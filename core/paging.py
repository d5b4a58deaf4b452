"""Pages of a list that may have a hundred thousand rows."""

from typing import Any

from django.core.paginator import Page, Paginator

from core.models import sql
from core.numbers import whole

# Further down a list, sorting from its nearer end saves more than counting on the way does.
_COUNTED_ON_THE_WAY = 5000
_ATTEMPTS = 3


class Pager(Paginator):
    """Sorts only the ids of `rows`, whose order must have no ties, and reads the page's rows from `source`.

    If `slow` says that the rows take long to find, as in a search, the same pass counts them.
    """

    def __init__(self, rows: Any, per_page: int, source: Any, slow: bool = False) -> None:
        super().__init__(rows, per_page)
        self.rows, self.source, self.slow = rows, source, slow
        self.found: list[int] | None = None

    def validate_number(self, number: Any) -> int:
        start = ((whole(str(number)) or 0) - 1) * self.per_page
        if self.slow and "count" not in vars(self) and 0 <= start < _COUNTED_ON_THE_WAY:
            ids, count = sql.counted_slice(self.rows, start, self.per_page)
            if ids or not start:
                self.found, self.count = ids, count or 0
        return super().validate_number(number)

    def page(self, number: Any) -> Page:
        number = self.validate_number(number)
        for _attempt in range(_ATTEMPTS):
            ids, self.found = self._ids(number) if self.found is None else self.found, None
            rows = self.source.order_by().in_bulk(ids)
            # Otherwise somebody's save has replaced a row since it was found.
            if len(rows) == len(ids):
                break
        return Page([rows[pk] for pk in ids if pk in rows], number, self)

    def _ids(self, number: int) -> list[int]:
        ids = self.rows.values_list("pk", flat=True)
        start, end = (number - 1) * self.per_page, min(number * self.per_page, self.count)
        if start > self.count - end:
            return list(ids.reverse()[self.count - end : self.count - start])[::-1]
        return list(ids[start:end])
