"""Pages of a list that may have a hundred thousand rows."""

from collections.abc import Callable
from typing import Any

from django.core.paginator import Page, Paginator

_ATTEMPTS = 3


class Pager(Paginator):
    """`find` gives the ids of the whole list in order, and a page's rows are read from `source`."""

    def __init__(self, find: Callable[[], Any], per_page: int, source: Any) -> None:
        self.ids = find()
        super().__init__(self.ids, per_page)
        self.find, self.source = find, source

    def page(self, number: Any) -> Page:
        number = self.validate_number(number)
        for attempt in range(_ATTEMPTS):
            if attempt:
                # Somebody's save has replaced a row since it was found.
                self.ids = self.find()
            ids = [int(pk) for pk in self.ids[(number - 1) * self.per_page : number * self.per_page]]
            rows = self.source.order_by().in_bulk(ids)
            if len(rows) == len(ids):
                break
        return Page([rows[pk] for pk in ids if pk in rows], number, self)
