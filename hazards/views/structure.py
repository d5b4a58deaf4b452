"""Units and workplaces."""

from django.db.models import Count
from django.http import HttpResponse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from core.models import Role, Unit
from core.views.base import Crumbs, Request, crumb, find, link, page, paged, record_page, require_form
from hazards.forms.records import WorkplaceForm
from hazards.models import Workplace


def _crumbs(*records: object) -> Crumbs:
    return [crumb(_("Units and workplaces"), "units"), *map(link, records)]


@require_GET
def unit_tree(request: Request) -> HttpResponse:
    workplaces = Workplace.objects.for_user(request.user).live()
    counts = dict(workplaces.order_by().values_list("unit").annotate(Count("pk")))
    units = sorted(Unit.objects.for_user(request.user), key=lambda unit: unit.tree_order)
    rows = [(unit, range(len(unit.names)), counts.get(unit.pk, 0)) for unit in units]
    return page(request, "hazards/units/tree.html", _("Units and workplaces"), rows=rows)


@require_GET
def unit_page(request: Request, pk: int) -> HttpResponse:
    unit = find(request, Unit.objects, pk)
    return page(
        request,
        "hazards/units/unit.html",
        str(unit),
        _crumbs(),
        unit=unit,
        rows=paged(request, unit.workplaces.all(), 100),
        may_edit=request.user.can(Role.ADMINISTRATOR, unit) and not unit.archived_at,
        may_add=request.user.can(Role.ASSESSOR, unit) and not unit.archived_at,
    )


@require_GET
def workplace_page(request: Request, pk: int) -> HttpResponse:
    workplace = find(request, Workplace.objects, pk)
    return page(
        request,
        "hazards/units/workplace.html",
        workplace.name,
        _crumbs(workplace.unit),
        workplace=workplace,
        cards=workplace.cards.with_latest(),
        may_edit=request.user.can(Role.ASSESSOR, workplace.unit) and not workplace.archived_at,
    )


@require_form
def workplace_edit(request: Request, pk: int | None = None) -> HttpResponse:
    return record_page(request, WorkplaceForm, pk, _("New workplace"), _crumbs())
