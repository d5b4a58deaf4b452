"""Approval, the yearly review and acknowledgements."""

from datetime import date
from typing import Any

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db.models import Prefetch
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from core import clock
from core.errors import Refused
from core.forms.base import submitted
from core.models import Action, Role, State, User
from core.numbers import whole
from core.services.approval import MOVES
from core.views.approval import action_of, take_step
from core.views.base import Request, find, form_page, page, require_form, require_somewhere
from hazards.calc.review import years_from
from hazards.forms.cards import AcknowledgementForm
from hazards.models import Card, Injury, Measure
from hazards.services import rules, workflow
from hazards.views.cards import card_crumbs


@require_POST
def move(request: Request, pk: int, step: str) -> HttpResponse:
    return take_step(
        request, Card.objects, pk, step, _at_once if "at_once" in request.POST else workflow.move
    )


def _at_once(user: User, card: Card, version: int, action: Action, comment: str) -> Card:
    """An approver need not send a draft to themselves first."""
    return workflow.advance(user, card, version, action)


@require_POST
def move_many(request: Request, step: str) -> HttpResponse:
    """The ticked cards, each given as "id:version". One that is refused does not stop the rest."""
    action = action_of(step)
    require_somewhere(request, MOVES[action].role)
    seen = {
        whole(pk): whole(version)
        for pk, _colon, version in (t.partition(":") for t in request.POST.getlist("card"))
    }
    moved = 0
    for card in Card.objects.for_user(request.user).filter(pk__in=[pk for pk in seen if pk]):
        try:
            workflow.advance(request.user, card, seen[card.pk] or 0, action)
            moved += 1
        except (Refused, PermissionDenied) as refusal:
            messages.error(request, f"{card}: {refusal}")
    if moved:
        messages.success(request, f"{action.label}: {moved}")
    elif not seen:
        messages.warning(request, _("Tick the cards first."))
    return redirect(f"{reverse('cards')}?{request.GET.urlencode()}")


@require_form
def review(request: Request, pk: int) -> HttpResponse:
    card = find(request, Card.objects, pk, Role.ASSESSOR)
    if not card.in_force or card.latest.state == State.IN_REVIEW or card.archived_at:
        return redirect(card)
    ticked = {
        name: {whole(text) or 0 for text in request.POST.getlist(name)}
        for name in (*rules.FACTORS, "remove", "raise")
    }
    if request.method == "POST":
        lower = {factor: ticked[factor] for factor in rules.FACTORS}
        try:
            version = whole(request.POST.get("version")) or 0
            workflow.review(request.user, card, version, lower, ticked["remove"], ticked["raise"])
        except Refused as refusal:
            for fault in refusal.faults:
                messages.error(request, fault.message)
        else:
            messages.success(
                request, _("The next revision is a draft. Edit it if need be, then send it for approval.")
            )
            return redirect(card) if rules.apply_to(card) else redirect("card_edit", card.pk)
    since = years_from(clock.today(), -3)
    return page(
        request,
        "hazards/cards/review.html",
        _("Yearly review"),
        card_crumbs(card),
        card=card,
        bound=rules.apply_to(card),
        scheme=card.in_force.method_version.scheme,
        rows=_review_rows(card, ticked) if rules.apply_to(card) else _evidence(request.user, card, since),
        unassigned=card.workplace.injuries.live().filter(hazard=None, registered=True, on__gte=since),
    )


def _evidence(user: User, card: Card, since: date) -> Any:
    """Where no rules bind the review, the officer judges each hazard by its measures and injuries."""
    measures = Measure.objects.for_user(user).live().order_by("due_on")
    injuries = Injury.objects.for_user(user).live().filter(on__gte=since)
    entries: Any = card.latest.entries
    return entries.prefetch_related(
        Prefetch("identity__planned", measures), Prefetch("identity__injuries", injuries)
    )


def _review_rows(card: Card, ticked: dict[str, set[int]]) -> list[dict[str, Any]]:
    drafted = {entry.identity_id: entry for entry in card.latest.entries.all()}
    higher = {entry.identity_id: values for entry, values in rules.understated(card).items()}
    return [
        {
            "standing": standing,
            "higher": higher.get(hazard),
            "raise": hazard in ticked["raise"],
            "draft": drafted.get(hazard),
            "remove": hazard in ticked["remove"],
            "factors": [
                {
                    "key": key,
                    "value": standing.entry.ratings[key],
                    "drafted": drafted[hazard].ratings.get(key) if hazard in drafted else None,
                    "verdict": verdict,
                    "ticked": hazard in ticked[key],
                }
                for key, verdict in standing.lowering.items()
            ],
        }
        for hazard, standing in rules.standings(card).items()
    ]


@require_form
def acknowledge(request: Request, pk: int) -> HttpResponse:
    card = find(request, Card.objects, pk, Role.ASSESSOR)
    workplace = card.workplace
    form = AcknowledgementForm(*submitted(request), initial={"position": workplace.job_title})

    def save() -> Any:
        return workflow.acknowledge(request.user, card, form.people, form.cleaned_data["on"])[0]

    return form_page(request, form, save, _("Record acknowledgement"), card_crumbs(card))
