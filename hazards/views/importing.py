"""Importing cards: upload, preview and correct, then store in the worker."""

from typing import Any
from uuid import UUID

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.errors import Refused
from core.forms.base import UploadForm
from core.models import Role, Upload
from core.services import files, records
from core.views.base import Request, crumb, find, form_page, page, require_form, require_somewhere
from hazards.calc.scheme import Factor
from hazards.excel.reading import Options, Reading, field_choices
from hazards.forms import importing as forms
from hazards.models import MethodVersion
from hazards.services import methods
from hazards.services.importing import cards

SHOWN_ROWS = 100


@require_form
def upload(request: Request) -> HttpResponse:
    require_somewhere(request, Role.ASSESSOR)
    form = UploadForm(request)

    def save() -> str:
        return reverse("import_preview", args=[files.keep_upload(request.user, **form.cleaned_data).pk])

    intro = _(
        "Send hazard cards or a register just as you keep them. You will see what was understood, and can "
        "correct it, before anything is stored."
    )
    return form_page(request, form, save, _("Import from Excel"), intro=intro, submit=_("Check the file"))


@require_form
def preview(request: Request, pk: UUID) -> HttpResponse:
    kept = find(request, Upload.objects, pk)
    records.require(request.user, Role.ASSESSOR, kept.unit)
    if request.method == "POST":
        options = {} if "reset" in request.POST else forms.corrected(kept.options, request.POST)
        # What is imported must be what was previewed, so a correction is always shown first.
        if "store" in request.POST and options == kept.options:
            reason = request.POST.get("reason", "").replace("\0", "")
            return redirect(cards.start(request.user, kept, "skip_bad" in request.POST, reason))
        files.correct_upload(kept, options)
        return redirect(request.path)
    try:
        plan = cards.preview(request.user, kept.unit, kept.read(), kept.name, Options(**kept.options))
    except Refused as refusal:
        messages.error(request, f"{kept.name}: {refusal.message}")
        return redirect("import_cards")
    offered = methods.current(kept.unit.root)
    rows = [
        (step, *row) for step in plan.steps for row in zip(step.record.entries, step.outcomes, strict=True)
    ]
    # What replaces stored work comes first, and what is there already last.
    rows.sort(key=lambda row: (not row[2].changes, bool(row[2].stored)))
    return page(
        request,
        "hazards/importing/preview.html",
        kept.name,
        [crumb(_("Import from Excel"), "import_cards")],
        target=kept.unit,
        options=kept.options,
        plan=plan,
        summary=cards.summary(plan),
        rows=rows[:SHOWN_ROWS],
        total=len(rows),
        methods=offered,
        used_methods=sorted({step.record.method.scheme.name.pick(get_language()) for step in plan.steps}),
        layouts=forms.layouts(plan.reading),
        fields=field_choices(),
        words=_words(plan.reading, kept.options, offered),
        may_correct=plan.breaks_rules and request.user.can_somewhere(Role.APPROVER),
    )


def _words(reading: Reading, options: dict[str, Any], offered: list[MethodVersion]) -> list[dict[str, Any]]:
    """Worded ratings still to map, then those mapped already, which the user may change."""
    schemes = [sheet.method.scheme for sheet in reading.sheets if sheet.method] + [v.scheme for v in offered]

    def factor(key: str) -> Factor | None:
        return next((scheme.by_key[key] for scheme in schemes if key in scheme.by_key), None)

    unknown = [{"factor": w.method.scheme.by_key[w.factor], "word": w.word} for w in reading.unknown_words]
    return unknown[:200] + [
        {"factor": factor(key), "word": word, "value": value}
        for key, words in options.get("words", {}).items()
        for word, value in words.items()
        if factor(key)
        and not any(known.factor == key and known.word == word for known in reading.unknown_words)
    ]
