from datetime import date
from typing import Self, TypeVar

from django.db import models
from django.utils.translation import gettext_lazy as _

from core import clock
from core.models.base import ScopedQuerySet

R = TypeVar("R", bound="BaseRevision")


class State(models.TextChoices):
    DRAFT = "draft", _("Draft")
    IN_REVIEW = "in_review", _("In review")
    APPROVED = "approved", _("Approved")
    SUPERSEDED = "superseded", _("Superseded")
    DISCARDED = "discarded", _("Discarded")


class RevisionQuerySet(ScopedQuerySet[R]):
    def in_force_on(self, day: date) -> Self:
        """The revisions that stood approved at the end of `day`."""
        moment = clock.end_of(day)
        return self.filter(approved_at__lt=moment).exclude(superseded_at__lt=moment)


class BaseRevision(models.Model):
    """One edition of a document that needs approval; see core.services.approval."""

    number = models.PositiveIntegerField()
    state = models.CharField(max_length=12, choices=State.choices, default=State.DRAFT)
    is_latest = models.BooleanField(default=True)
    created_at = models.DateTimeField(default=clock.now)
    # Why the approver sent it back; cleared when it is submitted again.
    return_comment = models.TextField(blank=True)
    submitted_at = models.DateTimeField(null=True)
    approved_by = models.CharField(max_length=200, blank=True)
    approved_at = models.DateTimeField(null=True)
    superseded_at = models.DateTimeField(null=True)

    class Meta:
        abstract = True
