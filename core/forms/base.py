"""Forms only parse what was typed. The services judge it."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.db import models
from django.forms.models import ModelChoiceIterator
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from core import limits
from core.errors import Refused
from core.forms.select import select_html
from core.models import Record, Role, Unit, User
from core.numbers import parse_number


class Renderer(TemplatesSetting):
    form_template_name = "core/parts/fields.html"

    def render(self, template_name: str, context: dict[str, Any], request: Any = None) -> str:
        if template_name == forms.Select.template_name:
            return select_html(context["widget"])
        return super().render(template_name, context, request)


class NumberField(forms.DecimalField):
    """Takes 0,5 and 1 200 and 1·10^-5."""

    widget = forms.TextInput(attrs={"inputmode": "decimal"})

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs | {"localize": True})

    def prepare_value(self, value: Any) -> Any:
        """A whole amount comes back without the decimal places that storing it added."""
        return int(value) if isinstance(value, Decimal) and not value % 1 else value

    def to_python(self, value: Any) -> Any:
        if value in self.empty_values:
            return None
        try:
            return Decimal(repr(parse_number(str(value))))
        except Refused as refusal:
            raise forms.ValidationError(refusal.message) from None


class DateInput(forms.DateInput):
    input_type = "date"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%d")


class MomentInput(forms.DateTimeInput):
    input_type = "datetime-local"

    def __init__(self, attrs: dict[str, Any] | None = None) -> None:
        super().__init__(attrs, format="%Y-%m-%dT%H:%M")


class _UnitChoices(ModelChoiceIterator):
    """An only organisation is not named before each of its units: on a phone nothing else would show."""

    def __iter__(self) -> Iterator[Any]:
        if self.field.empty_label is not None:
            yield "", self.field.empty_label
        units: list[Any] = list(self.queryset.all())
        alone = len({unit.organisation_id for unit in units}) == 1
        for unit in units:
            value, label = self.choice(unit)
            yield value, str(unit) if alone else label


class UnitField(forms.ModelChoiceField):
    iterator = _UnitChoices

    def label_from_instance(self, unit: Unit) -> str:
        return unit.full_name


def narrow(form: forms.BaseForm, user: User, role: int, live: bool = True) -> None:
    """Limit every picker to the rows on which `user` has `role`."""
    for field in form.fields.values():
        if isinstance(field, forms.ModelChoiceField):
            rows: Any = field.queryset
            field.queryset = (rows.live() if live else rows).for_user(user, role)
        if isinstance(field, UnitField) and not field.empty_label and spans_organisations(user):
            field.empty_label = _("Choose a unit")


def spans_organisations(user: User) -> bool:
    """Then nothing is preselected, and names need their organisation beside them."""
    return user.is_superuser and Unit.objects.live().filter(parent=None).count() > 1


def _form_field(field: models.Field, **options: Any) -> forms.Field | None:
    if isinstance(field, models.DateTimeField):
        options.setdefault("widget", MomentInput)
    elif isinstance(field, models.DateField):
        options.setdefault("widget", DateInput)
    elif isinstance(field, models.TextField):
        options.setdefault("widget", forms.Textarea(attrs={"rows": 3}))
    elif isinstance(field, models.DecimalField):
        options["form_class"] = NumberField
    elif field.related_model is Unit:
        options["form_class"] = UnitField
    return field.formfield(**options)


def submitted(request: HttpRequest) -> tuple[Any, Any]:
    """The arguments that bind a form on POST and leave it unbound otherwise."""
    return (request.POST, request.FILES) if request.method == "POST" else (None, None)


class RecordForm(forms.ModelForm):
    """Subclasses derive their Meta from this one. A new record's fields can be preset in the query."""

    seen_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    class Meta:
        formfield_callback = _form_field

    def __init__(self, request: Any, instance: Record | None = None) -> None:
        initial = {"seen_version": instance.version} if instance else request.GET.dict()
        super().__init__(*submitted(request), instance=instance, initial=initial)
        self.user: User = request.user
        self.fields["seen_version"].required = instance is not None
        narrow(self, self.user, getattr(self.instance, "write_role", Role.ASSESSOR))
        if not instance and not self.is_bound:
            self._preselect_only_unit()

    def _preselect_only_unit(self) -> None:
        for name, field in self.fields.items():
            if isinstance(field, UnitField) and field.required:
                rows: Any = field.queryset
                if len(units := list(rows[:2])) == 1:
                    self.initial.setdefault(name, units[0].pk)

    def _post_clean(self) -> None:
        """Leave the instance as it is stored: the service applies and validates the values."""

    @property
    def values(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name != "seen_version"}

    @property
    def version(self) -> int | None:
        return self.cleaned_data["seen_version"]


def with_file_limit(text: Any) -> Any:
    return format_lazy(text, limit=limits.MAX_FILE // limits.MB)


class FileForm(forms.Form):
    file = forms.FileField(label=_("File"))


class UploadForm(forms.Form):
    file = forms.FileField(
        label=_("File"),
        help_text=with_file_limit(
            _("Excel (xlsx, xls), OpenDocument (ods) or delimited text (csv), up to {limit} MB.")
        ),
    )
    unit = UnitField(
        Unit.objects.all(),
        empty_label=None,
        label=_("Import into"),
        help_text=_("Nothing outside this unit is looked at or changed."),
    )

    def __init__(self, request: Any) -> None:
        super().__init__(*submitted(request), initial=request.GET.dict())
        narrow(self, request.user, Role.ASSESSOR)


class TableImportForm(UploadForm):
    skip_bad = forms.BooleanField(label=_("Skip the rows with errors and import the rest"), required=False)
