from django.utils.translation import gettext as _
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import Records, imports_table, reports_list
from core.api.serializers import RecordSerializer
from reliability.filters import ComponentFilter
from reliability.models import Component
from reliability.reports.components import write_components
from reliability.services.components import import_components


class ComponentSerializer(RecordSerializer):
    class Meta:
        model = Component
        fields = ["id", "version", "unit", *Component.FIELDS, "archived_at"]


class Components(Records):
    """The component library. Each has a `rate` per hour, a `probability` per demand, or a life `law`."""

    queryset = Component.objects.select_related("unit")
    serializer_class = ComponentSerializer
    filterset_class = ComponentFilter

    @imports_table
    def import_file(self, request: Request) -> Response:
        return self.imported(import_components)

    @reports_list
    @action(detail=False, methods=["post"])
    def report(self, request: Request) -> Response:
        return self.order(write_components, _("Component library"))
