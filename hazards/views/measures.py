"""The risk management plan."""

from django.contrib import messages
from django.db.models import Case, Count, Sum, When
from django.http import FileResponse, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.forms.base import submitted
from core.models import Role
from core.views.base import (
    Crumbs,
    Request,
    crumb,
    download,
    find,
    form_page,
    link,
    page,
    paged,
    record_page,
    report,
    require_form,
)
from hazards.filters import MeasureFilter
from hazards.forms.records import CompletionForm, EvidenceForm, MeasureForm, picked_hazards
from hazards.models import Entry, Hazard, Measure
from hazards.register_filter import RegisterFilter
from hazards.reports.plan import write_plan
from hazards.services import measures, origins

MOST_FOUND = 20


def _crumbs(*records: Measure) -> Crumbs:
    return [crumb(_("Risk management plan"), "measures"), *map(link, records)]


@require_GET
def measure_list(request: Request) -> HttpResponse:
    found = MeasureFilter(request.GET, user=request.user)
    closed = Case(When(status__in=Measure.OPEN, then=0), default=1)
    rows = paged(request, found.rows.select_related("unit").order_by(closed, "due_on", "pk"))
    seen = Hazard.objects.for_user(request.user).filter(planned__in=[measure.pk for measure in rows])
    served = dict(seen.order_by().values_list("planned").annotate(Count("pk")))
    for measure in rows:
        measure.served = served.get(measure.pk, 0)
    risks = RegisterFilter({"uncovered": "1", "unit": request.GET.get("unit", "")}, user=request.user)
    return page(
        request,
        "hazards/measures/list.html",
        _("Risk management plan"),
        form=found.form,
        rows=rows,
        cost=found.rows.exclude(status=Measure.Status.CANCELLED).aggregate(total=Sum("cost"))["total"],
        uncovered=len(risks.selection(())),
    )


@require_GET
def measure_page(request: Request, pk: int) -> HttpResponse:
    measure = find(request, Measure.objects, pk)
    entries = Entry.objects.for_user(request.user).latest_only().filter(identity__planned=measure)
    return page(
        request,
        "hazards/measures/measure.html",
        measure.title,
        _crumbs(),
        measure=measure,
        entries=entries.for_rows(),
        sources=origins.of_measure(request.user, measure),
        may_edit=request.user.can(Role.ASSESSOR, measure.unit) and not measure.archived_at,
    )


@require_form
def measure_edit(request: Request, pk: int | None = None) -> HttpResponse:
    template = "hazards/measures/form.html"
    return record_page(request, MeasureForm, pk, _("New measure"), _crumbs(), measures, template=template)


@require_GET
def hazard_search(request: Request) -> HttpResponse:
    """The ticked hazards, followed by those that match the words."""
    picked = picked_hazards(request.user, request.GET.getlist("hazards"))
    words = request.GET.get("find", "")[:200]
    entries = Entry.objects.for_user(request.user, Role.ASSESSOR).latest_only().matching(words)
    best = entries.exclude(identity__in=picked).order_by("-level", "pk")[:MOST_FOUND]
    found = Entry.objects.filter(pk__in=best.values("pk")).order_by("-level", "pk").for_rows()
    return render(request, "hazards/measures/picker.html", {"picked": picked, "found": found})


@require_form
def complete(request: Request, pk: int) -> HttpResponse:
    measure = find(request, Measure.objects, pk, Role.ASSESSOR)
    form = CompletionForm(request, measure)

    def save() -> Measure:
        done = measures.complete(request.user, measure, form.version, **form.values)
        messages.success(request, _("The measure is done. Its hazards can now be rated again."))
        return done

    return form_page(request, form, save, _("Mark as done"), _crumbs(measure))


@require_form
def attach(request: Request, pk: int) -> HttpResponse:
    measure = find(request, Measure.objects, pk, Role.ASSESSOR)
    form = EvidenceForm(*submitted(request))
    return form_page(
        request,
        form,
        lambda: measures.attach(request.user, measure, form.cleaned_data["file"]).measure,
        _("Attach a file"),
        _crumbs(measure),
    )


@require_GET
def evidence(request: Request, pk: int, file: int) -> FileResponse:
    found = get_object_or_404(find(request, Measure.objects, pk).evidence, pk=file)
    return download(found.file, found.name)


@require_POST
def measure_report(request: Request) -> HttpResponse:
    found = MeasureFilter(request.GET, user=request.user)
    return report(request, found, write_plan, _("Risk management plan"), "measures")
