"""Calculation documents from the pages and the API."""

from pathlib import Path

from django.conf import settings
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.calc import registry
from core.calc.documents import Result
from core.calc.isolated import calculate_isolated
from core.models import Job, User
from core.services import jobs


def calculate_or_queue(user: User, document: object) -> Result | Job:
    """The result of a quick document; a job for one that belongs in the worker."""
    if (result := registry.calculate_if_quick(document, settings.DOMAIN_APPS)) is not None:
        return result
    return jobs.start(user, run_document, _("Calculation"), document=document)


@jobs.computation
def run_document(job: Job) -> Result:
    return under_limits(job.params["document"])


def under_limits(document: object) -> Result:
    catalogue = Path(settings.ASSETS, "locale", get_language(), "LC_MESSAGES", "django.mo")
    return calculate_isolated(document, settings.DOMAIN_APPS, catalogue if catalogue.exists() else None)
