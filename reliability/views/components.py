"""The component library."""

from django.http import HttpResponse, JsonResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.models import Analysis, Role
from core.views.base import Crumbs, Request, crumb, find, page, paged, record_page, report, require_form
from core.views.imports import import_page
from reliability.filters import ComponentFilter
from reliability.forms import ComponentForm
from reliability.models import Component
from reliability.reports.components import write_components
from reliability.services import components


def _crumbs() -> Crumbs:
    return [crumb(_("Component library"), "components")]


@require_GET
def component_list(request: Request) -> HttpResponse:
    found = ComponentFilter(request.GET, user=request.user)
    rows = paged(request, found.rows.select_related("unit"))
    return page(
        request, "reliability/components/list.html", _("Component library"), form=found.form, rows=rows
    )


@require_GET
def component_page(request: Request, pk: int) -> HttpResponse:
    component = find(request, Component.objects, pk)
    may_edit = request.user.can(Role.ASSESSOR, component.owner) and not component.archived_at
    template = "reliability/components/component.html"
    return page(request, template, str(component), _crumbs(), component=component, may_edit=may_edit)


@require_form
def component_edit(request: Request, pk: int | None = None) -> HttpResponse:
    return record_page(request, ComponentForm, pk, _("Add a component"), _crumbs())


@require_form
def component_import(request: Request) -> HttpResponse:
    intro = _(
        "The file needs the column Component and one of Failure rate, MTBF and Probability of failure. It "
        "may have Failure mode, Group, Repair time, Error factor, Data source and Notes. Put the unit in the "
        "heading, such as “Failure rate, 10^-6 1/h”. With no source, the file's name stands for it."
    )
    return import_page(request, components.import_components, _("Import components"), _crumbs(), intro)


@require_POST
def component_report(request: Request) -> HttpResponse:
    found = ComponentFilter(request.GET, user=request.user)
    return report(request, found, write_components, _("Component library"), "components")


@require_GET
def component_picker(request: Request, pk: int) -> HttpResponse:
    """The components on offer in the editor of the analysis `pk`."""
    analysis = find(request, Analysis.objects, pk, Role.ASSESSOR)
    words = request.GET.get("q", "")[:200]
    return JsonResponse({"items": components.offered(request.user, analysis.unit, words)})
