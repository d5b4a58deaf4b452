"""The register, single hazards and the dashboard."""

from typing import Any

from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import mixins, serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core import due
from core.api.base import Scoped, reports_list
from core.api.pagination import LongPages
from hazards.api.card_serializers import EntrySerializer
from hazards.calc.scheme import Level
from hazards.models import Entry, Hazard
from hazards.register_filter import RegisterFilter
from hazards.reports.cards import write_matrix, write_register
from hazards.services import injuries, measures, overview
from hazards.services.selection import Selection


class RegisterRowSerializer(EntrySerializer):
    card = serializers.IntegerField(source="revision.card_id")
    revision = serializers.IntegerField(source="revision.number")
    state = serializers.CharField(source="revision.state")
    method = serializers.CharField(source="revision.method_version.method.key")
    method_version = serializers.IntegerField(source="revision.method_version_id")
    unit = serializers.IntegerField(source="revision.card.workplace.unit_id")
    unit_name = serializers.CharField(source="revision.card.workplace.unit")
    workplace = serializers.IntegerField(source="revision.card.workplace_id")
    workplace_name = serializers.CharField(source="revision.card.workplace")

    class Meta(EntrySerializer.Meta):
        fields = [*EntrySerializer.Meta.fields, "card", "revision", "state", "method", "method_version"]
        fields += ["unit", "unit_name", "workplace", "workplace_name"]


def _by_key(counts: dict[Level, int]) -> dict[str, int]:
    return {level.key: count for level, count in counts.items()}


def _cells(grid: overview.Grid) -> list[dict[str, Any]]:
    return [
        {"likelihood": y, "severity": x, "count": n, "level": worst.key}
        for (y, x), (n, worst) in sorted(grid.items())
    ]


def _rankings(rows: Selection, limit: int) -> dict[str, Any]:
    ranked = {"units": overview.worst_units(rows, limit), "hazards": overview.worst_hazards(rows, limit)}
    return {
        name: [{"name": rank.label, "levels": _by_key(rank.counts), "filter": rank.query} for rank in ranks]
        for name, ranks in ranked.items()
    }


class Register(mixins.ListModelMixin, Scoped):
    """Hazards of all cards: the latest revisions, the approved ones (`state`), or as on a date (`on`)."""

    queryset = Entry.objects.for_rows()
    serializer_class = RegisterRowSerializer
    filterset_class = RegisterFilter
    pagination_class = LongPages

    @extend_schema(responses=OpenApiTypes.OBJECT, filters=True)
    @action(detail=False)
    def matrix(self, request: Request) -> Response:
        """Occupied cells for each method version, with the worst level in each."""
        found = overview.matrices(self.filtered().selection())
        matrices = [
            {
                "method": m.version.method.key,
                "method_version": m.version.pk,
                "now": _cells(m.now),
                "after": _cells(m.after),
            }
            for m in found
        ]
        return Response({"matrices": matrices})

    @extend_schema(responses=OpenApiTypes.OBJECT, filters=True)
    @action(detail=False)
    def ranking(self, request: Request) -> Response:
        """The hundred worst units and hazards."""
        return Response(_rankings(self.filtered().selection(), 100))

    @reports_list
    @action(detail=False, methods=["post"])
    def report(self, request: Request) -> Response:
        return self.order(write_register, _("Hazard register"))

    @reports_list
    @action(detail=False, methods=["post"], url_path="matrix-report")
    def matrix_report(self, request: Request) -> Response:
        return self.order(write_matrix, _("Risk matrix"))


class HazardSerializer(serializers.ModelSerializer):
    measures: Any = serializers.PrimaryKeyRelatedField(source="planned", many=True, read_only=True)
    supported = serializers.SerializerMethodField(help_text="The ratings that the injury log supports.")

    class Meta:
        model = Hazard
        fields = ["id", "card", "name", "measures", "supported"]

    def get_supported(self, hazard: Hazard) -> dict[str, int | None] | None:
        found = injuries.supported(hazard)
        return found and dict(zip(("likelihood", "severity"), found, strict=True))


class Hazards(mixins.RetrieveModelMixin, Scoped):
    """One hazard of a card through all its revisions."""

    queryset = Hazard.objects.all()
    serializer_class = HazardSerializer

    @extend_schema(request=None)
    @action(detail=True, methods=["post"], url_path="confirm-forecast")
    def confirm_forecast(self, request: Request, pk: str) -> Response:
        """Give back the credit of a forecast that a cancelled measure withdrew."""
        hazard = self.get_object()
        measures.confirm_forecast(self.user, hazard)
        return self.show(hazard)


class Dashboard(Scoped):
    pagination_class = None

    @extend_schema(parameters=[OpenApiParameter("unit", int)], responses=OpenApiTypes.OBJECT, filters=False)
    def list(self, request: Request) -> Response:
        """Risks by level, their trend, the worst units and hazards, and what is due."""
        unit = request.query_params.get("unit", "")
        found = RegisterFilter({"unit": unit}, user=self.user)
        found.require_valid()
        rows, trend = found.selection(), overview.trend(found.revisions)
        lists = due.lists(self.user, unit, used=found)
        return Response(
            {
                "levels": _by_key(overview.level_counts(rows)),
                "trend": [{"on": day, "levels": _by_key(counts)} for day, counts in trend.items()],
                "worst": _rankings(rows, 5),
                "due": {
                    d.key: {"count": d.total, "first": [item._asdict() for item in d.items]} for d in lists
                },
            }
        )
