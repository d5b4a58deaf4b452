"""Dates and times of day, which may share a cell."""

import re
from collections.abc import Callable
from datetime import datetime, time, timedelta
from typing import Any, TypeVar

from core.errors import Refused
from core.tables import Row, values
from core.tables.dates import date_of
from emergency.journal import tables

T = TypeVar("T")

_WITH_TIME = re.compile(
    r"(.*\d{4}(?: ?г\.?|\sгода)?|\d{1,4}[./-]\d\d?[./-]\d\d?)(?:,?\s+(?:в |at )?|T)(\d\d? ?[:.чh-].*)", re.S
)


def _tried(row: Row, key: str, read: Callable[[], T]) -> T | None:
    try:
        return read()
    except Refused as refusal:
        row.error(key, refusal.message)
        return None


def _of_day(fraction: float) -> time:
    return (datetime.min + timedelta(minutes=min(round(fraction * 1440), 1439))).time()


def moment(row: Row, key: str) -> tuple[Any, time | None]:
    """A date, and the time that may share its cell."""
    cell = row.cells.get(key, "")
    if isinstance(cell, datetime):
        return cell.date(), cell.time().replace(microsecond=0) if cell.time() != time.min else None
    if isinstance(cell, str) and (parts := _WITH_TIME.fullmatch(values.display(cell))):
        day = _tried(row, key, lambda: date_of(parts[1], row.table.day_first(row.sheet, key)))
        return day, _tried(row, key, lambda: tables.time_of(parts[2]))
    if isinstance(cell, str) and re.fullmatch(r"\d{5}[.,]\d+", cell.strip()):
        # Excel's number of a day, with the time as its fraction.
        cell = row.cells[key] = float(cell.replace(",", "."))
    return row.date(key), _of_day(cell % 1) if isinstance(cell, float) and cell % 1 else None


def time_of_day(row: Row) -> time | None:
    cell = row.cells.get("time", "")
    if isinstance(cell, datetime | time):
        return time(cell.hour, cell.minute)
    if isinstance(cell, timedelta):
        cell = cell / timedelta(days=1)
    if isinstance(cell, float | int):
        # A fraction of a day has lost its format; anything larger was typed as 14.30.
        if 0 <= cell < 1:
            return _of_day(cell)
        cell = f"{cell:.2f}"
    return (
        None if values.is_nothing(cell) else _tried(row, "time", lambda: tables.time_of(values.text_of(cell)))
    )
