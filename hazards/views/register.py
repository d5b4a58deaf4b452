"""The register, the matrix, one hazard's page and the dashboard."""

from typing import Any
from urllib.parse import urlencode

from django.http import HttpResponse, QueryDict
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core import due
from core.models import Role
from core.numbers import tidy, whole
from core.views.base import Request, act, crumb, find, link, page, report
from hazards import charts
from hazards.models import Entry, Hazard
from hazards.register_filter import RegisterFilter
from hazards.reports.cards import write_matrix, write_register
from hazards.services import injuries, measures, overview
from hazards.services.selection import Selection


def _linker(query: QueryDict, **fixed: Any) -> charts.Link:
    path, given = reverse("register"), query.dict() | fixed | {"page": "", "show": ""}

    def register_url(**more: Any) -> str:
        merged = {name: value for name, value in (given | more).items() if value != ""}
        return f"{path}?{urlencode({n: tidy(v) if isinstance(v, float) else v for n, v in merged.items()})}"

    return register_url


def _filter_context(request: Request, found: RegisterFilter) -> dict[str, Any]:
    without = _linker(request.GET)
    hidden = [(words, without(**{name: ""})) for name, words in found.applied() if found.form[name].is_hidden]
    tags = [(words, request.path + url[url.index("?") :]) for words, url in hidden]
    return {
        "form": found.page_form(),
        "tags": tags,
        "shown_state": found.shown_state(),
        "on": found.value("on"),
    }


def _rankings(rows: Selection, url: charts.Link, limit: int) -> dict[str, Any]:
    return {
        "levels": overview.WORST_FIRST,
        "worst_units": charts.ranking_rows(overview.worst_units(rows, limit), url),
        "worst_hazards": charts.ranking_rows(overview.worst_hazards(rows, limit), url),
    }


@require_GET
def register(request: Request) -> HttpResponse:
    found = RegisterFilter(request.GET, user=request.user)
    rows = found.pager(50).get_page(request.GET.get("page") or 1)
    entries = [(entry, entry.withdrawn_by(found.value("on"))) for entry in rows]
    context = _filter_context(request, found)
    return page(request, "hazards/register.html", _("Hazard register"), rows=rows, entries=entries, **context)


@require_GET
def matrix(request: Request) -> HttpResponse:
    found = RegisterFilter(request.GET, user=request.user)
    rows = found.selection()
    context = _filter_context(request, found) | _rankings(rows, _linker(request.GET), 15)
    if matrices := overview.matrices(rows):
        shown = next((m for m in matrices if m.version.pk == whole(request.GET.get("show"))), matrices[0])
        scheme, version = shown.version.scheme, shown.version.pk
        context |= {
            "matrices": matrices,
            "shown": shown,
            "several": len({m.version.method.organisation_id for m in matrices}) > 1,
            "scheme": scheme,
            "now": charts.matrix(scheme, shown.now, _linker(request.GET, method_version=version, after="")),
            "after": charts.matrix(
                scheme, shown.after, _linker(request.GET, method_version=version, after=1)
            ),
        }
    return page(request, "hazards/matrix.html", _("Risk matrix"), **context)


@require_POST
def register_report(request: Request) -> HttpResponse:
    found = RegisterFilter(request.GET, user=request.user)
    return report(request, found, write_register, _("Hazard register"), "register")


@require_POST
def matrix_report(request: Request) -> HttpResponse:
    return report(
        request, RegisterFilter(request.GET, user=request.user), write_matrix, _("Risk matrix"), "matrix"
    )


@require_GET
def dashboard(request: Request) -> HttpResponse:
    query = QueryDict(mutable=True)
    query["unit"] = request.GET.get("unit", "")
    found, url = RegisterFilter(query, user=request.user), _linker(query)
    rows, trend = found.selection(), overview.trend(found.revisions)
    counts = overview.level_counts(rows)
    lists = due.lists(request.user, query["unit"], used=found)
    return page(
        request,
        "hazards/dashboard.html",
        _("Dashboard"),
        unit_field=found.form["unit"],
        total=sum(counts.values()),
        tiles=[(level, count, url(level=level.key)) for level, count in counts.items()],
        trend=charts.trend(trend, url) if any(any(month.values()) for month in trend.values()) else None,
        due=lists,
        groups=due.grouped(lists),
        **_rankings(rows, url, 5),
    )


@require_GET
def hazard_page(request: Request, pk: int) -> HttpResponse:
    hazard = find(request, Hazard.objects, pk)
    past = list(hazard.entries.for_rows().order_by("-revision__number"))
    entry = next((entry for entry in past if entry.revision.is_latest), None)
    return page(
        request,
        "hazards/hazard.html",
        hazard.name,
        [crumb(_("Hazard cards"), "cards"), link(hazard.card)],
        hazard=hazard,
        entry=entry,
        past=past,
        injuries=hazard.injuries.live(),
        supported=injuries.supported(hazard),
        measures=hazard.planned.all(),
        uncovered=entry and Entry.objects.filter(pk=entry.pk).uncovered().exists(),
        may_edit=request.user.can(Role.ASSESSOR, hazard.owner) and not hazard.card.archived_at,
    )


@require_POST
def confirm_forecast(request: Request, pk: int) -> HttpResponse:
    hazard = find(request, Hazard.objects, pk, Role.ASSESSOR)
    return act(
        request, lambda: measures.confirm_forecast(request.user, hazard), _("Forecast confirmed"), hazard
    )
