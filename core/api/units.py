from django_filters import NumberFilter

from core.api.base import Records
from core.api.serializers import RecordSerializer
from core.filters import ArchiveFilter
from core.models import Unit
from core.services import units


class UnitSerializer(RecordSerializer):
    class Meta:
        model = Unit
        fields = ["id", "version", "name", "parent", "organisation", "full_name", "archived_at"]


class UnitFilter(ArchiveFilter):
    model = Unit
    q = None
    parent = NumberFilter("parent_id")


class Units(Records):
    """Organisations and their units. A unit with no parent is an organisation."""

    queryset = Unit.objects.all()
    serializer_class = UnitSerializer
    filterset_class = UnitFilter
    service = units
