from collections import defaultdict
from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.errors import Refused
from core.forms.base import DateInput, NumberField, RecordForm
from core.numbers import whole
from core.worksheets.fields import Number
from hazards.excel.records import MAX_NAME
from safetycase.whatif import effects
from safetycase.whatif.candidates import MOST_EFFECTS
from safetycase.whatif.chain import Chain, digest
from safetycase.whatif.effects import How
from safetycase.whatif.models import KINDS, Candidate, WhatIf

_BLANK_ROWS = 4


def mark(place: tuple[str, str]) -> str:
    """An input in a form. Its key may hold any character, which a browser need not send back as it was."""
    return digest(place)[:16]


class WhatIfForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = WhatIf
        fields = [
            "name",
            "analysis",
            "unit",
            "budget",
            "years",
            "discount",
            "value_of_life",
            "goal",
            "description",
        ]
        help_texts = {
            "analysis": _(
                "A societal risk analysis or an event tree. All that it takes numbers from comes with it."
            ),
            "budget": _(
                "For one-off and yearly costs over the whole horizon, in the money of the model's damage."
            ),
            "discount": _("Leave blank to count later years in full."),
            "value_of_life": _("Leave blank to use the model's. With neither, only property damage counts."),
        }

    def __init__(self, request: Any, instance: WhatIf | None = None) -> None:
        super().__init__(request, instance)
        picker: Any = self.fields["analysis"]
        picker.queryset = picker.queryset.filter(kind__in=KINDS).select_related("unit")
        picker.label_from_instance = lambda one: f"{one} — {one.type.name}, {one.unit}"
        if not instance and (
            first := picker.queryset.filter(pk=whole(request.GET.get("analysis")) or 0).first()
        ):
            self.initial = {"unit": first.unit_id, **self.initial}


class CandidateForm(RecordForm):
    """Has a row of fields for each effect, and some blank ones."""

    class Meta(RecordForm.Meta):
        model = Candidate
        fields = ["name", "kind", "cost", "yearly_cost", "basis"]
        help_texts = {
            "basis": _("Where the cost and the effects come from: a quotation, a data sheet, a judgement.")
        }

    def __init__(self, request: Any, chain: Chain, instance: Candidate | None = None) -> None:
        super().__init__(request, instance)
        self.places = {mark(place): place for place in chain.inputs}
        groups = defaultdict(list)
        for key, place in self.places.items():
            groups[place.record].append((key, f"{chain.label(place)} — {chain.inputs[place].current}"))
        choices: list[Any] = [("", "—")]
        choices += [
            (f"{chain.nodes[a].title} ({chain.nodes[a].kind_name})", some) for a, some in groups.items()
        ]
        stored = effects.of_candidate(instance) if instance else []
        self.count = min(len(stored) + _BLANK_ROWS, MOST_EFFECTS)
        for at in range(self.count):
            self.fields[f"input_{at}"] = forms.ChoiceField(label=_("Input"), choices=choices, required=False)
            self.fields[f"how_{at}"] = forms.ChoiceField(
                label=_("What to do"), choices=How.choices, required=False
            )
            self.fields[f"value_{at}"] = NumberField(label=_("Value"), required=False)
        for at, effect in enumerate(stored):
            row = {
                "input": mark(effect.place),
                "how": effect.how,
                "value": Number("value", "").write(effect.value),
            }
            self.initial = {**self.initial, **{f"{name}_{at}": value for name, value in row.items()}}
        self.filled: list[int] = []

    @property
    def head(self) -> list[forms.BoundField]:
        return [self[name] for name in ("name", "kind", "cost", "yearly_cost")]

    @property
    def rows(self) -> list[list[forms.BoundField]]:
        return [[self[f"{name}_{at}"] for name in ("input", "how", "value")] for at in range(self.count)]

    def clean(self) -> None:
        for at in range(self.count):
            given = {
                name: self.cleaned_data.get(name) not in (None, "") for name in (f"input_{at}", f"value_{at}")
            }
            if all(given.values()):
                self.filled.append(at)
            elif any(given.values()) and not given.keys() & self.errors.keys():
                missing = next(name for name in given if not given[name])
                self.add_error(
                    missing, gettext("An effect needs an input and a number. Clear both to remove it.")
                )

    @property
    def values(self) -> dict[str, Any]:
        typed = self.cleaned_data
        rows = [
            self.places[typed[f"input_{at}"]]._asdict()
            | {"how": typed[f"how_{at}"] or How.MULTIPLY, "value": typed[f"value_{at}"]}
            for at in self.filled
        ]
        return {name: typed[name] for name in self.Meta.fields} | {"effects": rows}

    def placed(self, refusal: Refused) -> Refused:
        """At the row that it is about."""
        fields = {f"effects[{place}]": f"value_{at}" for place, at in enumerate(self.filled)}
        return Refused(refusal.message, fields[refusal.field]) if refusal.field in fields else refusal


class PlanForm(forms.Form):
    responsible = forms.CharField(label=_("Owner"), max_length=MAX_NAME, required=False)
    due_on = forms.DateField(label=_("Due date"), widget=DateInput)
