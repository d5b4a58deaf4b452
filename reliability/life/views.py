from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from core.errors import Refused
from core.forms.base import TableImportForm
from core.models import Analysis, Role, analysis_kinds
from core.services import analyses
from core.views.base import Request, find, form_page, page, require_form, require_somewhere
from core.views.imports import TEMPLATE
from reliability.life import services

_MOST_TOLD = 10
_INTROS = {
    "life_data": _(
        "The file needs the column Operating time, and may have Outcome (failure or suspension) and Number "
        "of units. For grouped data give End of the interval, then Failures so far or Failures in each "
        "interval, and Units at the start. Times are in hours unless the heading names another unit."
    ),
    "operating_log": _(
        "The file needs the columns Operating time (or Hour meter) and Length of the stop, and may have "
        "Equipment and Cause of the stop (failure, maintenance or other). Times are in hours unless the "
        "heading names another unit."
    ),
}


@require_form
def upload(request: Request, key: str) -> HttpResponse:
    require_somewhere(request, Role.ASSESSOR)
    kind, form = analysis_kinds()[key], TableImportForm(request)
    title, crumbs = _("Import"), [(kind.plural, kind.url("list"))]

    def save() -> HttpResponse | Analysis:
        report, analysis = analyses.import_table(request.user, key, **form.cleaned_data)
        if analysis is None:
            return page(request, TEMPLATE, title, crumbs, form=form, intro=_INTROS[key], report=report)
        for problem in [*report.warnings[:_MOST_TOLD], *report.errors[:_MOST_TOLD]]:
            messages.warning(request, str(problem))
        return analysis

    return form_page(request, form, save, title, crumbs, TEMPLATE, intro=_INTROS[key])


@require_POST
def fit_log(request: Request, pk: int) -> HttpResponse:
    log = find(request, Analysis.objects.filter(kind="operating_log"), pk, Role.ASSESSOR)
    try:
        return redirect(services.fit_log(request.user, log))
    except Refused as refusal:
        messages.error(request, refusal.message)
        return redirect(log)
