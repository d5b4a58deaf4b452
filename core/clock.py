"""The time that services stamp on records. The demo sets it back to give its plant a past."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date, datetime, time, timedelta

from django.utils import timezone

_fixed: ContextVar[datetime | None] = ContextVar("fixed", default=None)


def now() -> datetime:
    return _fixed.get() or timezone.now()


def today() -> date:
    return timezone.localdate(now())


def end_of(day: date) -> datetime:
    """The first instant that is no longer `day`, in the installation's time zone."""
    return timezone.make_aware(datetime.combine(min(day, date(9000, 1, 1)) + timedelta(days=1), time.min))


@contextmanager
def set_to(moment: datetime) -> Iterator[None]:
    token = _fixed.set(moment)
    try:
        yield
    finally:
        _fixed.reset(token)
