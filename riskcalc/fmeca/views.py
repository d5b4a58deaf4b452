from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from core.forms.base import TableImportForm
from core.models import Analysis, Role, analysis_kinds
from core.services import files
from core.views.base import Request, form_page, page, require_form, require_somewhere
from riskcalc.fmeca import services
from riskcalc.fmeca.importing import reading

_TEMPLATE = "riskcalc/fmeca/import.html"
_INTRO = _(
    "Send your own FMEA or FMECA sheet, or a workbook exported from here. It needs the column Failure mode "
    "and one more. Merged cells, two-row headers, lettered scales and MTTF in place of λ are understood."
)


class ImportForm(TableImportForm):
    worst = forms.TypedChoiceField(
        label=_("The gravest category in the file"),
        choices=[
            ("", _("Tell from the file")),
            (4, _("4 or IV, as in GOST 27.310 and IEC 60812")),
            (1, _("1 or I, as in MIL-STD-1629A")),
        ],
        coerce=int,
        empty_value=None,
        required=False,
        help_text=_("If the file does not say, its categories are kept as levels of its own."),
    )


@require_form
def upload(request: Request) -> HttpResponse:
    require_somewhere(request, Role.ASSESSOR)
    kind, form = analysis_kinds()["fmeca"], ImportForm(request)
    title, crumbs = _("Import from Excel"), [(kind.plural, kind.url("list"))]

    def save() -> HttpResponse | Analysis:
        sent = form.cleaned_data
        name = files.checked_name(sent["file"])
        found = reading.read(sent["file"].read(), name, sent["worst"])
        report, analysis = services.store(request.user, sent["unit"], found, name, sent["skip_bad"])
        if analysis and not report.errors and not report.warnings:
            return analysis
        return page(
            request, _TEMPLATE, title, crumbs, form=form, report=report, analysis=analysis, intro=_INTRO
        )

    return form_page(request, form, save, title, crumbs, _TEMPLATE, intro=_INTRO)
