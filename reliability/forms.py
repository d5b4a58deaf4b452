from core.forms.base import NumberField, RecordForm
from reliability.models import LIMITS, PARAMETERS, Component


class ComponentForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Component
        fields = [*Component.FIELDS, "unit"]
        field_classes = dict.fromkeys([*LIMITS, *PARAMETERS], NumberField)
