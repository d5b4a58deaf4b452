"""Rating methods: their scales, bands and cells."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_GET

from core.errors import Conflict, Refused
from core.forms.base import submitted
from core.models import Role
from core.numbers import whole
from core.services import records
from core.views.base import (
    Crumbs,
    Request,
    chosen_organisation,
    crumb,
    find,
    form_page,
    link,
    overwrite_advice,
    page,
    require_form,
)
from hazards.calc.scheme import Level
from hazards.forms import methods as forms
from hazards.models import Method
from hazards.services import methods
from hazards.wording import FACTOR_LABELS, QUANTITY_LABELS


def _crumbs(*chosen: Method) -> Crumbs:
    return [crumb(_("Rating methods"), "methods"), *map(link, chosen)]


def _matrix(definition: dict[str, Any]) -> dict[str, Any]:
    """Rows with the most likely on top, as a matrix is drawn."""
    steps = {factor["key"]: factor["steps"] for factor in definition["factors"]}
    rows = [(y, *pair) for y, pair in enumerate(zip(steps["likelihood"], definition["cells"], strict=False))]
    return {"matrix_rows": rows[::-1], "matrix_columns": steps["severity"]}


@require_GET
def method_list(request: Request) -> HttpResponse:
    chosen = chosen_organisation(request)
    rows = (
        Method.objects.for_user(request.user)
        .filter(organisation=chosen["organisation"])
        .select_related("current")
    )
    may_edit = request.user.can(Role.ADMINISTRATOR, chosen["organisation"])
    return page(
        request, "hazards/methods/list.html", _("Rating methods"), rows=rows, may_edit=may_edit, **chosen
    )


@require_GET
def method_page(request: Request, pk: int) -> HttpResponse:
    method = find(request, Method.objects, pk)
    number = whole(request.GET.get("number"))
    edition = get_object_or_404(method.versions, number=number) if number else method.edition
    scheme = edition.scheme
    return page(
        request,
        "hazards/methods/method.html",
        edition.name,
        _crumbs(),
        method=method,
        edition=edition,
        scheme=scheme,
        matrix_rows=list(zip(scheme.likelihood.steps, scheme.cells, strict=False))[::-1],
        may_edit=request.user.can(Role.ADMINISTRATOR, method.owner) and not method.archived_at,
    )


@require_form
def method_add(request: Request) -> HttpResponse:
    organisation = chosen_organisation(request)["organisation"]
    records.require(request.user, Role.ADMINISTRATOR, organisation)
    form = forms.NewMatrixForm(*submitted(request))

    def save() -> str:
        return reverse("method_edit", args=[methods.create(request.user, organisation, form.definition()).pk])

    return form_page(request, form, save, _("New matrix"), _crumbs(), submit=_("Create and fill in"))


@require_form
def method_edit(request: Request, pk: int) -> HttpResponse:
    method = find(request, Method.objects, pk, Role.ADMINISTRATOR)
    scheme, faults = method.edition.scheme, []
    posting = request.method == "POST"
    definition = forms.posted(scheme, request.POST) if posting else forms.editable(scheme)
    version = (whole(request.POST.get("version")) or 0) if posting else method.version
    if "reshape" in request.POST:
        forms.reshape(definition, request.POST.get("reshape", ""))
    elif posting:
        try:
            methods.revise(request.user, method, definition, version)
        except Conflict as conflict:
            faults, version = [overwrite_advice(conflict)], method.version
        except Refused as refusal:
            faults = [forms.fault_words(definition, fault) for fault in refusal.faults]
        else:
            messages.success(request, _("Saved. Cards keep the version that they were rated with."))
            return redirect(method)
    return page(
        request,
        "hazards/methods/editor.html",
        _("Editing"),
        _crumbs(method),
        definition=definition,
        scales=[
            (f, FACTOR_LABELS[f["key"]], QUANTITY_LABELS.get(f["quantity"])) for f in definition["factors"]
        ],
        version=version,
        faults=faults,
        levels=list(Level),
        **_matrix(definition),
    )
