from uuid import UUID

from django.http import FileResponse, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.models import Job
from core.services import jobs
from core.views.base import Request, crumb, download, find, page, paged


@require_GET
def job_list(request: Request) -> HttpResponse:
    rows = Job.objects.for_user(request.user).defer("params", "result")
    return page(request, "core/jobs/list.html", _("Reports and jobs"), rows=paged(request, rows))


@require_GET
def job_page(request: Request, pk: UUID) -> HttpResponse:
    job = find(request, Job.objects, pk)
    if request.htmx:
        return render(request, "core/jobs/status.html", {"job": job})
    return page(request, "core/jobs/detail.html", job.title, [crumb(_("Reports and jobs"), "jobs")], job=job)


@require_GET
def job_download(request: Request, pk: UUID) -> FileResponse:
    job = find(request, Job.objects, pk)
    return download(job.file, job.file_name)


@require_POST
def job_cancel(request: Request, pk: UUID) -> HttpResponse:
    job = find(request, Job.objects, pk)
    jobs.cancel(job)
    return redirect(job)
