"""Filters that serve a list page, its Excel report and its API route alike."""

from typing import Any

import django_filters as filters
from django import forms
from django.utils.translation import gettext_lazy as _
from django_filters.rest_framework import FilterSet
from drf_spectacular.drainage import set_override
from drf_spectacular.types import OpenApiTypes

from core.errors import Refused
from core.formatting import shown
from core.forms.base import DateInput, narrow
from core.models import Analysis, Role, Unit, User


class CheckboxInput(forms.CheckboxInput):
    """Also reads a query typed by hand, where Django would take “0” for ticked."""

    def value_from_datadict(self, data: Any, files: Any, name: str) -> bool:
        return data.get(name, "").lower() not in ("", "0", "false", "no", "off")


class Tick(filters.BooleanFilter):
    """A checkbox. Unticked it filters nothing."""

    field_class = forms.BooleanField

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**{"widget": CheckboxInput} | kwargs)


class HiddenTick(forms.HiddenInput):
    value_from_datadict = CheckboxInput.value_from_datadict

    def format_value(self, value: Any) -> str | None:
        return "1" if value else None


def hidden(kind: Any, *args: Any, **options: Any) -> Any:
    """A filter that links set. The page shows it as a tag that can be taken off."""
    return kind(*args, widget=HiddenTick if kind is Tick else forms.HiddenInput, **options)


class Pick(filters.ModelChoiceFilter):
    """One row, by id, of those that the user may see."""


# What `extend_schema_field` does. Its module loads all of DRF, which would slow the start of every command.
set_override(Pick, "field", OpenApiTypes.INT)


class Day(filters.DateFilter):
    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, widget=DateInput, **kwargs)


class ScopedFilter(FilterSet):
    """Narrows the rows and the pickers to what the user may see. Subclasses name their `model`."""

    model: Any

    q: Any = filters.CharFilter(label=_("Search"), method="by_words", max_length=200)
    unit: Any = Pick(
        label=_("Unit"), queryset=Unit.objects.all(), method="by_unit", empty_label=_("All units")
    )

    def __init__(self, data: Any, queryset: Any = None, *, request: Any = None, user: Any = None) -> None:
        self.user: User = user or request.user
        # The API hands over rows that it has narrowed already.
        rows = self.model.objects.for_user(self.user) if queryset is None else queryset
        super().__init__(data, rows, request=request)
        narrow(self.form, self.user, Role.READER, live=False)
        ticks_last = sorted(self.form.fields, key=lambda name: isinstance(self.filters[name], Tick))
        self.form.order_fields(ticks_last)

    def by_words(self, rows: Any, _name: str, words: str) -> Any:
        return rows.matching(words)

    def by_unit(self, rows: Any, _name: str, unit: Unit) -> Any:
        return rows.within(unit)

    def keep(self, rows: Any, _name: str, _value: Any) -> Any:
        """The method of a parameter that is applied elsewhere."""
        return rows

    def value(self, name: str) -> Any:
        self.form.is_valid()
        return self.form.cleaned_data.get(name)

    @property
    def rows(self) -> Any:
        """A filter that is not understood shows nothing: all rows would pass for the answer."""
        return self.qs if self.is_valid() else self.queryset.none()

    def require_valid(self) -> None:
        for name, messages in self.errors.items():
            raise Refused(f"{self.form[name].label}: {messages[0]}", name)

    def applied(self) -> list[tuple[str, str]]:
        """(parameter, what it says in words) for each filter in use."""
        found = []
        for name, field in self.form.fields.items():
            value = self.value(name)
            if value and name != "sort":
                if isinstance(field, forms.ChoiceField) and not isinstance(field, forms.ModelChoiceField):
                    value = dict(field.choices)[value]  # type: ignore[arg-type]
                found.append((name, str(field.label) if value is True else f"{field.label}: {shown(value)}"))
        return found

    def summary(self) -> str:
        return "; ".join(words for _name, words in self.applied())


class ArchiveFilter(ScopedFilter):
    """For a list of records that can be archived."""

    archived = Tick(label=_("Archive"), method="keep")

    def filter_queryset(self, queryset: Any) -> Any:
        return super().filter_queryset(queryset.filter(archived_at__isnull=not self.value("archived")))


class AnalysisFilter(ArchiveFilter):
    model = Analysis
