"""The pages that every kind of stored analysis has. An app adds them to its URLs with `routes`."""

import io
from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import Prefetch
from django.http import FileResponse, HttpResponse, JsonResponse
from django.http.response import HttpResponseBase
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import URLPattern, path
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET, require_POST
from django_htmx.http import HttpResponseClientRefresh

from core.errors import Conflict, Refused
from core.filters import AnalysisFilter
from core.forms.analyses import AnalysisForm, EditorForm
from core.forms.base import UploadForm
from core.links import reasons
from core.models import Analysis, AnalysisKind, Edition, Link, Role, Run
from core.numbers import whole
from core.services import analyses, jobs, records
from core.views import base
from core.views.base import Crumbs, Request, link, page, paged, require_form


def _find(request: Request, kind: AnalysisKind, pk: int, role: int = 0) -> Analysis:
    return base.find(request, Analysis.objects.filter(kind=kind.key).select_related("unit"), pk, role)


def _edition(analysis: Analysis, number: int | None) -> Edition:
    return get_object_or_404(analysis.editions, number=analysis.edition if number is None else number)


def _run(analysis: Analysis, pk: int) -> Run:
    return get_object_or_404(Run, edition__analysis=analysis, pk=pk)


def _crumbs(kind: AnalysisKind, *analysis: Analysis) -> Crumbs:
    return [(kind.plural, kind.url("list")), *map(link, analysis)]


def _urls(kind: AnalysisKind) -> dict[str, str]:
    """The routes' names, for {% url %} in the templates that all kinds share."""
    return {name: f"{kind.key}_{name}" for _path, _view, name in _ROUTES}


def _tell(request: Request, refusal: Refused, back: Any) -> HttpResponse:
    for fault in refusal.faults[:10]:
        messages.error(request, fault.message)
    return redirect(back)


@require_GET
def library(request: Request, kind: AnalysisKind) -> HttpResponse:
    found = AnalysisFilter(request.GET, user=request.user)
    rows = paged(request, found.rows.filter(kind=kind.key).select_related("unit").with_outcome())
    lines = [(row, row.summary and kind.headline(row.summary)) for row in rows]
    context = {"kind": kind, "urls": _urls(kind), "form": found.form, "rows": rows, "lines": lines}
    context["stale"] = reasons.stale_among(rows)
    return page(request, "core/analyses/list.html", kind.plural, **context)


@require_form
def add(request: Request, kind: AnalysisKind, pk: int | None = None) -> HttpResponse:
    """A new analysis, or a copy of the one with `pk`."""
    original = None if pk is None else _find(request, kind, pk)
    base.require_somewhere(request, Role.ASSESSOR)
    form = AnalysisForm(request)
    values: dict[str, Any] = {"kind": kind.key}
    if original:
        title = _("%(title)s (copy)") % {"title": original.title}
        form.initial = {"title": title, "unit": original.unit_id, "description": original.description}
        values["document"] = original.current.document

    def save() -> str:
        return kind.url("edit", analyses.create(request.user, form.values | values).pk)

    linked = original and Link.objects.filter(target=original.address).exists()
    intro = _("Single numbers are copied without their links to sources.") if linked else ""
    crumbs = _crumbs(kind, original) if original else _crumbs(kind)
    return base.form_page(request, form, save, kind.new_title, crumbs, submit=_("Create"), intro=intro)


@require_form
def details(request: Request, kind: AnalysisKind, pk: int) -> HttpResponse:
    _find(request, kind, pk)
    return base.record_page(request, AnalysisForm, pk, "", _crumbs(kind), analyses)


@require_form
def upload(request: Request, kind: AnalysisKind) -> HttpResponse:
    base.require_somewhere(request, Role.ASSESSOR)
    form = UploadForm(request)
    form.fields["file"].help_text = f"{kind.file_format} ({kind.file_suffix})"
    form.fields["unit"].help_text = ""
    form.fields["title"] = forms.CharField(
        label=_("Name"), max_length=300, required=False, help_text=_("Leave blank to take it from the file.")
    )

    def save() -> Analysis:
        return analyses.import_file(request.user, kind.key, **form.cleaned_data)

    title = _("Import from %(format)s") % {"format": kind.file_format}
    return base.form_page(request, form, save, title, _crumbs(kind), submit=_("Import"))


def _frame(request: Request, analysis: Analysis) -> dict[str, Any]:
    may_edit = request.user.can(Role.ASSESSOR, analysis.owner) and not analysis.archived_at
    return {"analysis": analysis, "kind": analysis.type, "urls": _urls(analysis.type), "may_edit": may_edit}


@require_GET
def show(
    request: Request, kind: AnalysisKind, pk: int, number: int | None = None, run: int | None = None
) -> HttpResponse:
    """One edition with a run of that same edition, never of another."""
    analysis = _find(request, kind, pk)
    chosen = None if run is None else _run(analysis, run)
    edition = chosen.edition if chosen else _edition(analysis, number)
    job = None if chosen else analyses.last_job(request.user, edition)
    context = _frame(request, analysis) | {"edition": edition, "job": job}
    if request.htmx:
        waiting = job and job.is_open
        return render(request, "core/analyses/job.html", context) if waiting else HttpResponseClientRefresh()
    chosen = chosen or edition.runs.first()
    context |= {"run": chosen, "gaps": analyses.gaps(edition)} | kind.page_context(edition, chosen)
    context |= kind.reader_context(request.user, edition)
    return page(request, f"{kind.templates}/page.html", analysis.title, _crumbs(kind), **context)


@require_GET
def versions(request: Request, kind: AnalysisKind, pk: int) -> HttpResponse:
    analysis = _find(request, kind, pk)
    runs = Prefetch("runs", Run.objects.defer("result"))
    rows = paged(request, analysis.editions.defer("document").prefetch_related(runs))
    context = _frame(request, analysis) | {"rows": rows}
    return page(request, "core/analyses/versions.html", analysis.title, _crumbs(kind), **context)


def _sent(request: Request) -> dict[str, Any]:
    """What the editor's script posted."""
    form = EditorForm(request.POST)
    if form.is_valid():
        return form.cleaned_data
    raise Refused(str(_("The page sent something unexpected. Nothing was saved.")))


@require_form
def edit(request: Request, kind: AnalysisKind, pk: int) -> HttpResponse:
    """Saving answers the page's script, so that a refusal leaves all that was typed on the screen."""
    analysis = _find(request, kind, pk, Role.ASSESSOR)
    if request.method == "GET":
        try:
            records.require_live(analysis)
        except Refused as refusal:
            return _tell(request, refusal, analysis)
        edition = analysis.current
        context = _frame(request, analysis) | {"edition": edition} | kind.editor_context(edition)
        context |= kind.reader_context(request.user, edition)
        return page(request, f"{kind.templates}/editor.html", analysis.title, _crumbs(kind), **context)
    try:
        values = _sent(request)
        version = values.pop("version")
        analysis = analyses.update(request.user, analysis, values, version)
    except Conflict as conflict:
        analysis.refresh_from_db()
        return JsonResponse({"conflict": conflict.message, "version": analysis.version}, status=409)
    except Refused as refusal:
        return JsonResponse({"error": refusal.as_json()}, status=400)
    saved = _("Saved as version %(number)s.") % {"number": analysis.edition}
    return JsonResponse({"version": analysis.version, "message": saved})


@require_POST
def preview(request: Request, kind: AnalysisKind, pk: int) -> HttpResponse:
    _find(request, kind, pk, Role.ASSESSOR)
    try:
        return JsonResponse(kind.preview(analyses.tidy(kind, _sent(request)["document"])))
    except Refused as refusal:
        return JsonResponse({"error": refusal.as_json()}, status=400)


def _back(edition: Edition) -> Any:
    return edition.analysis if edition.is_current else edition


@require_POST
def calculate(request: Request, kind: AnalysisKind, pk: int, number: int) -> HttpResponse:
    edition = _edition(_find(request, kind, pk, Role.ASSESSOR), number)
    try:
        analyses.calculate(request.user, edition)
    except Refused as refusal:
        return _tell(request, refusal, _back(edition))
    return redirect(_back(edition))


@require_POST
def stop(request: Request, kind: AnalysisKind, pk: int, number: int) -> HttpResponse:
    edition = _edition(_find(request, kind, pk, Role.ASSESSOR), number)
    if job := analyses.last_job(request.user, edition):
        jobs.cancel(job)
    return redirect(_back(edition))


@require_POST
def restore(request: Request, kind: AnalysisKind, pk: int, number: int) -> HttpResponse:
    edition = _edition(_find(request, kind, pk, Role.ASSESSOR), number)
    version = whole(request.POST.get("version")) or 0
    done = _("The current version is now the same as version %(number)s.") % {"number": number}
    return base.act(
        request, lambda: analyses.restore_edition(request.user, edition, version), done, edition.analysis
    )


@require_GET
def export(request: Request, kind: AnalysisKind, pk: int, number: int) -> HttpResponseBase:
    edition = _edition(_find(request, kind, pk), number)
    try:
        name, content = analyses.export_file(edition)
    except Refused as refusal:
        return _tell(request, refusal, _back(edition))
    return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)


@require_POST
def report(request: Request, kind: AnalysisKind, pk: int, run: int) -> HttpResponse:
    return redirect(analyses.order_report(request.user, _run(_find(request, kind, pk), run)))


_ROUTES: list[tuple[str, Any, str]] = [
    ("", library, "list"),
    ("new/", add, "add"),
    ("import/", upload, "import"),
    ("<int:pk>/", show, "page"),
    ("<int:pk>/copy/", add, "copy"),
    ("<int:pk>/details/", details, "details"),
    ("<int:pk>/edit/", edit, "edit"),
    ("<int:pk>/preview/", preview, "preview"),
    ("<int:pk>/versions/", versions, "versions"),
    ("<int:pk>/versions/<int:number>/", show, "version"),
    ("<int:pk>/versions/<int:number>/calculate/", calculate, "calculate"),
    ("<int:pk>/versions/<int:number>/stop/", stop, "stop"),
    ("<int:pk>/versions/<int:number>/restore/", restore, "restore"),
    ("<int:pk>/versions/<int:number>/export/", export, "export"),
    ("<int:pk>/runs/<int:run>/", show, "run"),
    ("<int:pk>/runs/<int:run>/report/", report, "report"),
]


def routes(kind: AnalysisKind) -> list[URLPattern]:
    """The routes of one kind, named `<kind.key>_list`, `<kind.key>_page` and so on."""
    return [
        path(f"{kind.prefix}/{route}", view, {"kind": kind}, name=f"{kind.key}_{name}")
        for route, view, name in _ROUTES
        if kind.file_format or name not in ("import", "export")
    ]
