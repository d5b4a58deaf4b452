from datetime import timedelta
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core import clock
from core.models import Archivable, Attachment, Role, ScopedQuerySet, Searchable, Unit, User
from hazards.excel.records import MAX_NAME, MAX_TEXT
from hazards.models.cards import Revision
from hazards.models.entries import Hazard


class MeasureQuerySet(ScopedQuerySet["Measure"]):
    def for_user(self, user: User, role: int = Role.READER) -> Self:
        """A reader also sees a higher unit's measures that serve their own hazards."""
        own = super().for_user(user, role)
        if role > Role.READER or user.sees_whole_organisation:
            return own
        return self._or_serving(own, Hazard.objects.for_user(user))

    def within(self, unit: Unit) -> Self:
        return self._or_serving(super().within(unit), Hazard.objects.within(unit))

    def _or_serving(self, own: Self, hazards: models.QuerySet[Hazard]) -> Self:
        # Asked only of the measures that are not `own`: a list of the hazards could have 100,000.
        return own | self.filter(models.Exists(hazards.filter(planned=models.OuterRef("pk"))))

    def overdue(self) -> Self:
        return self.filter(status__in=Measure.OPEN, due_on__lt=clock.today())


class Measure(Archivable, Searchable):
    """A line of the risk management plan."""

    class Kind(models.TextChoices):
        ELIMINATION = "elimination", _("Elimination")
        SUBSTITUTION = "substitution", _("Substitution")
        ENGINEERING = "engineering", _("Engineering")
        ORGANISATIONAL = "organisational", _("Organisational")
        PPE = "ppe", _("Personal protective equipment")

    class Status(models.TextChoices):
        PLANNED = "planned", _("Planned")
        IN_PROGRESS = "in_progress", _("In progress")
        DONE = "done", pgettext_lazy("measure", "Done")
        CANCELLED = "cancelled", pgettext_lazy("measure", "Cancelled")

    OPEN = (Status.PLANNED, Status.IN_PROGRESS)
    NOTICE = timedelta(days=14)

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+", verbose_name=_("Unit"))
    title = models.CharField(_("Measure"), max_length=1000)
    kind = models.CharField(_("Type of measure"), max_length=15, choices=Kind.choices)
    responsible = models.CharField(_("Owner"), max_length=MAX_NAME, blank=True)
    due_on = models.DateField(_("Due date"))
    cost = models.DecimalField(
        _("Cost"), max_digits=14, decimal_places=2, null=True, blank=True, validators=[MinValueValidator(0)]
    )
    status = models.CharField(_("Status"), max_length=12, choices=Status.choices, default=Status.PLANNED)
    done_on = models.DateField(_("Date of completion"), null=True, blank=True)
    notes = models.TextField(_("Notes"), max_length=MAX_TEXT, blank=True)
    hazards = models.ManyToManyField(Hazard, related_name="planned", blank=True, verbose_name=_("Hazards"))
    # When the completion was recorded, which tells whether a later approval took it into account.
    completed_at = models.DateTimeField(null=True, editable=False)

    objects = MeasureQuerySet.as_manager()

    search_fields = ("title", "responsible", "notes")
    # A reader from a lower unit sees the measure, but not the other units' hazards that it serves.
    private_fields = ("hazards",)
    # Scripts send 9999-12-31 for a measure that has no end.
    any_year = ("due_on",)

    class Meta:
        ordering = ["due_on", "pk"]

    def __str__(self) -> str:
        return self.title

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.completed_at = (self.completed_at or clock.now()) if self.status == self.Status.DONE else None
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("measure", args=[self.pk])

    @property
    def is_open(self) -> bool:
        return self.status in self.OPEN

    @property
    def is_overdue(self) -> bool:
        return self.is_open and self.due_on < clock.today()

    def counts_for(self, factor: str) -> bool:
        """Whether the review rules let this measure lower `factor`."""
        return self.status == self.Status.DONE and (
            factor != "severity" or self.kind == self.Kind.ORGANISATIONAL
        )

    def clean(self) -> None:
        if (self.status == self.Status.DONE) != bool(self.done_on):
            raise ValidationError({"done_on": _("A completed measure has this date, and no other does.")})
        if self.done_on and self.done_on > clock.today():
            raise ValidationError({"done_on": _("The date cannot be in the future.")})
        self.require_same_organisation()

    def objection_to_archiving(self) -> str:
        return str(_("Complete or cancel the measure first.")) if self.is_open else ""

    def snapshot(self) -> dict[str, Any]:
        served = self.hazards.values_list("card__workplace__name", "name")
        return super().snapshot() | {"hazards": "\n".join(f"{place}: {name}" for place, name in served)}


class Evidence(Attachment):
    measure = models.ForeignKey(Measure, models.PROTECT, related_name="evidence")

    class Meta:
        ordering = ["pk"]


class Origin(models.Model):
    """The record, or the row of one, that called for a measure: a drill's finding, an FMECA mode."""

    measure = models.ForeignKey(Measure, models.PROTECT, related_name="origins")
    record = models.CharField(max_length=90, db_index=True)
    row = models.CharField(max_length=40, blank=True)
    # The row's words at the time, which outlast the row.
    row_name = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.record}:{self.row}" if self.row else self.record


class Credit(models.Model):
    """An approved revision lowered `factor` of `hazard` for this measure, which cannot do so again."""

    revision = models.ForeignKey(Revision, models.PROTECT, related_name="+")
    hazard = models.ForeignKey(Hazard, models.PROTECT, related_name="+")
    measure = models.ForeignKey(Measure, models.PROTECT, related_name="credits")
    factor = models.CharField(max_length=12)

    def __str__(self) -> str:
        return f"{self.hazard}: {self.measure}"
