"""The pages that a block diagram has beyond those of any analysis."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from core.forms.analyses import AnalysisForm
from core.models import Analysis, Role, Run
from core.services import analyses
from core.views.base import Request, find, form_page, link, page, require_form, require_somewhere
from reliability.blocks import pages, services


@require_GET
def working(request: Request, pk: int, run: int) -> HttpResponse:
    analysis = find(request, Analysis.objects.filter(kind="block_diagram"), pk)
    chosen = get_object_or_404(Run, edition__analysis=analysis, pk=run)
    context = pages.working_context(chosen, request.GET.get("method", ""), request.GET.get("element", ""))
    crumbs = [(analysis.type.plural, analysis.type.url("list")), link(chosen)]
    return page(request, "reliability/block_diagram/working.html", _("The working"), crumbs, **context)


@require_form
def convert(request: Request, pk: int) -> HttpResponse:
    original = find(request, services.convertible(), pk)
    require_somewhere(request, Role.ASSESSOR)
    form = AnalysisForm(request)
    form.initial = services.proposal(original) | {"unit": original.unit_id}
    if original.kind == "block_diagram":
        intro = _(
            "The top event will be the failure of the system. A fault tree takes repair into account, so "
            "with repaired elements it gives the unavailability. Later changes to one model do not reach "
            "the other."
        )
    else:
        intro = _(
            "The diagram will work when the top event does not occur. Descriptions of gates and uncertainty "
            "are left out. Later changes to one model do not reach the other."
        )
    return form_page(
        request,
        form,
        lambda: services.convert(request.user, original, form.values),
        analyses.kind_named(services.target_kind(original)).new_title,
        [(original.type.plural, original.type.url("list")), link(original)],
        submit=_("Create"),
        intro=intro,
    )
