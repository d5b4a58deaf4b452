"""The injury log."""

from django.http import HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.models import Role
from core.numbers import whole
from core.views.base import Crumbs, Request, crumb, find, page, paged, record_page, report, require_form
from core.views.imports import import_page
from hazards.filters import InjuryFilter
from hazards.forms.records import InjuryForm
from hazards.models import Hazard, Injury
from hazards.reports.injuries import write_injuries
from hazards.services import injuries
from hazards.services.importing.injuries import import_injuries


def _crumbs() -> Crumbs:
    return [crumb(_("Injury log"), "injuries")]


@require_GET
def injury_list(request: Request) -> HttpResponse:
    found = InjuryFilter(request.GET, user=request.user)
    rows = paged(request, found.rows.select_related("workplace__unit", "hazard"))
    return page(request, "hazards/injuries/list.html", _("Injury log"), form=found.form, rows=rows)


@require_GET
def injury_rates(request: Request) -> HttpResponse:
    found = InjuryFilter(request.GET, user=request.user)
    start, end = found.period()
    rates = injuries.unit_rates(request.user, start, end, found.value("unit")) if found.is_valid() else []
    form = found.form
    form.fields = {name: form.fields[name] for name in ("unit", "start", "end")}
    context = {"form": form, "rates": rates, "start": start, "end": end}
    return page(request, "hazards/injuries/rates.html", _("Injury log"), **context)


@require_GET
def injury_page(request: Request, pk: int) -> HttpResponse:
    injury = find(request, Injury.objects, pk)
    alike = Injury.objects.live().filter(workplace=injury.workplace, on=injury.on, severity=injury.severity)
    trusted = request.user.can(Role.ASSESSOR, injury.owner)
    return page(
        request,
        "hazards/injuries/injury.html",
        str(injury),
        _crumbs(),
        injury=injury,
        trusted=trusted,
        twins=alike.filter(person=injury.person).exclude(pk=pk) if trusted else (),
        supported=injury.hazard and injuries.supported(injury.hazard),
    )


@require_form
def injury_edit(request: Request, pk: int | None = None) -> HttpResponse:
    template = "hazards/injuries/form.html"
    return record_page(request, InjuryForm, pk, _("Record an injury"), _crumbs(), injuries, template=template)


@require_GET
def injury_hazards(request: Request) -> HttpResponse:
    workplace = whole(request.GET.get("workplace")) or 0
    hazards = Hazard.objects.for_user(request.user).live().filter(card__workplace=workplace)
    return render(request, "hazards/injuries/hazards.html", {"hazards": hazards})


@require_form
def injury_import(request: Request) -> HttpResponse:
    intro = _(
        "The file needs the columns Date, Workplace and Severity, and may have Unit, Hazard, Days lost, "
        "Registered, Н-1 act, Injured person and Circumstances. An exported log shows the layout."
    )
    return import_page(request, import_injuries, _("Import injuries"), _crumbs(), intro)


@require_POST
def injury_report(request: Request) -> HttpResponse:
    return report(
        request, InjuryFilter(request.GET, user=request.user), write_injuries, _("Injury log"), "injuries"
    )
