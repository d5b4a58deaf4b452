"""Listing, reading, creating, copying and printing cards."""

from django.contrib import messages
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.errors import Refused
from core.models import Role, Unit, User
from core.services import units
from core.text import fold
from core.views.approval import compare_page, revision_of
from core.views.base import (
    Crumbs,
    Request,
    crumb,
    find,
    form_page,
    link,
    page,
    paged,
    report,
    require_form,
    require_somewhere,
)
from hazards import snapshots
from hazards.filters import CardFilter
from hazards.forms.cards import CopyForm, NewCardForm
from hazards.models import Card
from hazards.reports import cards as card_reports
from hazards.services import cards, rules


def card_crumbs(*cards: Card) -> Crumbs:
    return [crumb(_("Hazard cards"), "cards"), *map(link, cards)]


@require_GET
def card_list(request: Request) -> HttpResponse:
    found = CardFilter(request.GET, user=request.user)
    return page(
        request,
        "hazards/cards/list.html",
        _("Hazard cards"),
        form=found.form,
        rows=paged(request, found.rows.with_latest()),
        may_approve=request.user.can_somewhere(Role.APPROVER),
    )


@require_GET
def card_page(request: Request, pk: int) -> HttpResponse:
    card = find(request, Card.objects, pk)
    revision = revision_of(request, card)
    live = revision.is_latest and not card.archived_at
    return page(
        request,
        "hazards/cards/card.html",
        str(card),
        card_crumbs(),
        card=card,
        revision=revision,
        facts=revision.facts,
        scheme=revision.method_version.scheme,
        entries=revision.entries.all(),
        uncovered=set(revision.entries.uncovered().values_list("pk", flat=True)) if live else (),
        understated=rules.understated(card).items() if live else (),
        revisions=card.revisions.order_by("-number"),
        may_edit=request.user.can(Role.ASSESSOR, card.owner) and not card.archived_at,
        may_approve=request.user.can(Role.APPROVER, card.owner) and live,
    )


@require_GET
def compare(request: Request, pk: int) -> HttpResponse:
    card = find(request, Card.objects, pk)
    return compare_page(request, card, snapshots.compare, card_crumbs(card))


@require_form
def card_add(request: Request) -> HttpResponse:
    require_somewhere(request, Role.ASSESSOR)
    form = NewCardForm(request)

    @transaction.atomic
    def save() -> str:
        unit, name, method = (form.cleaned_data[key] for key in ("unit", "name", "method"))
        if shop := form.cleaned_data.get("new_unit"):
            unit = _unit_inside(request.user, unit, shop)
        card = cards.start(request.user, unit, name, method)
        if card.workplace.cards.live().count() > 1:
            messages.warning(
                request, _("This workplace has another card. The register counts the hazards of both.")
            )
        return reverse("card_edit", args=[card.pk])

    return form_page(request, form, save, _("New card"), card_crumbs(), submit=_("Create and fill in"))


def _unit_inside(user: User, parent: Unit, name: str) -> Unit:
    known = (unit for unit in parent.children.live() if fold(unit.name) == fold(name))
    try:
        return next(known, None) or units.create(user, {"name": name, "parent": parent})
    except (Refused, PermissionDenied) as refusal:
        raise Refused(str(refusal), "new_unit") from None


@require_form
def card_copy(request: Request, pk: int) -> HttpResponse:
    card = find(request, Card.objects, pk)
    require_somewhere(request, Role.ASSESSOR)
    form = CopyForm(request, card)

    def save() -> Card | str:
        made = cards.copy(request.user, card, **form.cleaned_data)
        messages.success(request, _("Copies made: %(count)s. Each is a draft.") % {"count": len(made)})
        return made[0] if len(made) == 1 else "cards"

    intro = _("Each copy is a draft with every field of this card.")
    title, template = _("Copy the card"), "hazards/cards/copy.html"
    return form_page(request, form, save, title, card_crumbs(card), template, intro=intro, submit=_("Copy"))


@require_POST
def card_report(request: Request, pk: int) -> HttpResponse:
    return redirect(
        card_reports.start_card(request.user, revision_of(request, find(request, Card.objects, pk)))
    )


@require_POST
def cards_report(request: Request) -> HttpResponse:
    found = CardFilter(request.GET, user=request.user)
    return report(request, found, card_reports.write_cards, _("Hazard cards"), "cards")
