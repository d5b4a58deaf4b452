from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Archivable, ScopedQuerySet, Searchable, Unit
from core.text import fold
from hazards.calc.rating import MAX_WORKERS
from hazards.excel.records import MAX_NAME, MAX_TEXT


class Workplace(Archivable, Searchable):
    class Kind(models.TextChoices):
        WORKPLACE = "workplace", _("Workplace")
        PROCESS = "process", _("Process step")

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="workplaces", verbose_name=_("Unit"))
    name = models.CharField(_("Name"), max_length=MAX_NAME)
    kind = models.CharField(_("Kind"), max_length=10, choices=Kind.choices, default=Kind.WORKPLACE)
    job_title = models.CharField(_("Job title"), max_length=MAX_NAME, blank=True)
    headcount = models.PositiveIntegerField(
        _("Headcount"),
        null=True,
        blank=True,
        validators=[MaxValueValidator(MAX_WORKERS)],
        help_text=_("Everyone who works here, in all shifts. Injury rates are worked out from it."),
    )
    equipment = models.TextField(_("Equipment"), max_length=MAX_TEXT, blank=True)

    objects = ScopedQuerySet["Workplace"].as_manager()

    belongs_to = "unit"
    search_fields = ("name",)

    class Meta:
        ordering = ["search", "pk"]
        constraints = [models.UniqueConstraint(fields=["unit", "search"], name="one_workplace_per_name")]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("workplace", args=[self.pk])

    def clean(self) -> None:
        others = Workplace.objects.exclude(pk=self.pk)
        if others.filter(unit=self.unit, search=fold(self.name)).exists():
            raise ValidationError({"name": _("This name is already in use here, perhaps in the archive.")})
        self.require_same_organisation()

    def facts(self) -> dict[str, object]:
        """What the head of a card says of its workplace."""
        own = {name: getattr(self, name) for name in ("job_title", "headcount", "equipment")}
        place = {"organisation": self.unit.root.name, "unit_path": self.unit.names}
        return place | {"workplace": self.name, "workplace_kind": self.kind} | own
