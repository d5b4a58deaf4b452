from django import forms

from core.forms.base import RecordForm
from core.models import Analysis


class AnalysisForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Analysis
        fields = ["title", "unit", "description"]


class EditorForm(forms.Form):
    document = forms.JSONField()
    version = forms.IntegerField()
    comment = forms.CharField(max_length=300, required=False)
