"""History and the archive, for a record of any model."""

from typing import Any

from django.apps import apps
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.forms.units import UnitForm
from core.models import Archivable, Event, Record
from core.numbers import whole
from core.services import history, records, units
from core.views.base import Request, act, crumb, find, link, page, paged, record_page, require_form


def _record(request: Request, label: str, pk: int, base: type) -> Any:
    try:
        model: Any = apps.get_model(label)
    except (LookupError, ValueError):
        raise Http404 from None
    if not issubclass(model, base):
        raise Http404
    return find(request, model._default_manager, pk)


@require_GET
def history_page(request: Request, label: str, pk: int) -> HttpResponse:
    record = _record(request, label, pk, Record)
    rows = paged(request, Event.objects.of(record), 25)
    events = []
    for event in rows:
        sides = (history.visible_values(request.user, record, side) for side in (event.before, event.after))
        events.append((event, list(record.describe(*sides))))
    return page(request, "core/history.html", _("History"), [link(record)], rows=rows, events=events)


@require_POST
def archive(request: Request, label: str, pk: int) -> HttpResponse:
    record = _record(request, label, pk, Archivable)
    version = whole(request.POST.get("version"))
    return act(
        request, lambda: records.archive(request.user, record, version), _("Moved to the archive"), record
    )


@require_POST
def restore(request: Request, label: str, pk: int) -> HttpResponse:
    record = _record(request, label, pk, Archivable)
    return act(request, lambda: records.restore(request.user, record), _("Restored from the archive"), record)


@require_form
def unit_edit(request: Request, pk: int | None = None) -> HttpResponse:
    return record_page(
        request, UnitForm, pk, _("New unit"), [crumb(_("Units and workplaces"), "units")], units
    )
