"""What the views of every app share."""

import logging
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from django import forms
from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.core.paginator import Page, Paginator
from django.db import DatabaseError, models
from django.db.models.fields.files import FieldFile
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_http_methods
from django_htmx.middleware import HtmxDetails

from core import storage
from core.errors import Conflict, Refused
from core.filters import ScopedFilter
from core.forms.base import RecordForm
from core.models import Record, Role, Unit, User
from core.numbers import whole
from core.services import records, reports
from core.text import plain_file_name

log = logging.getLogger(__name__)

M = TypeVar("M", bound=models.Model)
Crumbs = Sequence[tuple[Any, str]]

require_form = require_http_methods(["GET", "POST"])


class Request(HttpRequest):
    """Every route but the public few is behind LoginRequiredMiddleware."""

    user: User
    htmx: HtmxDetails


def find(request: Request, rows: models.Manager[M] | models.QuerySet[M], pk: Any, role: int = 0) -> M:
    """404 for a row that the user may not see; 403 for one they see but lack `role` on."""
    found: Any = get_object_or_404(rows.for_user(request.user), pk=pk)  # type: ignore[union-attr]
    if role:
        records.require(request.user, role, found.owner)
    return found


def require_somewhere(request: Request, role: int) -> None:
    if not request.user.can_somewhere(role):
        raise PermissionDenied(_("This needs the role “%(role)s”.") % {"role": Role(role).label})


def chosen_organisation(request: Request) -> dict[str, Any]:
    """For pages of one organisation's own data. Only the installation's administrator has a choice."""
    user = request.user
    roots = Unit.objects.filter(parent=None)
    choice = list(roots.live() if user.is_superuser else roots.filter(organisation=user.organisation))
    wanted = whole(request.GET.get("organisation"))
    chosen = next((root for root in choice if wanted in (None, root.pk)), None)
    if not chosen:
        raise Http404
    return {"organisation": chosen, "organisations": choice}


def crumb(label: Any, route: str) -> tuple[Any, str]:
    return label, reverse(route)


def link(record: Any) -> tuple[str, str]:
    return str(record), record.get_absolute_url()


def page(
    request: HttpRequest, template: str, title: Any, crumbs: Crumbs = (), **context: Any
) -> HttpResponse:
    return render(request, template, {"title": title, "crumbs": crumbs, **context})


def paged(request: HttpRequest, rows: Any, size: int = 50) -> Page:
    return Paginator(rows, size).get_page(request.GET.get("page"))


def form_page(
    request: HttpRequest,
    form: forms.BaseForm,
    save: Callable[[], Any],
    title: Any,
    crumbs: Crumbs = (),
    template: str = "core/form.html",
    **context: Any,
) -> HttpResponse:
    """Show `form`; when it is valid call `save`, which returns a response, a URL or a record to go to.

    A refusal shows the form again with all that was typed.
    """
    status = 400 if form.is_bound else 200
    if form.is_bound and form.is_valid():
        try:
            outcome = save()
        except Conflict as conflict:
            _offer_overwrite(form, conflict)
        except Refused as refusal:
            for fault in refusal.faults:
                form.add_error(fault.field if fault.field in form.fields else None, fault.message)
        except (OSError, DatabaseError) as error:
            if not storage.is_full(error):
                raise
            log.error("No space to save %s: %s", request.path, error)
            form.add_error(None, storage.no_space())
            status = 507
        else:
            return outcome if isinstance(outcome, HttpResponse) else redirect(outcome)
    response = page(request, template, title, crumbs, form=form, **context)
    response.status_code = status
    return response


def overwrite_advice(conflict: Conflict) -> str:
    advice = _("Nothing was saved. See its history in another tab; saving again replaces that change.")
    return f"{conflict.message} {advice}"


def _offer_overwrite(form: Any, conflict: Conflict) -> None:
    form.add_error(None, overwrite_advice(conflict))
    form.data = form.data.copy()
    form.data["seen_version"] = conflict.version


def record_page(
    request: Request,
    form_class: type[RecordForm],
    pk: int | None,
    new_title: Any,
    crumbs: Crumbs,
    service: Any = None,
    **context: Any,
) -> HttpResponse:
    """Add or edit a record. `service` is a module with `create` and `update`, if it has rules of its own."""
    model: Any = form_class._meta.model
    if pk is None:
        require_somewhere(request, model.write_role)
    record: Any = None if pk is None else find(request, model.objects, pk, model.write_role)
    form = form_class(request, record)

    def save() -> Record:
        if record:
            saved = (service or records).update(request.user, record, form.values, form.version)
        elif service:
            saved = service.create(request.user, form.values)
        else:
            saved = records.create(request.user, model, form.values)
        messages.success(request, _("Saved."))
        return saved

    title, crumbs = (_("Editing"), [*crumbs, link(record)]) if record else (new_title, crumbs)
    return form_page(request, form, save, title, crumbs, record=record, **context)


def act(request: HttpRequest, action: Callable[[], Any], done: str, back: Any) -> HttpResponse:
    """Run a one-button action and go `back` with word of how it went."""
    try:
        action()
    except Refused as refusal:
        for fault in refusal.faults[:10]:
            messages.error(request, fault.message)
    else:
        messages.success(request, done)
    return redirect(back)


def report(
    request: Request, found: ScopedFilter, write: reports.Writer, title: str, back: str
) -> HttpResponse:
    """Order the Excel report of a filtered list, and go and watch the job."""
    try:
        return redirect(reports.start(found, write, title))
    except Refused as refusal:
        messages.error(request, refusal.message)
        return redirect(back)


def download(file: FieldFile, name: str) -> FileResponse:
    """Always a download and never a page, whatever the file holds."""
    if not file or not file.storage.exists(file.name or ""):
        raise Http404
    return FileResponse(
        file.open("rb"),
        as_attachment=True,
        filename=plain_file_name(name),
        content_type="application/octet-stream",
    )
