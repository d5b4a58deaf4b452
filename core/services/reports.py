"""Excel reports of filtered lists, built by the worker."""

import pkgutil
from collections.abc import Callable, Iterator
from typing import IO, Any

from django.http import QueryDict
from django.utils.translation import gettext as _

from core import clock
from core.calc import progress
from core.filters import ScopedFilter
from core.formatting import shown
from core.models import Job, Unit
from core.services import jobs

Writer = Callable[[IO[bytes], Any], None]


def start(found: ScopedFilter, write: Writer, title: str) -> Job:
    """`write(file, filter)` runs in the worker, where the filter is applied afresh as the same user."""
    found.require_valid()
    query = QueryDict(mutable=True)
    query.update({name: found.data[name] for name in found.filters if name in found.data})
    names = {"filter": jobs.name_of(type(found)), "write": jobs.name_of(write)}
    return jobs.start(found.user, _run, title, query=query.urlencode(), **names)


def _run(job: Job) -> None:
    found = pkgutil.resolve_name(job.params["filter"])(QueryDict(job.params["query"]), user=job.user)
    found.require_valid()
    with jobs.output(job, file_name(job.title)) as file:
        pkgutil.resolve_name(job.params["write"])(file, found)


def file_name(title: str) -> str:
    return f"{title} {clock.today().isoformat()}.xlsx"


def subtitle(found: ScopedFilter, *more: str) -> str:
    """Whose rows these are, when, and under what filter: a printed page must say so itself."""
    made = _("Made on %(date)s") % {"date": shown(clock.today())}
    unit = found.value("unit")
    roots = Unit.objects.for_user(found.user).filter(parent=None)
    organisation = unit.root if unit else found.user.organisation or "; ".join(map(str, roots))
    return ". ".join(filter(None, [str(organisation), found.summary(), *more, made]))


def counted(rows: Any, chunk: int = 2000) -> Iterator[Any]:
    """Stream a queryset, reporting progress."""
    total = rows.count() + 1
    for done, row in enumerate(rows.iterator(chunk)):
        progress.report(0.95 * done / total)
        yield row
