"""Stored analyses of every kind, their editions and their runs."""

import io
from typing import Any

from django.http import FileResponse
from django.shortcuts import get_object_or_404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import Records, starts_job
from core.api.serializers import JobSerializer, RecordSerializer, ScopedKey, Strict, VersionSerializer
from core.filters import AnalysisFilter
from core.models import Analysis, Edition, Job, Run, Unit
from core.services import analyses

_EDITION = r"editions/(?P<number>[0-9]{1,9})"
_RUN = r"runs/(?P<run>[0-9]{1,18})"


class GapSerializer(serializers.Serializer):
    field = serializers.CharField()
    message = serializers.CharField()


class AnalysisRowSerializer(RecordSerializer):
    kind = serializers.CharField(help_text="The calculation's kind, such as `fault_tree`. It never changes.")
    finished = serializers.BooleanField(read_only=True, help_text="Whether the current edition can be run.")
    summary = serializers.JSONField(
        read_only=True, allow_null=True, help_text="Of the current edition's last run; null if it has none."
    )

    class Meta:
        model = Analysis
        fields = ["id", "version", "kind", "unit", "title", "description", "edition", "finished", "summary"]
        fields += ["archived_at"]


class AnalysisSerializer(AnalysisRowSerializer):
    document = serializers.JSONField(required=False, help_text="Of the current edition; replaced whole.")
    comment = serializers.CharField(max_length=300, allow_blank=True, required=False, write_only=True)
    gaps = GapSerializer(many=True, read_only=True, help_text="What an unfinished document lacks.")

    class Meta(AnalysisRowSerializer.Meta):
        fields = [*AnalysisRowSerializer.Meta.fields, "document", "comment", "gaps"]

    def to_representation(self, analysis: Analysis) -> dict[str, Any]:
        edition = analysis.current
        gaps = GapSerializer(analyses.gaps(edition), many=True).data
        return super().to_representation(analysis) | {"document": edition.document, "gaps": gaps}


class EditionRowSerializer(serializers.ModelSerializer):
    class Meta:
        model = Edition
        fields = ["number", "finished", "comment", "restored_from", "saved_by", "saved_at"]


class EditionSerializer(EditionRowSerializer):
    class Meta(EditionRowSerializer.Meta):
        fields = [*EditionRowSerializer.Meta.fields, "document"]


class RunRowSerializer(serializers.ModelSerializer):
    edition = serializers.IntegerField(source="edition.number")
    is_current = serializers.BooleanField(source="edition.is_current")

    class Meta:
        model = Run
        fields = ["id", "edition", "is_current", "summary", "program_version", "run_by", "run_at"]


class RunSerializer(RunRowSerializer):
    document = serializers.JSONField(source="edition.document")

    class Meta(RunRowSerializer.Meta):
        fields = [*RunRowSerializer.Meta.fields, "document", "result"]


class AnalysisFileSerializer(Strict):
    file = serializers.FileField(help_text="Open-PSA for a fault tree; a table for life data or a log.")
    kind = serializers.CharField()
    unit = ScopedKey(queryset=Unit.objects.all())
    title = serializers.CharField(max_length=300, allow_blank=True, required=False)
    skip_bad = serializers.BooleanField(default=False, help_text="Store a table's valid rows despite errors.")


@extend_schema_view(list=extend_schema(parameters=[OpenApiParameter("kind", str)]))
class Analyses(Records):
    """Fault trees and other stored calculations. Each saved change of `document` makes a new edition."""

    queryset = Analysis.objects.select_related("unit").with_outcome()
    filterset_class = AnalysisFilter
    service = analyses

    def get_serializer_class(self) -> Any:
        return AnalysisRowSerializer if self.action == "list" else AnalysisSerializer

    def filter_queryset(self, queryset: Any) -> Any:
        if self.action == "list" and (kind := self.request.query_params.get("kind")):
            queryset = queryset.filter(kind=analyses.kind_named(kind).key)
        return super().filter_queryset(queryset)

    def _page(self, rows: Any, serializer: Any) -> Response:
        return self.get_paginated_response(serializer(self.paginate_queryset(rows), many=True).data)

    def _edition(self, number: int) -> Edition:
        return get_object_or_404(self.get_object().editions, number=number)

    def _runs(self) -> Any:
        return Run.objects.filter(edition__analysis=self.get_object()).select_related("edition__analysis")

    @extend_schema(
        request=AnalysisFileSerializer, responses={201: AnalysisSerializer, 422: OpenApiTypes.OBJECT}
    )
    @action(detail=False, methods=["post"], url_path="import", parser_classes=[MultiPartParser])
    def import_file(self, request: Request) -> Response:
        """Make an analysis from a file in its kind's exchange format, or from a table.

        The answer to a table also has `report`, its errors and warnings. A 422 is that report alone.
        """
        sent = self.parsed(AnalysisFileSerializer)
        skip_bad = sent.pop("skip_bad")
        if not analyses.kind_named(sent["kind"]).import_route:
            return self.show(analyses.import_file(self.user, **sent), 201)
        report, analysis = analyses.import_table(self.user, **sent, skip_bad=skip_bad)
        if analysis is None:
            return Response(report.as_json(), 422)
        return Response(self.show(analysis).data | {"report": report.as_json()}, 201)

    @extend_schema(responses=EditionRowSerializer(many=True), filters=False)
    @action(detail=True)
    def editions(self, request: Request, pk: str) -> Response:
        return self._page(self.get_object().editions.defer("document"), EditionRowSerializer)

    @extend_schema(responses=EditionSerializer)
    @action(detail=True, url_path=_EDITION)
    def edition(self, request: Request, pk: str, number: int) -> Response:
        return Response(EditionSerializer(self._edition(number)).data)

    @extend_schema(request=VersionSerializer)
    @action(detail=True, methods=["post"], url_path=f"{_EDITION}/restore")
    def restore_edition(self, request: Request, pk: str, number: int) -> Response:
        """Save this edition's document as a new edition."""
        edition = get_object_or_404(self.writable().editions, number=number)
        return self.show(analyses.restore_edition(self.user, edition, **self.parsed(VersionSerializer)))

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True, url_path=f"{_EDITION}/export")
    def export(self, request: Request, pk: str, number: int) -> FileResponse:
        """The edition in its kind's exchange format."""
        name, content = analyses.export_file(self._edition(number))
        return FileResponse(io.BytesIO(content), as_attachment=True, filename=name)

    @extend_schema(request=None, responses={201: RunSerializer, 202: JobSerializer})
    @action(detail=True, methods=["post"], url_path=f"{_EDITION}/calculate")
    def calculate(self, request: Request, pk: str, number: int) -> Response:
        """A small document answers with its run. A large one answers with a job whose result has `run`."""
        outcome = analyses.calculate(self.user, self._edition(number))
        return (
            self.accepted(outcome) if isinstance(outcome, Job) else Response(RunSerializer(outcome).data, 201)
        )

    @extend_schema(responses=RunRowSerializer(many=True), filters=False)
    @action(detail=True)
    def runs(self, request: Request, pk: str) -> Response:
        """The runs of all editions, newest first."""
        return self._page(self._runs().defer("result", "edition__document"), RunRowSerializer)

    @extend_schema(responses=RunSerializer)
    @action(detail=True, url_path=_RUN)
    def run(self, request: Request, pk: str, run: int) -> Response:
        return Response(RunSerializer(get_object_or_404(self._runs(), pk=run)).data)

    @starts_job
    @action(detail=True, methods=["post"], url_path=f"{_RUN}/report")
    def report(self, request: Request, pk: str, run: int) -> Response:
        """Order the run's Excel report."""
        return self.accepted(analyses.order_report(self.user, get_object_or_404(self._runs(), pk=run)))
