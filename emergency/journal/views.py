"""The later parts of an accident's record, and the forecast."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.db.models import Count
from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET

from core import clock
from core.forms.base import RecordForm
from core.models import Role, Unit
from core.views.base import (
    Crumbs,
    Request,
    crumb,
    find,
    form_page,
    link,
    page,
    paged,
    require_form,
    require_somewhere,
)
from emergency.journal import accidents, forms, rates
from emergency.journal.models import Accident

PARTS: dict[str, tuple[type[RecordForm], Any, Any]] = {
    "consequences": (
        forms.ConsequencesForm,
        _("Consequences of the event"),
        _("Leave blank what is not yet known, and write 0 for none. The class follows from these figures."),
    ),
    "response": (forms.ResponseForm, _("Response to the event"), ""),
    "restart": (forms.RestartForm, _("Restart of work"), ""),
    "investigation": (forms.InvestigationForm, _("Investigation"), ""),
}


def _crumbs() -> Crumbs:
    return [crumb(_("Accidents and incidents"), "accident_list")]


def _forecast_crumbs() -> Crumbs:
    return [*_crumbs(), crumb(_("Forecast from the journal"), "accident_forecast")]


@require_form
def edit_part(request: Request, pk: int, part: str) -> HttpResponse:
    form_class, title, intro = PARTS[part]
    accident = find(request, Accident.objects, pk, Role.ASSESSOR)
    form = form_class(request, accident)

    def save() -> Accident:
        saved = accidents.update(request.user, accident, form.values, form.version)
        messages.success(request, _("Saved."))
        return saved

    return form_page(request, form, save, title, [*_crumbs(), link(accident)], intro=intro, guard=True)


@require_GET
def overview(request: Request) -> HttpResponse:
    """Each unit's period and counts, beside the button that makes its forecast."""
    user, today = request.user, clock.today()
    units = paged(request, sorted(Unit.objects.for_user(user).live(), key=lambda unit: unit.tree_order))
    known = rates.starts({unit.organisation_id for unit in units})
    logged = Accident.objects.for_user(user).live().filter(on__lte=today).order_by()
    days = list(logged.values_list("unit__path", "kind", "on").annotate(Count("pk")))

    def line(unit: Unit) -> dict[str, Any]:
        since = rates.kept_since(unit, known)
        counts = dict.fromkeys([*Accident.Kind.values, "earlier"], 0)
        for path, kind, day, count in days:
            if path.startswith(unit.path):
                counts[kind if day >= (since or date.min) else "earlier"] += count
        about = {"unit": unit, "since": since, "years": since and rates.years(since, today)}
        return about | {"counts": counts, "may": user.can(Role.ASSESSOR, unit)}

    title, lines = _("Forecast from the journal"), list(map(line, units))
    return page(request, "emergency/journal/forecast.html", title, _crumbs(), rows=units, lines=lines)


@require_form
def start(request: Request) -> HttpResponse:
    require_somewhere(request, Role.ASSESSOR)
    form = forms.StartForm(request)

    def save() -> str:
        rates.set_start(request.user, **form.cleaned_data)
        messages.success(request, _("Saved."))
        return reverse("accident_forecast")

    return form_page(request, form, save, _("Start of the journal"), _forecast_crumbs())


@require_form
def forecast(request: Request) -> HttpResponse:
    require_somewhere(request, Role.ASSESSOR)
    form, title = forms.ForecastForm(request), _("Make a forecast")
    return form_page(
        request,
        form,
        lambda: rates.forecast(request.user, **form.cleaned_data),
        title,
        _forecast_crumbs(),
        submit=title,
    )
