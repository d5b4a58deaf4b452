from typing import Any

from django import forms

from core.calc.parsing import parse_json
from core.forms.base import RecordForm
from core.models import Analysis


class AnalysisForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Analysis
        fields = ["title", "unit", "description"]


class DocumentField(forms.Field):
    def to_python(self, value: Any) -> Any:
        """Refuses past the limits on JSON, which Django's own field would parse whatever its size."""
        return parse_json(value, "document") if value else None


class EditorForm(forms.Form):
    document = DocumentField()
    version = forms.IntegerField()
    comment = forms.CharField(max_length=300, required=False)
