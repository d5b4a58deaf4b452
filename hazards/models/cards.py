import secrets
from collections.abc import Iterator
from datetime import date, timedelta
from functools import cached_property
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Count, Max, Prefetch, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from core import clock
from core.models import Archivable, BaseRevision, Role, ScopedQuerySet, State
from core.models.revisions import RevisionQuerySet
from core.text import fold
from hazards.excel.records import MAX_NAME, MAX_TEXT
from hazards.models.methods import MethodVersion
from hazards.models.workplaces import Workplace

REVIEW_NOTICE = timedelta(days=30)


class CardQuerySet(ScopedQuerySet["Card"]):
    def with_latest(self) -> Self:
        """For lists: each card's place and latest revision, with its `size` and `worst` level."""
        latest = Revision.objects.filter(is_latest=True).annotate(
            size=Count("entries"), worst=Max("entries__level")
        )
        return self.select_related("workplace__unit").prefetch_related(
            Prefetch("revisions", latest.prefetch_related("method_version__method"), to_attr="latest_only")
        )

    def in_state(self, state: str) -> Self:
        return self.filter(revisions__is_latest=True, revisions__state=state)

    def due_for_review(self) -> Self:
        return self.filter(Q(review_due_on__lte=clock.today() + REVIEW_NOTICE) | ~Q(flag=""))

    def _holds(self, word: str) -> Q:
        numbered = Revision.objects.filter(is_latest=True, card_number__iexact=word)
        return Q(workplace__search__contains=word) | Q(pk__in=numbered.values("card"))


class Card(Archivable):
    """Карта идентификации опасностей. Its content is in its revisions; its version covers them all."""

    class Flag(models.TextChoices):
        INJURY = "injury", _("An injury was recorded")
        CREDIT = "credit", _("A rating was lowered for a measure that no longer counts")
        FIGURE = "figure", _("A frequency taken from a model has changed")

    workplace = models.ForeignKey(Workplace, models.PROTECT, related_name="cards", editable=False)
    approved_at = models.DateTimeField(null=True, editable=False)
    review_due_on = models.DateField(null=True, editable=False)
    # Why the card needs a review ahead of time.
    flag = models.CharField(max_length=10, choices=Flag.choices, blank=True, editable=False)
    flagged_at = models.DateTimeField(null=True, editable=False)

    objects = CardQuerySet.as_manager()

    unit_lookup = "workplace__unit"
    belongs_to = "workplace"

    class Meta:
        ordering = ["workplace__unit__full_name", "workplace__search", "pk"]

    def __str__(self) -> str:
        return self.workplace.name

    def get_absolute_url(self) -> str:
        return reverse("card", args=[self.pk])

    @cached_property
    def latest(self) -> "Revision":
        fetched = getattr(self, "latest_only", None)
        return fetched[0] if fetched else self.revisions.get(is_latest=True)

    @cached_property
    def in_force(self) -> "Revision | None":
        return self.revisions.filter(state=State.APPROVED).first()

    @property
    def review_is_near(self) -> bool:
        return bool(self.review_due_on and self.review_due_on <= clock.today() + REVIEW_NOTICE)

    def role_to_archive(self) -> int:
        # Otherwise an assessor could take approved hazards out of the register past the review rules.
        return Role.APPROVER if self.approved_at else Role.ASSESSOR

    def describe(self, before: dict[str, Any], after: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
        from hazards.snapshots import describe

        return describe(before, after)


def new_stamp() -> int:
    return secrets.randbits(63)


class Revision(BaseRevision):
    card = models.ForeignKey(Card, models.PROTECT, related_name="revisions")
    method_version = models.ForeignKey(MethodVersion, models.PROTECT, related_name="+")
    card_number = models.CharField(_("Card number"), max_length=MAX_NAME, blank=True)
    assessed_on = models.DateField(_("Assessment date"), null=True, blank=True)
    approver_position = models.CharField(_("Approver’s position"), max_length=MAX_NAME, blank=True)
    approver_name = models.CharField(_("Approver’s name"), max_length=MAX_NAME, blank=True)
    # [{"position": …, "name": …}], the chair first.
    commission = models.JSONField(_("Commission"), default=list, blank=True)
    notes = models.TextField(_("Notes"), max_length=MAX_TEXT, blank=True)
    # The workplace's facts at approval, so that renaming it does not alter an approved card.
    place = models.JSONField(null=True)
    # Departures from the review rules that an approver made: [{"key", "text", "reason", "by"}].
    corrections = models.JSONField(default=list)
    # Names one state of its rows. Random, since a count would repeat after a rollback or a restore.
    stamp = models.BigIntegerField(default=new_stamp, editable=False)

    objects = RevisionQuerySet["Revision"].as_manager()

    HEAD = ("card_number", "assessed_on", "approver_position", "approver_name", "commission", "notes")
    unit_lookup = "card__workplace__unit"

    class Meta:
        ordering = ["card_id", "number"]
        constraints = [
            models.UniqueConstraint(fields=["card", "number"], name="one_revision_per_number"),
            models.UniqueConstraint(fields=["card"], condition=Q(is_latest=True), name="one_latest_revision"),
            models.UniqueConstraint(
                fields=["card"], condition=Q(state="approved"), name="one_approved_revision"
            ),
        ]

    def __str__(self) -> str:
        return _("Revision %(number)s") % {"number": self.number}

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.stamp = new_stamp()
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        url = reverse("card", args=[self.card_id])
        return url if self.is_latest else f"{url}?revision={self.number}"

    @property
    def approved_on(self) -> date | None:
        return self.approved_at and timezone.localdate(self.approved_at)

    @property
    def head(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.HEAD}

    @property
    def facts(self) -> dict[str, Any]:
        return self.place or self.card.workplace.facts()


class Acknowledgement(Archivable):
    """A worker has read an approved revision."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="acknowledgements", editable=False)
    name = models.CharField(_("Full name"), max_length=MAX_NAME)
    position = models.CharField(_("Job title"), max_length=MAX_NAME, blank=True)
    on = models.DateField(_("Date"), default=clock.today)

    objects = ScopedQuerySet["Acknowledgement"].as_manager()

    unit_lookup = "revision__card__workplace__unit"

    class Meta:
        ordering = ["on", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return self.revision.get_absolute_url()

    def clean(self) -> None:
        approved_on = self.revision.approved_on
        if not (approved_on and approved_on <= self.on <= clock.today()):
            raise ValidationError({"on": _("The date must lie between the revision's approval and today.")})
        if fold(self.name) in {
            fold(other.name) for other in self.revision.acknowledgements.live() if other != self
        }:
            raise ValidationError({"name": _("“%(name)s” is on the list already.") % {"name": self.name}})
