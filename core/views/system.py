"""The health check and the error pages."""

import sys

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.db import InterfaceError, OperationalError
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from core import health, storage


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> HttpResponse:
    """200 while pages can be served; with `?strict`, only while nothing at all is wrong."""
    report = health.examine()
    health.log_changes(report)
    status = "ok" if report.serves_pages else "failing"
    if status == "ok" and report.problems and "strict" in request.GET:
        status = "degraded"
    told = {"status": status, "version": settings.VERSION, "healthy": not report.problems}
    return JsonResponse(
        told | report.checks | {"problems": report.problems}, status=200 if status == "ok" else 503
    )


def server_error(request: HttpRequest) -> HttpResponse:
    """Drawn without the request, whose user and menu need a database that may be the trouble."""
    error = sys.exception()
    if storage.is_full(error):
        status, text = 507, storage.no_space()
    elif isinstance(error, OperationalError | InterfaceError):
        status, text = 503, _("The database is busy or does not answer. Try again in a minute.")
    else:
        status = 500
        text = _(
            "Something went wrong on the server. The cause is in its log; please tell your administrator."
        )
    if request.path.startswith("/api/") or request.headers.get("Sec-Fetch-Dest") == "empty":
        # The editors fetch JSON, and the card's editor reads `faults`.
        fault = {"field": "", "message": text}
        return JsonResponse({"error": fault, "faults": [fault]}, status=status)
    context = {"title": _("Error"), "text": text, "LANGUAGE_CODE": get_language()}
    return HttpResponse(render_to_string("500.html", context), status=status)


def _error(request: HttpRequest, status: int, title: str, text: str) -> HttpResponse:
    if request.path.startswith("/api/"):
        return JsonResponse({"error": {"field": "", "message": text}}, status=status)
    return render(request, "core/error.html", {"title": title, "text": text}, status=status)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _error(request, 403, _("Not allowed"), str(exception) or _("Your role does not allow this."))


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    text = _("The form has expired, and nothing was saved. Go back, copy what you typed and reload the page.")
    return _error(request, 403, _("Not saved"), text)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _error(request, 404, _("Not found"), _("There is no such page, or you have no access to it."))
