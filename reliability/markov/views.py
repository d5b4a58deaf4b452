"""Building a state graph from a block diagram."""

from django import forms
from django.http import HttpResponse
from django.utils.translation import gettext_lazy as _

from core.forms.base import submitted
from core.models import Analysis, Role
from core.services.analyses import kind_named
from core.views import base
from core.views.base import Request, require_form
from reliability.markov import services


class DiagramField(forms.ModelChoiceField):
    def label_from_instance(self, diagram: Analysis) -> str:
        return f"{diagram.title} — {diagram.unit}"


class GraphForm(forms.Form):
    diagram = DiagramField(
        Analysis.objects.none(),
        label=_("Block diagram"),
        help_text=_("Its elements need constant failure rates. Those with no repair rate are not repaired."),
    )
    crews = forms.IntegerField(
        label=_("Number of repair crews"),
        min_value=0,
        max_value=1000,
        required=False,
        initial=1,
        help_text=_("Leave blank if no element ever waits for a crew."),
    )
    discipline = forms.ChoiceField(
        label=_("Order of repair when crews are short"),
        choices=list(services.DISCIPLINES.items()),
        initial="first_come",
        widget=forms.RadioSelect,
    )
    stops_when_down = forms.BooleanField(
        label=_("While the system is down, its elements do not fail"), required=False
    )
    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(self, request: Request, model: Analysis | None) -> None:
        initial = {"diagram": request.GET.get("diagram"), "seen_version": model and model.version}
        super().__init__(*submitted(request), initial=initial)
        self.fields["seen_version"].required = model is not None
        # A new model goes into the diagram's unit, so reading the diagram is then not enough.
        rows = Analysis.objects.live().for_user(request.user, Role.READER if model else Role.ASSESSOR)
        picker = self.fields["diagram"]
        assert isinstance(picker, DiagramField)
        picker.queryset = rows.filter(kind="block_diagram").select_related("unit")


@require_form
def from_diagram(request: Request, pk: int | None = None) -> HttpResponse:
    """A new model, or the next version of the one with `pk`."""
    models = Analysis.objects.filter(kind="markov")
    model = None if pk is None else base.find(request, models, pk, Role.ASSESSOR)
    base.require_somewhere(request, Role.ASSESSOR)
    form = GraphForm(request, model)

    def save() -> Analysis:
        options = dict(form.cleaned_data)
        diagram, version = options.pop("diagram"), options.pop("seen_version")
        return services.generate(request.user, diagram, options, model, version)

    kind = kind_named("markov")
    crumbs = [(kind.plural, kind.url("list")), *([base.link(model)] if model else [])]
    title = _("State graph from a block diagram")
    intro = _("The new graph replaces this model's tables. The present ones stay under “Versions and runs”.")
    return base.form_page(
        request, form, save, title, crumbs, submit=_("Build the graph"), intro=model and intro
    )
