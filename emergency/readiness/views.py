from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core import calendar
from core.errors import Refused
from core.forms.base import submitted
from core.ledgers.views import crumbs
from core.models import Role
from core.services import reports
from core.views.base import (
    Request,
    find,
    form_page,
    link,
    page,
    paged,
    report,
    require_form,
    require_somewhere,
)
from emergency.planning.models.settings import WITH_SETTINGS
from emergency.readiness import board, drills, equipment, schedule
from emergency.readiness.filters import BoardFilter, EquipmentFilter, ScheduleFilter
from emergency.readiness.forms import InspectionForm, ReasonForm, ResultForm
from emergency.readiness.ledgers import DRILLS, EQUIPMENT
from emergency.readiness.models import Drill, Equipment


@require_GET
def board_page(request: Request) -> HttpResponse:
    found = BoardFilter(request.GET, user=request.user)
    rows = board.judged(request.user, found.rows)
    unlinked = EquipmentFilter({"unit": request.GET.get("unit", ""), "unlinked": "1"}, user=request.user)
    return page(
        request,
        "emergency/readiness/board.html",
        board.title(),
        subtitle=reports.subtitle(found),
        unit_field=found.form["unit"],
        rows=paged(request, sorted(rows, key=lambda row: row.ready)),
        narrowed=found.value("unscheduled") and found.form["unscheduled"].label,
        unlinked=unlinked.rows.count(),
        headings=board.headings(),
        papers=board.papers(found.value("unit")),
        verdict=board.verdict(rows),
        all_ready=all(row.ready for row in rows),
    )


@require_POST
def board_report(request: Request) -> HttpResponse:
    found = BoardFilter(request.GET, user=request.user)
    return report(request, found, board.write, board.title(), reverse("readiness"))


@require_GET
def calendar_file(request: Request) -> HttpResponse:
    try:
        return calendar.download(request.user, request.GET.get("unit", ""))
    except Refused as refusal:
        messages.error(request, refusal.message)
        return redirect("/")


@require_GET
def schedule_page(request: Request) -> HttpResponse:
    found = ScheduleFilter(request.GET, user=request.user)
    lines, year = schedule.lines(found), found.chosen_year
    return page(
        request,
        "emergency/readiness/schedule.html",
        schedule.title(year),
        subtitle=reports.subtitle(found),
        form=found.form,
        year=year,
        lines=lines,
        months=schedule.month_names(),
        summary=schedule.summary(lines),
    )


@require_POST
def schedule_report(request: Request) -> HttpResponse:
    found = ScheduleFilter(request.GET, user=request.user)
    return report(
        request, found, schedule.write, schedule.title(found.chosen_year), reverse("drill_schedule")
    )


@require_form
def drill_result(request: Request, pk: int) -> HttpResponse:
    drill = find(request, Drill.objects, pk, Drill.write_role)
    form = ResultForm(request, drill)

    def save() -> Drill:
        saved = drills.update(request.user, drill, form.values, form.version)
        messages.success(request, _("Saved."))
        return saved

    return form_page(
        request, form, save, _("Result of the drill"), [*crumbs(DRILLS), link(drill)], guard=True
    )


@require_form
def inspect(request: Request, pk: int | None = None) -> HttpResponse:
    """One item, or any of those that the list's filter picks."""
    require_somewhere(request, Equipment.write_role)
    one = None if pk is None else find(request, Equipment.objects, pk, Equipment.write_role)
    found = EquipmentFilter(request.GET, user=request.user)
    offered = found.rows.for_user(request.user, Role.ASSESSOR).live().select_related(WITH_SETTINGS)
    items = [one] if one else list(offered[: equipment.MOST_AT_ONCE + 1])
    form = InspectionForm(request)
    found.form.fields.pop("archived")

    def save() -> Any:
        made = equipment.inspect(request.user, **form.cleaned_data)
        messages.success(request, _("Inspections recorded: %(count)s.") % {"count": len(made)})
        return one or EQUIPMENT.url("list")

    return form_page(
        request,
        form,
        save,
        _("Record an inspection"),
        [*crumbs(EQUIPMENT), *([link(one)] if one else [])],
        "emergency/readiness/inspect.html",
        filter=None if one else found.form,
        items=items[: equipment.MOST_AT_ONCE],
        is_cut=len(items) > equipment.MOST_AT_ONCE,
        ticked=[
            item.pk for item in items if len(items) == 1 or str(item.pk) in request.POST.getlist("items")
        ],
    )


@require_form
def withdraw(request: Request, pk: int, inspection: int) -> HttpResponse:
    item = find(request, Equipment.objects, pk, Equipment.write_role)
    entry = get_object_or_404(item.inspections, pk=inspection)
    form = ReasonForm(*submitted(request))
    intro = _("The entry stays in sight, and the dates are worked out again without it.")
    return form_page(
        request,
        form,
        lambda: equipment.withdraw(request.user, entry, form.cleaned_data["reason"]),
        _("Strike out the inspection"),
        [*crumbs(EQUIPMENT), link(item)],
        intro=f"{entry}. {intro}",
        submit=_("Strike out"),
    )
