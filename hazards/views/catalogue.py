from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.models import Role
from core.views.base import (
    Crumbs,
    Request,
    chosen_organisation,
    crumb,
    page,
    paged,
    record_page,
    report,
    require_form,
)
from core.views.imports import import_page
from hazards.filters import CatalogueFilter
from hazards.forms.records import CatalogueItemForm
from hazards.reports.catalogue import write_catalogue
from hazards.services import catalogue
from hazards.services.importing.catalogue import import_catalogue


def _crumbs() -> Crumbs:
    return [crumb(_("Hazard catalogue"), "catalogue")]


@require_GET
def catalogue_page(request: Request) -> HttpResponse:
    chosen = chosen_organisation(request)
    found = CatalogueFilter(request.GET, user=request.user)
    return page(
        request,
        "hazards/catalogue.html",
        _("Hazard catalogue"),
        form=found.form,
        rows=paged(request, found.rows.filter(organisation=chosen["organisation"])),
        starter=[] if found.value("archived") else catalogue.starter(found.value("q") or ""),
        may_edit=request.user.can(Role.ASSESSOR, chosen["organisation"]),
        **chosen,
    )


@require_form
def item_edit(request: Request, pk: int | None = None) -> HttpResponse:
    template = "hazards/catalogue_item.html"
    return record_page(request, CatalogueItemForm, pk, _("Add a hazard"), _crumbs(), template=template)


@require_form
def catalogue_import(request: Request) -> HttpResponse:
    intro = _(
        "The file needs the column Hazard, and may have Catalogue, Code, Group, Hazardous event, Source and "
        "Typical measures. The items serve the whole organisation."
    )
    return import_page(request, import_catalogue, _("Import a catalogue"), _crumbs(), intro)


@require_POST
def catalogue_report(request: Request) -> HttpResponse:
    found = CatalogueFilter(request.GET, user=request.user)
    return report(request, found, write_catalogue, _("Hazard catalogue"), "catalogue")
