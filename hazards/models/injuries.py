from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.models import Archivable, Role, ScopedQuerySet, Searchable
from hazards.calc.review import Harm
from hazards.excel.records import MAX_NAME, MAX_TEXT
from hazards.models.entries import Hazard
from hazards.models.workplaces import Workplace

MAX_DAYS = 10_000


class Injury(Archivable, Searchable):
    """One person hurt on one occasion."""

    class Severity(models.TextChoices):
        DISCOMFORT = "discomfort", _("Discomfort")
        MINOR = "minor", _("Minor injury")
        LIGHT = "light", _("Accident with time off")
        SEVERE = "severe", _("Severe accident")
        FATAL = "fatal", _("Fatal accident")

    workplace = models.ForeignKey(
        Workplace, models.PROTECT, related_name="injuries", verbose_name=_("Workplace")
    )
    hazard = models.ForeignKey(
        Hazard, models.PROTECT, null=True, blank=True, related_name="injuries", verbose_name=_("Hazard")
    )
    on = models.DateField(_("Date"))
    severity = models.CharField(_("Severity"), max_length=10, choices=Severity.choices)
    days_lost = models.PositiveIntegerField(
        _("Days lost"), default=0, validators=[MaxValueValidator(MAX_DAYS)]
    )
    registered = models.BooleanField(_("Registered accident"), default=True)
    act = models.CharField(_("Н-1 act"), max_length=MAX_NAME, blank=True, help_text=_("Its number and date."))
    person = models.CharField(
        _("Injured person"), max_length=MAX_NAME, blank=True, help_text=_("Optional. Readers do not see it.")
    )
    description = models.TextField(
        _("Circumstances"), max_length=MAX_TEXT, blank=True, help_text=_("Readers see this: leave names out.")
    )

    objects = ScopedQuerySet["Injury"].as_manager()

    unit_lookup = "workplace__unit"
    private_fields = ("person",)
    # Not the name: a reader could find it out by searching.
    search_fields = ("act", "description")

    class Meta:
        ordering = ["-on", "-pk"]

    def __str__(self) -> str:
        return f"{self.on:%d.%m.%Y}, {self.workplace}"

    def get_absolute_url(self) -> str:
        return reverse("injury", args=[self.pk])

    def role_to_archive(self) -> int:
        # An injury out of the log no longer stops a rating from being lowered.
        return Role.APPROVER

    def clean(self) -> None:
        if self.on and self.on > clock.today():
            raise ValidationError({"on": _("The date cannot be in the future.")})
        if self.severity in (self.Severity.SEVERE, self.Severity.FATAL) and not self.registered:
            raise ValidationError({"registered": _("A severe or fatal accident is always a registered one.")})
        if self.hazard and self.hazard.card.workplace_id != self.workplace_id:
            raise ValidationError({"hazard": _("This hazard is not on a card of this workplace.")})

    @property
    def harm(self) -> Harm:
        light = 4 if self.days_lost > 5 else 3
        points = {"discomfort": 1, "minor": 2, "light": light, "severe": 5, "fatal": 9}
        return Harm(self.on, points[self.severity], self.registered)
