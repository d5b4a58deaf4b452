"""The pages of a ledger."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, path
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.ledgers import reports
from core.ledgers.ledger import Ledger, Tag, value_of, words
from core.views.base import Crumbs, Request, find, page, paged, record_page, report, require_form
from core.views.imports import import_page
from core.worksheets.blocks import panels


def routes(ledger: Ledger) -> list[URLPattern]:
    pages: list[tuple[str, Any, str]] = [
        ("", list_page, "_list"),
        ("new/", edit, "_add"),
        ("report/", list_report, "_report"),
        *([("import/", import_file, "_import")] if ledger.importer else []),
        ("<int:pk>/", show, ""),
        ("<int:pk>/edit/", edit, "_edit"),
        ("<int:pk>/workbook/", workbook, "_workbook"),
    ]
    return [
        path(f"{ledger.prefix}/{tail}", view, {"ledger": ledger}, f"{ledger.key}{name}")
        for tail, view, name in pages
        if name not in ledger.own_routes
    ]


def crumbs(ledger: Ledger) -> Crumbs:
    return [(ledger.plural, ledger.url("list"))]


@require_GET
def list_page(request: Request, ledger: Ledger) -> HttpResponse:
    found = ledger.filter(request.GET, user=request.user)
    rows = paged(request, ledger.rows(found))
    lines = [(record, [_cell(value_of(record, one.value)) for one in ledger.columns]) for record in rows]
    return page(
        request,
        ledger.list_template,
        ledger.title(found),
        ledger=ledger,
        form=found.form,
        rows=rows,
        headings=[ledger.label(column) for column in ledger.columns],
        lines=lines,
        has_archive=found.queryset.exclude(archived_at=None).exists,
        may_add=request.user.can_somewhere(ledger.model.write_role),
        **ledger.list_context(found),
    )


def _cell(value: Any) -> tuple[str, str | None]:
    return words(value), value.tone if isinstance(value, Tag) else None


@require_GET
def show(request: Request, ledger: Ledger, pk: int) -> HttpResponse:
    record = find(request, ledger.model.objects, pk)
    return page(
        request,
        ledger.template,
        str(record),
        crumbs(ledger),
        ledger=ledger,
        record=record,
        panels=panels(ledger.blocks(record, request.user)),
        may_edit=request.user.can(record.write_role, record.owner) and not record.archived_at,
        **ledger.context(record, request.user),
    )


@require_form
def edit(request: Request, ledger: Ledger, pk: int | None = None) -> HttpResponse:
    options: dict[str, Any] = {"template": ledger.form_template, "guard": True}
    return record_page(request, ledger.form, pk, ledger.new_title, crumbs(ledger), ledger.service, **options)


@require_form
def import_file(request: Request, ledger: Ledger) -> HttpResponse:
    return import_page(request, ledger.importer, _("Import from Excel"), crumbs(ledger), ledger.import_intro)


@require_POST
def list_report(request: Request, ledger: Ledger) -> HttpResponse:
    found = ledger.filter(request.GET, user=request.user)
    return report(request, found, reports.write_list, str(ledger.title(found)), ledger.url("list"))


@require_POST
def workbook(request: Request, ledger: Ledger, pk: int) -> HttpResponse:
    return redirect(reports.order_workbook(request.user, ledger, find(request, ledger.model.objects, pk)))
