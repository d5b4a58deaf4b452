from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from core import clock
from core.forms.base import DateInput, NumberField, RecordForm, UnitField, narrow, submitted
from core.models import Role, Unit, User
from core.numbers import whole
from core.worksheets.fields import Number
from emergency.planning.models import (
    CallList,
    Commission,
    Emergency,
    EmergencySettings,
    Meeting,
    Plan,
    PlanRevision,
    ProcessChange,
    Team,
)
from emergency.planning.models.tables import LEVELS
from hazards.forms.records import HazardsForm


class FrequencyField(NumberField):
    def __init__(self, **options: Any) -> None:
        # A phone's decimal keypad has no letter for 1e-7.
        super().__init__(widget=forms.TextInput, **options)

    def clean(self, value: Any) -> float | None:
        typed = super().clean(value)
        return None if typed is None else float(typed)

    def prepare_value(self, value: Any) -> Any:
        return None if value is None else Number("frequency", "").write(value)


def _offer(field: Any, offered: Any, held: Any) -> None:
    """What a record holds stays a choice, even if it is now archived or out of the user's sight."""
    rows = offered.model.objects
    field.queryset = rows.filter(pk__in=offered.values("pk")) | rows.filter(pk__in=held)


def _offer_meetings(field: Any, user: User, held: int | None = None) -> None:
    _offer(field, Meeting.objects.for_user(user).live(), [held] if held else [])
    field.queryset = field.queryset.select_related("commission")
    field.label_from_instance = lambda meeting: f"{meeting} ({meeting.commission})"


def _offer_emergencies(field: Any, user: User, held: Any = None, unit: Unit | None = None) -> None:
    offered = Emergency.objects.for_user(user, Role.ASSESSOR).live()
    _offer(field, offered.within(unit) if unit else offered, held.values("pk") if held else [])
    field.queryset = field.queryset.select_related("unit")
    field.label_from_instance = lambda one: f"{one.unit}: {one}"


class EmergencyForm(HazardsForm):
    frequency = FrequencyField(
        label=_("Frequency, per year"),
        required=False,
        help_text=_("Such as 0.02 or 1e-5. With a severity, it gives the level on the frequency matrix."),
    )

    class Meta(RecordForm.Meta):
        model = Emergency
        fields = ["name", "unit", "source", "consequences", "frequency", "severity", "judged_level"]
        fields += ["entered_on", "meeting", "decision", "hazards"]
        help_texts = {
            "severity": _(
                "Catastrophic: the site lost or many dead. Major: heavy damage, several dead. "
                "Serious: a severe injury or illness, serious damage. Minor: slight ones."
            ),
            "judged_level": _("Only if the frequency is not known."),
            "decision": _("The item of the minutes, or the order, that entered it on the list."),
        }

    def __init__(self, request: Any, instance: Emergency | None = None) -> None:
        super().__init__(request, instance)
        _offer_meetings(self.fields["meeting"], self.user, instance.meeting_id if instance else None)


class ReviewForm(forms.Form):
    unit = UnitField(Unit.objects.all(), label=_("Unit"), empty_label=None)
    meeting = forms.ModelChoiceField(
        Meeting.objects.all(), label=_("Reviewed at the meeting"), required=False
    )
    on = forms.DateField(
        label=_("Date"),
        widget=DateInput,
        required=False,
        help_text=_("If blank, the date of the meeting; with no meeting, today."),
    )

    def __init__(self, request: Any) -> None:
        super().__init__(*submitted(request), initial=request.GET.dict())
        narrow(self, request.user, Role.ASSESSOR)
        _offer_meetings(self.fields["meeting"], request.user)


class ProcessChangeForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = ProcessChange
        fields = ["unit", "on", "description", "emergencies"]
        widgets = {"emergencies": forms.CheckboxSelectMultiple}
        help_texts = {"emergencies": _("With none ticked, all those of the unit and of the units inside it.")}

    def __init__(self, request: Any, instance: ProcessChange | None = None) -> None:
        super().__init__(request, instance)
        _offer_emergencies(self.fields["emergencies"], self.user, instance and instance.emergencies)


class PlanForm(RecordForm):
    """A plan's fields are those of its latest revision."""

    unit = UnitField(Unit.objects.all(), label=_("Unit"))
    call_list = forms.ModelChoiceField(
        CallList.objects.all(),
        label=_("Add the calls of this list"),
        required=False,
        help_text=_("They are copied on saving. Later changes of the list do not alter the plan."),
    )

    class Meta(RecordForm.Meta):
        model = Plan
        fields: list[str] = []

    def __init__(self, request: Any, instance: Plan | None = None) -> None:
        super().__init__(request, instance)
        content = PlanRevision.CONTENT
        self.fields |= forms.fields_for_model(
            PlanRevision,
            ["emergencies", *content],
            widgets={"emergencies": forms.CheckboxSelectMultiple},
            formfield_callback=RecordForm.Meta.formfield_callback,  # type: ignore[arg-type]
            help_texts={"evacuation": str(_("Routes, assembly points, and who counts the people."))},
        )
        for level, (label, reach) in LEVELS.items():
            self.fields[f"signs_{level}"].help_text = f"{label}: {reach}."
        self.order_fields([content[0], "unit", "emergencies", *content[1:-2], "call_list"])
        call_list: Any = self.fields["call_list"]
        call_list.queryset = CallList.objects.for_user(self.user).live().select_related("unit")
        call_list.label_from_instance = lambda one: f"{one.unit}: {one}"
        if instance:
            del self.fields["unit"]
            latest = instance.latest
            _offer_emergencies(self.fields["emergencies"], self.user, latest.emergencies, instance.unit)
            self.initial |= {name: getattr(latest, name) for name in content}  # type: ignore[operator]
            self.initial["emergencies"] = list(latest.emergencies.all())
        else:
            _offer_emergencies(self.fields["emergencies"], self.user)
            self._start_from(whole(request.GET.get("emergency")), call_list.queryset)

    def _start_from(self, pk: int | None, call_lists: Any) -> None:
        if not (emergency := Emergency.objects.for_user(self.user).live().filter(pk=pk or 0).first()):
            return
        name = _("Response plan: %(name)s") % {"name": emergency}
        self.initial |= {"unit": emergency.unit_id, "emergencies": [emergency], "name": name[:200]}  # type: ignore[operator]
        above = [one for one in call_lists if emergency.unit.path.startswith(one.unit.path)]
        if above:
            self.initial["notify"] = max(above, key=lambda one: len(one.unit.path)).calls


class CommissionForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Commission
        fields = ["name", "unit", "order", "members"]


class MeetingForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Meeting
        fields = ["commission", "number", "held_on", "agenda", "present", "discussion", "decisions"]

    def __init__(self, request: Any, instance: Meeting | None = None) -> None:
        super().__init__(request, instance)
        field: Any = self.fields["commission"]
        field.queryset = field.queryset.select_related("unit")
        field.label_from_instance = lambda one: f"{one.unit}: {one}"
        wanted = whole(request.GET.get("commission"))
        found = (field.queryset.filter(pk=wanted) if wanted else field.queryset)[:2]
        if not instance and len(found) == 1:
            commission = found[0]
            members = (f"{row['position']} {row.get('name', '')}".strip() for row in commission.members)
            held = commission.meetings.live().filter(held_on__year=clock.today().year)
            last = max([len(held), *(whole(one.number) or 0 for one in held)])
            self.initial |= {"commission": commission.pk, "present": "\n".join(members), "number": last + 1}  # type: ignore[operator]


class TeamForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Team
        fields = ["name", "unit", "tasks", "assembly", "people", "kit"]


class CallListForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = CallList
        fields = ["name", "unit", "calls"]


class SettingsForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = EmergencySettings
        fields = ["plan_years", "notice_days", "drill_months"]
        help_texts = {
            "plan_years": _("Counted from approval. Plans that are already approved keep their dates."),
            "notice_days": _("How early a plan counts as expiring, and a review as due. It applies at once."),
            "drill_months": _("How long a drill counts as recent. It applies at once."),
        }
