"""What is due: each app's `due.SOURCES`, for the dashboard, the digest and the calendar."""

from collections.abc import Callable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import Any, NamedTuple
from urllib.parse import urlencode

from django.db.models import Count, Window
from django.urls import reverse

from core import plugins
from core.filters import ScopedFilter
from core.models import Unit, User, sql
from core.numbers import whole


class Item(NamedTuple):
    text: str
    detail: str
    url: str
    # The day by which it must be done, if it has one.
    on: date | None = None


class Source(NamedTuple):
    """The rows that `filter` picks for `query`, which is what the page at `route` shows for it."""

    key: str
    title: Any
    filter: type[ScopedFilter]
    route: str
    query: dict[str, str]
    item: Callable[[Any], Item]
    # What `item` reads of other tables, so that a list is one query.
    related: Sequence[str] = ("unit",)
    # Lists of one group share a panel of the dashboard, a line each.
    group: Any = ""
    # With a name for its events, the calendar gets every live row whose item has a date, however far ahead.
    event: Any = ""
    # Spares reading the rows that cannot have one.
    dated: Callable[[Any], Any] = lambda rows: rows


class DueList(NamedTuple):
    key: str
    title: str
    total: int
    url: str
    items: list[Item]
    group: str


class Deadline(NamedTuple):
    # The same for as long as the record lasts, wherever its date moves.
    key: str
    version: int
    kind: str
    item: Item
    on: date


def sources() -> list[Source]:
    return [source for module in plugins.modules("due") for source in module.SOURCES]


def joined(*parts: object) -> str:
    return " · ".join(str(part) for part in parts if part)


def lists(user: User, unit: object = "", limit: int = 5, used: Any = None) -> list[DueList]:
    """Each is counted by the filter of the page that it links to, so the two always agree.

    `used` is a filter of just this unit that has done work already, and can be `narrowed`.
    """
    found = []
    seen = Unit.objects.for_user(user).filter(pk=whole(str(unit)) or 0).first() if unit else None
    # Building a list's query takes longer than running it, and few companies keep every kind of record.
    kept = sql.with_rows(*{source.filter.model for source in sources()})
    for source in sources():
        query = source.query | ({"unit": str(unit)} if unit else {})
        total, first = 0, list[Any]()
        if source.filter.model in kept:
            picked = (
                used.narrowed(source.query)
                if type(used) is source.filter
                else _picked(source, query, user, seen)
            )
            total, first = _counted(picked, source.related, limit)
        url, items = f"{reverse(source.route)}?{urlencode(query)}", list(map(source.item, first))
        found.append(DueList(source.key, str(source.title), total, url, items, str(source.group)))
    # An app's `LISTS` make those that no filter can pick.
    makers = (make for module in plugins.modules("due") for make in getattr(module, "LISTS", ()))
    return [*found, *(make(user, unit, limit) for make in makers)]


def grouped(found: list[DueList]) -> dict[str, list[DueList]]:
    """The lists that have both a group and something due."""
    groups: dict[str, list[DueList]] = {}
    for one in found:
        if one.group and one.total:
            groups.setdefault(one.group, []).append(one)
    return groups


def _picked(source: Source, query: dict[str, str], user: User, unit: Unit | None) -> ScopedFilter:
    kind: Any = source.filter
    picked = _trimmed(kind, *query)(query, user=user)
    if unit and (field := picked.form.fields.get("unit")):
        # Or each list would look the unit up again.
        field.clean = lambda _value: unit
    return picked


@cache
def _trimmed(kind: Any, *names: str) -> type[ScopedFilter]:
    """Without the fields that are not given: setting those up is a third of a dashboard's work."""
    trimmed: Any = type(kind)(kind.__name__, (kind,), {})
    trimmed.base_filters = {name: one for name, one in kind.base_filters.items() if name in names}
    return trimmed


def _counted(found: ScopedFilter, related: Sequence[str], limit: int) -> tuple[int, list[Any]]:
    if pager := getattr(found, "pager", None):
        page = pager(limit, found.model.objects.select_related(*related)).page(1)
        return page.paginator.count, page.object_list
    rows = found.rows.select_related(*related)
    # A window counts before DISTINCT has done its work.
    if rows.query.distinct:
        return rows.count(), list(rows[:limit])
    first = list(rows.annotate(due_total=Window(Count("*")))[:limit])
    return first[0].due_total if first else 0, first


def deadlines(user: User, unit: object = "") -> Iterator[Deadline]:
    """Everything with a date, overdue or ahead. Refuses a unit that the user may not see."""
    for source in sources():
        if not source.event:
            continue
        found = source.filter({"unit": str(unit)}, user=user)
        found.require_valid()
        for row in source.dated(found.rows).select_related(*source.related).iterator(1000):
            if (item := source.item(row)).on:
                key = f"{row._meta.model_name}-{row.pk}"
                yield Deadline(key, row.version, str(source.event), item, item.on)
