from typing import Any

from django.utils.translation import gettext as _

from core.forms.base import RecordForm, spans_organisations
from core.models import Role, Unit


class UnitForm(RecordForm):
    class Meta(RecordForm.Meta):
        model = Unit
        fields = ["name", "parent"]

    def __init__(self, request: Any, instance: Unit | None = None) -> None:
        super().__init__(request, instance)
        parent: Any = self.fields["parent"]
        if instance and not (instance.parent and self.user.can(Role.ADMINISTRATOR, instance.parent)):
            del self.fields["parent"]
        elif self.user.is_superuser and not instance:
            parent.empty_label = _("Nothing: this is a new organisation")
            if not spans_organisations(self.user):
                self.initial.setdefault("parent", parent.queryset.first())
        else:
            parent.required, parent.empty_label = True, None
