"""Conversion between block diagrams and fault trees. All else goes through the routes of stored analyses."""

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.analyses import AnalysisSerializer
from core.api.base import Scoped
from core.api.serializers import ScopedKey, Strict
from core.models import Analysis, Unit
from reliability.blocks import services


class ConversionSerializer(Strict):
    unit = ScopedKey(queryset=Unit.objects.all(), required=False)
    title = serializers.CharField(max_length=300, required=False)


class Conversion(Scoped):
    queryset = services.convertible()
    serializer_class = AnalysisSerializer

    @extend_schema(request=ConversionSerializer, responses={201: AnalysisSerializer})
    def convert(self, request: Request, pk: int) -> Response:
        """Make a fault tree of a block diagram, or a block diagram of a coherent fault tree."""
        made = services.convert(self.user, self.get_object(), self.parsed(ConversionSerializer))
        return Response(self.get_serializer(Analysis.objects.with_outcome().get(pk=made.pk)).data, status=201)
