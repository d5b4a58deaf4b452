from django.http import FileResponse
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import mixins
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.base import Scoped
from core.api.serializers import JobSerializer
from core.models import Job
from core.services import calculations, jobs
from core.views.base import download


class Jobs(mixins.ListModelMixin, mixins.RetrieveModelMixin, Scoped):
    """Your own jobs. Poll one until its status is neither `queued` nor `running`."""

    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_fields = ["status"]

    @extend_schema(responses={(200, "application/octet-stream"): OpenApiTypes.BINARY})
    @action(detail=True)
    def download(self, request: Request, pk: str) -> FileResponse:
        job = self.get_object()
        return download(job.file, job.file_name)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def cancel(self, request: Request, pk: str) -> Response:
        job = self.get_object()
        jobs.cancel(job)
        return self.show(job)


class Calculations(Scoped):
    @extend_schema(request=OpenApiTypes.OBJECT, responses={200: OpenApiTypes.OBJECT, 202: JobSerializer})
    def create(self, request: Request) -> Response:
        """Run any document that `riskarta calc` takes. A heavy one answers 202 with a job."""
        outcome = calculations.calculate_or_queue(self.user, request.data)
        return self.accepted(outcome) if isinstance(outcome, Job) else Response(outcome)
