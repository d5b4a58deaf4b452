from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core.forms.base import DateInput, RecordForm
from core.numbers import whole
from emergency.programme.models import Programme, Work
from emergency.programme.works import OF_MEASURE
from hazards.excel.records import MAX_NAME
from hazards.models import Measure


class ProgrammeForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Programme
        fields = ["name", "unit", "subject", "targets", "failures"]


class WorkForm(RecordForm):
    """A new work also takes the fields of its measure. Afterwards those are changed on the measure."""

    title = forms.CharField(
        label=_("Work to be done"),
        max_length=1000,
        help_text=_("It joins the risk management plan as a measure."),
    )
    kind = forms.ChoiceField(
        label=_("Type of measure"), choices=Measure.Kind.choices, initial=Measure.Kind.ORGANISATIONAL
    )
    responsible = forms.CharField(label=_("Owner"), max_length=MAX_NAME, required=False)
    due_on = forms.DateField(label=_("Due date"), widget=DateInput)
    failures = forms.MultipleChoiceField(
        label=_("Failures addressed"), required=False, widget=forms.CheckboxSelectMultiple
    )

    class Meta(RecordForm.Meta):
        model = Work
        fields = ["programme", "stage", "failures", "performers", "documents", "checkpoints"]

    field_order = ["programme", "stage", *OF_MEASURE]

    def __init__(self, request: Any, instance: Work | None = None) -> None:
        super().__init__(request, instance)
        picker: Any = self.fields["programme"]
        failures: Any = self.fields["failures"]
        if instance:
            # Without the field, saving leaves the work's failures as they are.
            programme = instance.programme if instance.programme.is_seen_by(self.user) else None
            for name in ("programme", *OF_MEASURE):
                del self.fields[name]
        else:
            programme = picker.queryset.filter(pk=whole(str(self["programme"].value())) or 0).first()
            if programme and request.GET.get("programme"):
                picker.queryset, picker.empty_label = picker.queryset.filter(pk=programme.pk), None
        failures.choices = [(row["id"], row["failure"]) for row in (programme.failures if programme else ())]
        if not failures.choices:
            del self.fields["failures"]
