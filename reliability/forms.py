from core.forms.base import NumberField, RecordForm
from reliability.models import LIMITS, Component


class ComponentForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Component
        fields = [*Component.FIELDS, "unit"]
        field_classes = dict.fromkeys(LIMITS, NumberField)
