"""The card editor: the grid's page, its saving, its live rating and its suggestions."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET, require_POST

from core.errors import Conflict, Refused, RefusedMany
from core.formatting import number, shown
from core.models import Role, State
from core.numbers import whole
from core.views.base import Request, find, page, require_form
from hazards.calc.rating import Rating, filled, read_factor
from hazards.calc.scheme import Scheme
from hazards.excel.records import MAX_ENTRIES
from hazards.forms.cards import EditorForm, GridForm
from hazards.models import Card, Entry, MethodVersion, Revision
from hazards.services import cards, catalogue, content, methods
from hazards.views.cards import card_crumbs
from hazards.wording import QUANTITY_LABELS, class_words, symbol


@require_form
def editor(request: Request, pk: int) -> HttpResponse:
    card = find(request, Card.objects, pk, Role.ASSESSOR)
    if request.method == "POST":
        return _save(request, card)
    latest = card.latest
    if latest.state == State.IN_REVIEW or card.archived_at:
        return redirect(card)
    offered = {version.pk: version for version in (latest.method_version, *methods.current(card.owner.root))}
    version = offered.get(whole(request.GET.get("method")) or 0, latest.method_version)
    same_method = version.method_id == latest.method_version.method_id
    return page(
        request,
        "hazards/cards/editor.html",
        _("Editing"),
        card_crumbs(card),
        card=card,
        form=EditorForm(
            request, initial=latest.head | {"version": card.version, "method_version": version.pk}
        ),
        method=version,
        offered=offered.values(),
        members=[*latest.commission, {}],
        may_correct=request.user.can(Role.APPROVER, card.owner),
        grid={
            "columns": _columns(version),
            "rows": [_typed(entry, same_method) for entry in latest.entries.all()],
            "limit": MAX_ENTRIES,
        },
    )


def _typed(entry: Entry, with_ratings: bool) -> dict[str, Any]:
    row = entry.row
    # Shown blank, a factor that the forecast leaves alone goes on following the rating now.
    changed = {key: value for key, value in entry.residual.items() if value != entry.ratings.get(key)}
    quantities = {key: value for key, value in entry.residual.items() if key in QUANTITY_LABELS}
    row["residual"] = (changed | quantities) if changed else entry.residual
    for part in ("ratings", "residual"):
        row[part] = {key: shown(value) for key, value in row[part].items() if with_ratings}
    return row


def _columns(version: MethodVersion) -> list[dict[str, Any]]:
    """`set` is the group of columns that the user can hide together."""

    def text(key: str, group: str = "") -> dict[str, Any]:
        return {"key": key, "kind": "text", "label": Entry._meta.get_field(key).verbose_name, "set": group}  # type: ignore[union-attr]

    def ratings(part: str, heading: str, group: str) -> list[dict[str, Any]]:
        factors = version.scheme.factors
        found: list[dict[str, Any]] = [
            {
                "key": f"{part}.{f.quantity}",
                "kind": "amount",
                "label": QUANTITY_LABELS[f.quantity],
                "set": "amounts",
            }
            | {"gives": f"{part}.{f.key}"}
            for f in factors
            if f.quantity and part == "ratings"
        ]
        for factor in factors:
            steps = [
                {"value": number(step.value), "label": step.label.pick(language)} for step in factor.steps
            ]
            own = {"key": f"{part}.{factor.key}", "kind": "scale", "label": symbol(factor), "set": group}
            amount = factor.quantity and f"{part}.{factor.quantity}"
            found.append(own | {"title": factor.label.pick(language), "steps": steps, "amount": amount})
        found.append({"key": part, "kind": "result", "label": _("Risk"), "set": group})
        return [column | {"heading": heading} for column in found]

    language = get_language()
    return [
        text("code", "code"),
        text("hazard")
        | {"title": _("Type a few letters, and the catalogue offers a wording with typical measures.")},
        text("event", "details"),
        text("source", "details"),
        text("controls", "details"),
        *ratings("ratings", _("Now"), ""),
        text("measures", "after"),
        *ratings("residual", _("Expected after measures"), "after"),
        text("catalogue", "notes"),
        text("notes", "notes"),
    ]


def _valid(form: GridForm) -> dict[str, Any]:
    if not form.is_valid():
        raise RefusedMany([Refused(str(text), name) for name, texts in form.errors.items() for text in texts])
    return form.cleaned_data


def _save(request: Request, card: Card) -> HttpResponse:
    """Answers the page's script, so that a refusal leaves the grid just as it was."""
    try:
        data = _valid(EditorForm(request))
        head = {name: data[name] for name in Revision.HEAD}
        change = cards.Change(head, data["entries"], data["method_version"], data["reason"])
        cards.save(request.user, card, data["version"], change)
    except Conflict as conflict:
        card.refresh_from_db()
        return JsonResponse({"conflict": conflict.message, "version": card.version}, status=409)
    except Refused as refusal:
        faults = [Refused.as_json(fault) for fault in refusal.faults]
        return JsonResponse({"faults": faults, "rules": isinstance(refusal, cards.BreaksRules)}, status=400)
    messages.success(request, _("Saved."))
    return JsonResponse({"url": reverse("card", args=[card.pk])})


@require_POST
def rate(request: Request) -> HttpResponse:
    """Scores and levels for rows as they are typed; no formula exists in the page's script."""
    try:
        data = _valid(GridForm(request))
    except Refused as refusal:
        return JsonResponse({"error": refusal.as_json()}, status=400)
    scheme = data["method_version"].scheme
    return JsonResponse({"rows": [_rated(scheme, row) for row in data["entries"][:MAX_ENTRIES]]})


def _rated(scheme: Scheme, row: content.Row) -> dict[str, Any]:
    answer: dict[str, Any] = {"derived": {}, "faults": {}}
    for part in ("ratings", "residual"):
        given = filled(row[part])
        for factor in (f for f in scheme.factors if f.key in given or f.quantity in given):
            try:
                answer["derived"][f"{part}.{factor.key}"] = number(read_factor(factor, given)[factor.key])
            except Refused as fault:
                answer["faults"][f"{part}.{fault.field}"] = fault.message
    # The rating now must show even while the forecast beside it is half typed.
    for attempt in (row, {"ratings": row["ratings"]}):
        try:
            now, after = content.rate_row(scheme, attempt)
        except Refused:
            continue
        return answer | {
            "ratings": _result(scheme, now, now),
            "residual": after and _result(scheme, after, now),
        }
    return answer


def _result(scheme: Scheme, rating: Rating, now: Rating) -> dict[str, Any]:
    worse = (rating.level, rating.score or 0) > (now.level, now.score or 0)
    return {
        "score": number(rating.score) if rating.score else "",
        "level": int(rating.level),
        "label": rating.level.label,
        "fatal": rating.fatal,
        "note": _("Worse than now") if worse else class_words(scheme, rating.score),
    }


@require_GET
def suggest(request: Request, pk: int) -> HttpResponse:
    card = find(request, Card.objects, pk, Role.ASSESSOR)
    return JsonResponse({"items": catalogue.suggest(card.owner.root, request.GET.get("q", "")[:200])})
