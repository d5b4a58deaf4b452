"""What the user supplies when a row is promoted."""

from typing import Any

from django import forms
from django.http import HttpRequest
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from core.forms.base import NumberField, submitted
from core.worksheets import Json
from hazards.models import Card, Entry
from hazards.wording import step_words
from reliability.trees.wording import GATES
from reliability.wording import FORMS, called
from riskcalc.studies.services import OPEN_GATES, Row

_BLANK = [("", "—")]


class HazardForm(forms.Form):
    """The card's texts, and a list for each scale of its method. Fields are named as the service's faults."""

    method = forms.IntegerField(widget=forms.HiddenInput)

    def __init__(self, request: HttpRequest, row: Row, card: Card) -> None:
        version, data = card.latest.method_version, submitted(request)[0]
        if data is not None and data.get("method") != str(version.pk):
            # The card has changed its method meanwhile, and the same numbers may now mean something else.
            data = {key: data[key] for key in data if not key.startswith("ratings.")} | {"method": version.pk}
        super().__init__(data, initial=row.texts | {"method": version.pk})
        for name in row.texts:
            field: Any = Entry._meta.get_field(name)
            self.fields[name] = field.formfield(widget=forms.Textarea(attrs={"rows": 2}))
        for factor in version.scheme.factors:
            first = [step.value for step in factor.steps if not step.by_lowering]
            steps = [(str(value), step_words(factor, value)) for value in first]
            self.fields[f"ratings.{factor.key}"] = forms.TypedChoiceField(
                label=factor.label.pick(get_language()), choices=_BLANK + steps, coerce=float
            )

    @property
    def values(self) -> Json:
        given = self.cleaned_data.items()
        ratings = {key.partition(".")[2]: value for key, value in given if "." in key}
        return {key: value for key, value in given if key != "method" and "." not in key} | {
            "ratings": ratings
        }


class EventForm(forms.Form):
    gate = forms.ChoiceField(label=_("Gate that it feeds"))
    label = forms.CharField(label=_("Wording of the event"), widget=forms.Textarea(attrs={"rows": 2}))
    probability = NumberField(
        label=FORMS["probability"],
        required=False,
        help_text=_("If a new event is left without one, the tree has no result until you give its figures."),
    )

    def __init__(self, request: HttpRequest, row: Row, tree: Json, event: str | None) -> None:
        label = tree["events"][event].get("label") if event else None
        super().__init__(*submitted(request), initial={"label": label or row.kind.as_event(row.cells)})
        gates = {name: gate for name, gate in tree.get("gates", {}).items() if gate["op"] in OPEN_GATES}
        field: Any = self.fields["gate"]
        field.choices = _BLANK + [
            (name, f"{called(tree, name)} — {GATES[gates[name]['op']]}") for name in gates
        ]
        field.initial = next((name for name, gate in gates.items() if event in gate["inputs"]), None)
        if row.probability is not None:
            del self.fields["probability"]

    def clean_probability(self) -> float | None:
        typed = self.cleaned_data["probability"]
        return None if typed is None else float(typed)
