from datetime import date
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core import clock
from core.ledgers import Tag
from core.models import Archivable, Role, ScopedQuerySet, Searchable, Unit, User
from core.worksheets import Day, Table, Text
from core.worksheets.rows import RowsField
from hazards.excel.records import MAX_TEXT
from hazards.models import Measure

FAILURES = Table(
    "failures",
    _("Typical failures"),
    [
        Text("failure", _("Typical failure")),
        Text("part", _("Part or assembly"), required=False),
        Text("cause", _("Likely cause"), required=False),
        Text("effect", _("What it leads to"), required=False),
    ],
    required=False,
    limit=300,
    identified="failure",
)
CHECKPOINTS = Table(
    "checkpoints",
    _("Checkpoints"),
    [
        Text("what", _("What is checked")),
        Day("on", _("Due date")),
        Text("document", _("Reporting document"), required=False),
        Day("passed_on", _("Passed on"), required=False),
    ],
    required=False,
    limit=50,
)


class ProgrammeQuerySet(ScopedQuerySet["Programme"]):
    def due(self) -> Self:
        return self.filter(pk__in=Work.objects.live().due().values("programme"))


class Programme(Archivable, Searchable):
    """Программа обеспечения надёжности of one object."""

    name = models.CharField(_("Name"), max_length=300)
    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+", verbose_name=_("Unit"))
    subject = models.TextField(_("Object and its operating conditions"), max_length=MAX_TEXT, blank=True)
    targets = models.TextField(_("Reliability requirements"), max_length=MAX_TEXT, blank=True)
    failures = RowsField(FAILURES)

    objects = ProgrammeQuerySet.as_manager()

    search_fields = ("name", "subject", "targets")

    class Meta:
        ordering = ["name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("programme", args=[self.pk])

    def is_seen_by(self, user: User) -> bool:
        """A work's measure may be in a unit inside the programme's, whose people see only the work."""
        return user.can(Role.READER, self.unit)

    def clean(self) -> None:
        self.require_same_organisation()
        # So that whoever reads the programme sees all of it.
        moved = Programme.objects.filter(pk=self.pk).exclude(unit=self.unit).exists()
        if moved and self.works.live().exclude(measure__unit__path__startswith=self.unit.path).exists():
            raise ValidationError({"unit": _("Move the measures of its works to that unit first.")})


class WorkQuerySet(ScopedQuerySet["Work"]):
    def due(self) -> Self:
        """Open, and past the measure's date or a checkpoint's."""
        late = models.Q(measure__due_on__lt=clock.today()) | models.Q(next_check_on__lt=clock.today())
        return self.filter(late, measure__status__in=Measure.OPEN)

    def _holds(self, word: str) -> models.Q:
        return super()._holds(word) | models.Q(measure__search__contains=word)


class Work(Archivable, Searchable):
    """What a programme adds to a measure, which alone holds the wording, owner, dates and status."""

    class Stage(models.TextChoices):
        CONCEPT = "concept", _("Research and requirements")
        DESIGN = "design", pgettext_lazy("life cycle", "Design")
        MANUFACTURE = "manufacture", _("Manufacture and testing")
        INSTALLATION = "installation", _("Installation and commissioning")
        OPERATION = "operation", pgettext_lazy("life cycle", "Operation")
        REPAIR = "repair", _("Maintenance and repair")
        DISPOSAL = "disposal", _("Decommissioning")

    programme = models.ForeignKey(
        Programme, models.PROTECT, related_name="works", verbose_name=_("Reliability programme")
    )
    measure = models.OneToOneField(Measure, models.PROTECT, related_name="+", verbose_name=_("Measure"))
    stage = models.CharField(_("Life-cycle stage"), max_length=12, choices=Stage)
    # Ids of rows of the programme's table.
    failures = models.JSONField(_("Failures addressed"), default=list, blank=True)
    performers = models.CharField(_("Performers"), max_length=1000, blank=True)
    documents = models.TextField(_("Guiding documents"), max_length=MAX_TEXT, blank=True)
    checkpoints = RowsField(CHECKPOINTS)
    next_check_on = models.DateField(null=True, editable=False)

    objects = WorkQuerySet.as_manager()

    unit_lookup = "measure__unit"
    belongs_to = "programme"
    takes_measures = True
    search_fields = ("performers", "documents")

    class Meta:
        ordering = ["measure__due_on", "pk"]

    def __str__(self) -> str:
        return self.measure.title

    def save(self, *args: Any, **kwargs: Any) -> None:
        ahead = [date.fromisoformat(row["on"]) for row in self.checkpoints if "passed_on" not in row]
        self.next_check_on = min(ahead, default=None)
        super().save(*args, **kwargs)

    def get_absolute_url(self) -> str:
        return reverse("programme_work", args=[self.pk])

    @property
    def addressed(self) -> str:
        return "; ".join(row["failure"] for row in self.programme.failures if row["id"] in self.failures)

    @property
    def state(self) -> Tag:
        measure = self.measure
        if measure.is_overdue:
            return Tag(_("Overdue"), "bad")
        if measure.is_open and self.next_check_on and self.next_check_on < clock.today():
            return Tag(_("Checkpoint missed"), "bad")
        return Tag(measure.get_status_display(), "good" if measure.done_on else "")

    def snapshot(self) -> dict[str, Any]:
        return super().snapshot() | {"failures": self.addressed}

    def clean_fields(self, exclude: Any = None) -> None:
        super().clean_fields(exclude)
        if any(row.get("passed_on", "") > clock.today().isoformat() for row in self.checkpoints):
            raise ValidationError({"checkpoints": _("A checkpoint cannot be passed on a future date.")})
