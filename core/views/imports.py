from typing import Any

from django.http import HttpResponse

from core.forms.base import TableImportForm
from core.models import Role
from core.services.imports import Importer, import_upload
from core.views.base import Crumbs, Request, form_page, page, require_somewhere

TEMPLATE = "core/table_import.html"


def import_page(request: Request, importer: Importer, title: Any, crumbs: Crumbs, intro: str) -> HttpResponse:
    """Upload a plain table and see what became of it."""
    require_somewhere(request, Role.ASSESSOR)
    form = TableImportForm(request)

    def save() -> HttpResponse:
        report = import_upload(importer, request.user, **form.cleaned_data)
        return page(request, TEMPLATE, title, crumbs, form=form, intro=intro, report=report)

    return form_page(request, form, save, title, crumbs, TEMPLATE, intro=intro)
