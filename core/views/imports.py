from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.utils.translation import gettext as _

from core.forms.base import TableImportForm
from core.models import Analysis, Role, analysis_kinds
from core.services import analyses
from core.services.imports import Importer, import_upload
from core.views.base import Crumbs, Request, form_page, page, require_form, require_somewhere

TEMPLATE = "core/table_import.html"
_MOST_TOLD = 10


def import_page(request: Request, importer: Importer, title: Any, crumbs: Crumbs, intro: str) -> HttpResponse:
    """Upload a plain table and see what became of it."""
    require_somewhere(request, Role.ASSESSOR)
    form = TableImportForm(request)

    def save() -> HttpResponse:
        report = import_upload(importer, request.user, **form.cleaned_data)
        return page(request, TEMPLATE, title, crumbs, form=form, intro=intro, report=report)

    return form_page(request, form, save, title, crumbs, TEMPLATE, intro=intro)


@require_form
def import_analysis(request: Request, key: str, intro: Any) -> HttpResponse:
    """Make an analysis of the kind `key` from a table. A kind's `import_route` leads here."""
    require_somewhere(request, Role.ASSESSOR)
    kind, form = analysis_kinds()[key], TableImportForm(request)
    title, crumbs = _("Import from Excel"), [(kind.plural, kind.url("list"))]

    def save() -> HttpResponse | Analysis:
        report, analysis = analyses.import_table(request.user, key, **form.cleaned_data)
        if analysis is None:
            return page(request, TEMPLATE, title, crumbs, form=form, intro=intro, report=report)
        for problem in [*report.warnings[:_MOST_TOLD], *report.errors[:_MOST_TOLD]]:
            messages.warning(request, str(problem))
        return analysis

    return form_page(request, form, save, title, crumbs, TEMPLATE, intro=intro)
