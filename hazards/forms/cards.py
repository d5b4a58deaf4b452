from statistics import mode
from typing import Any

from django import forms
from django.db.models import Case, Exists, OuterRef, When
from django.utils.translation import gettext_lazy as _
from pydantic import Field

from core import clock
from core.calc.documents import Strict, validate
from core.calc.parsing import parse_json
from core.errors import Refused
from core.forms.base import DateInput, UnitField, narrow, submitted
from core.models import Role, Unit
from hazards.excel.records import MAX_NAME, MAX_TEXT
from hazards.forms.places import offer_places, place_of
from hazards.models import Card, Method, MethodVersion, Revision, Workplace


class NewCardForm(forms.Form):
    unit = UnitField(Unit.objects.all(), label=_("Unit"), empty_label=None)
    new_unit = forms.CharField(
        label=_("New shop or department"),
        max_length=MAX_NAME,
        required=False,
        help_text=_("Only if it is not in the list yet. It is created inside the unit above."),
    )
    name = forms.CharField(
        label=_("Workplace or process step"),
        max_length=MAX_NAME,
        help_text=_(
            "Such as “Turner” or “Unloading a tanker”. It is created if the unit has none of this name."
        ),
        widget=forms.TextInput(attrs={"autofocus": True}),
    )
    method = forms.ChoiceField(label=_("Rating method"), widget=forms.RadioSelect)

    def __init__(self, request: Any) -> None:
        recent = Revision.objects.for_user(request.user).filter(is_latest=True).order_by("-pk")
        usual = mode(list(recent.values_list("method_version__method__key", flat=True)[:20]) or ["rating"])
        super().__init__(*submitted(request), initial={"method": usual} | request.GET.dict())
        narrow(self, request.user, Role.ASSESSOR)
        if not request.user.can_somewhere(Role.ADMINISTRATOR):
            del self.fields["new_unit"]
        methods = Method.objects.for_user(request.user).live().select_related("current")
        self.fields["method"].choices = list({method.key: str(method) for method in methods}.items())  # type: ignore[attr-defined]


class Row(Strict):
    """A row as the grid sends it. Ratings stay as typed until the service reads them."""

    id: int | None = None
    code: str = ""
    catalogue: str = ""
    hazard: str = ""
    event: str = ""
    source: str = ""
    controls: str = ""
    measures: str = ""
    notes: str = ""
    ratings: dict[str, str | float] = Field(default_factory=dict)
    residual: dict[str, str | float] = Field(default_factory=dict)


class Rows(Strict):
    entries: list[Row]


class GridForm(forms.Form):
    method_version = forms.ModelChoiceField(MethodVersion.objects.all(), widget=forms.HiddenInput)
    entries = forms.CharField(widget=forms.HiddenInput)

    def __init__(self, request: Any, **options: Any) -> None:
        super().__init__(*submitted(request), **options)
        narrow(self, request.user, Role.READER, live=False)

    def clean_entries(self) -> list[dict[str, Any]]:
        try:
            rows = validate(Rows, {"entries": parse_json(self.cleaned_data["entries"])})
        except Refused as error:
            raise forms.ValidationError(str(error)) from None
        # A NUL can come in with pasted text, and PostgreSQL cannot store it.
        return [{k: v.replace("\0", "") if isinstance(v, str) else v for k, v in row} for row in rows.entries]


class EditorForm(GridForm):
    version = forms.IntegerField(widget=forms.HiddenInput)
    card_number = forms.CharField(label=_("Card number"), max_length=MAX_NAME, required=False)
    assessed_on = forms.DateField(label=_("Assessment date"), widget=DateInput, required=False)
    approver_position = forms.CharField(label=_("Approver’s position"), max_length=MAX_NAME, required=False)
    approver_name = forms.CharField(label=_("Approver’s name"), max_length=MAX_NAME, required=False)
    notes = forms.CharField(
        label=_("Notes"), max_length=MAX_TEXT, required=False, widget=forms.Textarea(attrs={"rows": 1})
    )

    def clean_notes(self) -> str:
        return self.cleaned_data["notes"].replace("\r\n", "\n")

    def clean(self) -> None:
        text = forms.CharField(max_length=MAX_NAME, required=False)
        data: Any = self.data
        pairs = zip(data.getlist("member_position"), data.getlist("member_name"), strict=False)
        members = [{"position": text.clean(position), "name": text.clean(name)} for position, name in pairs]
        self.cleaned_data["commission"] = [member for member in members if any(member.values())]
        self.cleaned_data["reason"] = forms.CharField(max_length=MAX_TEXT, required=False).clean(
            data.get("reason")
        )


class Lines(forms.CharField):
    """One name on each line."""

    widget = forms.Textarea(attrs={"rows": 4})

    def clean(self, value: Any) -> list[str]:
        return list(filter(None, map(str.strip, super().clean(value).splitlines())))


class CopyForm(forms.Form):
    workplaces = forms.ModelMultipleChoiceField(
        Workplace.objects.all(),
        label=_("Copy to these workplaces"),
        widget=forms.CheckboxSelectMultiple,
        required=False,
    )
    names = Lines(label=_("Or to new workplaces"), help_text=_("One name on each line."), required=False)
    unit = UnitField(Unit.objects.all(), label=_("Unit of the new workplaces"), required=False)

    def __init__(self, request: Any, card: Card) -> None:
        super().__init__(*submitted(request), initial={"unit": card.owner.pk})
        narrow(self, request.user, Role.ASSESSOR)
        field: Any = self.fields["workplaces"]
        others = field.queryset.within(card.owner.root).exclude(pk=card.workplace_id)
        others = others.annotate(carded=Exists(Card.objects.live().filter(workplace=OuterRef("pk"))))
        field.queryset = others.order_by(
            Case(When(unit=card.owner, then=0), default=1), "unit__full_name", "search"
        )
        carded = _("has a card already")
        field.label_from_instance = lambda place: place_of(place) + (f" ({carded})" if place.carded else "")
        offer_places(self, "workplaces", request)

    def clean(self) -> None:
        if not self.errors and not (self.cleaned_data["workplaces"] or self.cleaned_data["names"]):
            self.add_error(None, _("Choose a workplace, or name a new one."))
        if self.cleaned_data.get("names") and not self.cleaned_data.get("unit"):
            self.add_error("unit", _("A value is required."))


class AcknowledgementForm(forms.Form):
    names = Lines(label=_("Workers"), help_text=_("One name on each line."), max_length=50_000)
    position = forms.CharField(label=_("Job title"), max_length=MAX_NAME, required=False)
    on = forms.DateField(label=_("Date"), widget=DateInput, initial=clock.today)

    @property
    def people(self) -> list[dict[str, str]]:
        position = self.cleaned_data["position"]
        return [{"name": name, "position": position} for name in self.cleaned_data["names"]]
