"""Workplaces, methods and the catalogue."""

from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import Records, imports_table, reports_list
from core.api.serializers import RecordSerializer, ScopedKey, Strict, VersionSerializer
from core.filters import ArchiveFilter
from core.models import Unit
from hazards.filters import CatalogueFilter, WorkplaceFilter
from hazards.models import CatalogueItem, Method, MethodVersion, Workplace
from hazards.reports.catalogue import write_catalogue
from hazards.services import catalogue, methods
from hazards.services.importing.catalogue import import_catalogue


class WorkplaceSerializer(RecordSerializer):
    class Meta:
        model = Workplace
        fields = [
            "id",
            "version",
            "unit",
            "name",
            "kind",
            "job_title",
            "headcount",
            "equipment",
            "archived_at",
        ]


class Workplaces(Records):
    """Workplaces and process steps."""

    queryset = Workplace.objects.all()
    serializer_class = WorkplaceSerializer
    filterset_class = WorkplaceFilter


class MethodVersionSerializer(serializers.ModelSerializer):
    class Meta:
        model = MethodVersion
        fields = ["id", "number", "created_at", "definition"]


class MethodSerializer(serializers.ModelSerializer):
    current = MethodVersionSerializer()

    class Meta:
        model = Method
        fields = ["id", "version", "organisation", "key", "confirmed", "archived_at", "current"]


class NewMethodSerializer(Strict):
    organisation = ScopedKey(queryset=Unit.objects.all())
    definition = serializers.JSONField()


class MethodChangeSerializer(VersionSerializer):
    definition = serializers.JSONField()


class MethodFilter(ArchiveFilter):
    model = Method
    q = None


class Methods(Records):
    """Rating methods. A changed definition becomes a new version, and no card changes."""

    queryset = Method.objects.select_related("current")
    serializer_class = MethodSerializer
    filterset_class = MethodFilter

    @extend_schema(request=NewMethodSerializer)
    def create(self, request: Request) -> Response:
        return self.show(methods.create(self.user, **self.parsed(NewMethodSerializer)), 201)

    @extend_schema(request=MethodChangeSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        return self.show(methods.revise(self.user, self.writable(), **self.parsed(MethodChangeSerializer)))

    @extend_schema(responses=MethodVersionSerializer(many=True), filters=False)
    @action(detail=True)
    def versions(self, request: Request, pk: str) -> Response:
        rows = self.paginate_queryset(self.get_object().versions.all())
        return self.get_paginated_response(MethodVersionSerializer(rows, many=True).data)


class CatalogueItemSerializer(RecordSerializer):
    class Meta:
        model = CatalogueItem
        fields = ["id", "version", "organisation", *CatalogueItem.TEXTS, "archived_at"]


class Catalogue(Records):
    """The organisation's own catalogue of hazards."""

    queryset = CatalogueItem.objects.all()
    serializer_class = CatalogueItemSerializer
    filterset_class = CatalogueFilter

    @extend_schema(parameters=[OpenApiParameter("q", str)], responses=OpenApiTypes.OBJECT)
    @action(detail=False)
    def starter(self, request: Request) -> Response:
        """The starter catalogue, in the request's language."""
        items = catalogue.starter(request.query_params.get("q", ""))
        return Response({"results": [item.texts for item in items]})

    @imports_table
    def import_file(self, request: Request) -> Response:
        return self.imported(import_catalogue)

    @reports_list
    @action(detail=False, methods=["post"])
    def report(self, request: Request) -> Response:
        return self.order(write_catalogue, _("Hazard catalogue"))
