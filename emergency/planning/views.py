"""The pages that a ledger does not give: a plan's revisions, the review of the list, and the periods."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.forms.base import FileForm, submitted
from core.models import RecordFile, Role, State
from core.numbers import whole
from core.services import records
from core.views.approval import compare_page, revision_of, take_step
from core.views.base import (
    Crumbs,
    Request,
    act,
    chosen_organisation,
    crumb,
    find,
    form_page,
    link,
    page,
    require_form,
    require_somewhere,
)
from emergency.planning import documents, emergencies, periods, plans
from emergency.planning.forms import ReviewForm, SettingsForm
from emergency.planning.ledgers.tabs import PLANS
from emergency.planning.models import Plan, PlanRevision, settings_of


def _crumbs(*within: Plan) -> Crumbs:
    return [crumb(_("Response plans"), "plan_list"), *map(link, within)]


def _content(revision: PlanRevision) -> dict[str, object]:
    return {
        "record": revision.plan,
        "revision": revision,
        "stages": documents.stages(revision),
        "calls": documents.dialled(revision.notify),
    }


@require_GET
def plan_page(request: Request, pk: int) -> HttpResponse:
    plan, user = find(request, Plan.objects, pk), request.user
    revision = revision_of(request, plan)
    live = revision.is_latest and not plan.archived_at
    may_edit = live and user.can(Role.ASSESSOR, plan.owner)
    seen, stale = revision.emergencies.for_user(user), documents.stale_emergencies(revision)
    # A refusal to send the draft lists its gaps itself.
    refused = any(one.level == messages.ERROR for one in messages.get_messages(request))
    links = {one.name: one.get_absolute_url() for one in seen}
    return page(
        request,
        "emergency/planning/plan.html",
        revision.name,
        _crumbs(),
        covered=[(name, links.get(name)) for name in revision.facts["emergencies"]],
        out_of_date=stale and documents.OUT_OF_DATE,
        stale=[one for one in seen if one.address in stale],
        revisions=plan.revisions.order_by("-number"),
        gaps=plans.gaps(revision) if revision.state == State.DRAFT and not refused else [],
        may_edit=may_edit,
        may_change=may_edit and revision.state != State.IN_REVIEW,
        may_approve=live and user.can(Role.APPROVER, plan.owner),
        **_content(revision),
    )


@require_GET
def sheet(request: Request, pk: int) -> HttpResponse:
    """Of the revision in force, unless another is asked for or there is none."""
    plan = find(request, Plan.objects, pk)
    revision = ("revision" not in request.GET and plan.in_force) or revision_of(request, plan)
    context = {"warnings": documents.warnings(revision), "head": documents.head(revision)} | _content(
        revision
    )
    return page(request, "emergency/planning/sheet.html", revision.name, _crumbs(plan), **context)


@require_GET
def compare(request: Request, pk: int) -> HttpResponse:
    plan = find(request, Plan.objects, pk)
    return compare_page(request, plan, plans.compare, _crumbs(plan))


@require_POST
def move(request: Request, pk: int, step: str) -> HttpResponse:
    return take_step(request, Plan.objects, pk, step, plans.move)


@require_POST
def workbook(request: Request, pk: int) -> HttpResponse:
    revision = revision_of(request, find(request, Plan.objects, pk))
    return redirect(documents.order_workbook(request.user, revision))


@require_form
def attach(request: Request, pk: int) -> HttpResponse:
    plan = find(request, Plan.objects, pk, Role.ASSESSOR)
    form = FileForm(*submitted(request))

    def save() -> Plan:
        plans.attach(request.user, plan, form.cleaned_data["file"])
        return plan

    intro = _("The file becomes part of the draft. An approved revision keeps the files that it had.")
    return form_page(request, form, save, _("Attach a file"), _crumbs(plan), intro=intro)


@require_POST
def detach(request: Request, pk: int, file: int) -> HttpResponse:
    plan = find(request, Plan.objects, pk, Role.ASSESSOR)
    found, version = (
        get_object_or_404(RecordFile.objects.of(plan), pk=file),
        whole(request.POST.get("version")),
    )
    return act(request, lambda: plans.detach(request.user, plan, found, version), _("Saved."), plan)


@require_form
def review(request: Request) -> HttpResponse:
    require_somewhere(request, Role.ASSESSOR)
    form = ReviewForm(request)

    def save() -> str:
        count = emergencies.review(request.user, **form.cleaned_data)
        messages.success(
            request, _("The review is recorded. Emergencies reviewed: %(count)s.") % {"count": count}
        )
        return f"{reverse('emergency_list')}?unit={form.cleaned_data['unit'].pk}"

    intro = _(
        "This confirms the whole list of the unit and of the units inside it, so make any changes first. "
        "The next review is due six months later."
    )
    crumbs = [crumb(_("List of potential emergencies"), "emergency_list")]
    return form_page(request, form, save, _("Record a review of the list"), crumbs, intro=intro)


@require_form
def settings_page(request: Request) -> HttpResponse:
    chosen = chosen_organisation(request)
    organisation = chosen["organisation"]
    current = settings_of(organisation)
    if request.method == "POST":
        records.require(request.user, current.write_role, organisation)
    form = SettingsForm(request, current)
    may_edit = request.user.can(current.write_role, organisation)
    for field in form.fields.values():
        field.disabled = not may_edit

    def save() -> object:
        saved = periods.update(request.user, organisation, form.values, form.version)
        messages.success(request, _("Saved."))
        return saved

    context = chosen | {"tabs": PLANS, "record": current, "may_edit": may_edit}
    return form_page(request, form, save, str(current), (), "emergency/planning/settings.html", **context)
