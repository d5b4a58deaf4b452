import math
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.signals import post_save
from django.dispatch import receiver
from django.urls import reverse
from django.utils.functional import lazy
from django.utils.text import Truncator
from django.utils.translation import get_language, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from core import clock
from core.calc.dates import add_months
from core.formatting import shown
from core.models import Archivable, Role, ScopedQuerySet, Searchable, State, Unit
from emergency.planning.models.commission import Meeting, OfUnit, has_happened
from emergency.planning.models.settings import settings_of, within_notice
from hazards.calc.presets import preset
from hazards.calc.rating import Rating, rate
from hazards.calc.scheme import Level, Scheme
from hazards.excel.records import MAX_NAME, MAX_TEXT
from hazards.models import Hazard, Method

MATRIX_KEY = "frequency_matrix"
MATRIX = preset(MATRIX_KEY)
REVIEW_MONTHS = 6


def own_matrix(organisation: int) -> Scheme | None:
    found = Method.objects.live().filter(organisation=organisation, key=MATRIX_KEY).select_related("current")
    method = found.first()
    return method.current.scheme if method and method.current else None


def fits(matrix: Scheme) -> bool:
    """Whether it takes a frequency, and the severities that the list offers."""
    quantities = (matrix.likelihood.quantity, matrix.severity.quantity)
    return quantities == ("frequency", None) and matrix.severity.positions == MATRIX.severity.positions


def severities() -> list[tuple[int, Any]]:
    label = lazy(lambda text: text.pick(get_language() or "en"), str)
    return [(int(step.value), label(step.label)) for step in reversed(MATRIX.severity.steps)]


def levels() -> list[tuple[int, Any]]:
    label = lazy(lambda level: level.label, str)
    return [(int(level), label(level)) for level in Level]


class EmergencyQuerySet(ScopedQuerySet["Emergency"]):
    def due_for_review(self) -> Self:
        return self.filter(within_notice("review_due_on"))


class Emergency(OfUnit):
    """A line of перечень потенциальных аварийных ситуаций."""

    class Source(models.TextChoices):
        INTERNAL = "internal", pgettext_lazy("emergency", "Internal")
        EXTERNAL = "external", pgettext_lazy("emergency", "External")

    source = models.CharField(
        _("Internal or external"), max_length=8, choices=Source.choices, default=Source.INTERNAL
    )
    consequences = models.TextField(_("Possible consequences"), max_length=MAX_TEXT, blank=True)
    frequency = models.FloatField(_("Frequency, per year"), null=True, blank=True)
    severity = models.PositiveSmallIntegerField(
        _("Severity of the consequences"), choices=severities, null=True, blank=True
    )
    judged_level = models.PositiveSmallIntegerField(
        _("Level by judgement"), choices=levels, null=True, blank=True
    )
    # From the matrix if there is a frequency, and otherwise the judged one.
    level = models.PositiveSmallIntegerField(_("Risk level"), choices=levels, null=True, editable=False)
    hazards = models.ManyToManyField(Hazard, related_name="+", blank=True, verbose_name=_("Related hazards"))
    entered_on = models.DateField(_("Entered on the list"), default=clock.today, validators=[has_happened])
    meeting = models.ForeignKey(
        Meeting,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Entered at the meeting"),
    )
    decision = models.CharField(_("Decision of the commission"), max_length=MAX_NAME, blank=True)
    reviewed_on = models.DateField(_("Last reviewed"), null=True, blank=True, validators=[has_happened])
    review_meeting = models.ForeignKey(
        Meeting,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("Reviewed at the meeting"),
    )
    review_due_on = models.DateField(_("Review due by"), editable=False)

    objects = EmergencyQuerySet.as_manager()

    search_fields = ("name", "consequences")
    # Its readers may not be entitled to the hazards of other units.
    private_fields = ("hazards",)
    takes_files = takes_measures = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        rating = self.rating
        self.level = rating.level if rating else self.judged_level
        last = max(self.entered_on, self.reviewed_on or self.entered_on)
        self.review_due_on = add_months(last, REVIEW_MONTHS)
        super().save(*args, **kwargs)

    @property
    def matrix(self) -> Scheme:
        own = self.unit_id and own_matrix(self.unit.root.pk)
        return own if own and fits(own) else MATRIX

    @property
    def rating(self) -> Rating | None:
        if self.frequency is None:
            return None
        return rate(self.matrix, {"frequency": self.frequency, "severity": self.severity})

    @property
    def review_is_overdue(self) -> bool:
        return self.review_due_on < clock.today()

    @property
    def review_is_near(self) -> bool:
        return self.review_due_on <= clock.today() + settings_of(self.unit).notice

    def clean(self) -> None:
        super().clean()
        for name in ("meeting", "review_meeting"):
            meeting = getattr(self, name)
            if meeting and meeting.owner.organisation_id != self.unit.organisation_id:
                raise ValidationError({name: _("This meeting is of another organisation.")})
        if self.frequency is None:
            return
        if not (math.isfinite(self.frequency) and 0 < self.frequency <= 1000):
            raise ValidationError({"frequency": _("A frequency is above 0 and at most 1000 a year.")})
        if self.severity is None:
            raise ValidationError({"severity": _("A frequency gives a level only together with a severity.")})
        if self.judged_level:
            message = _("With a frequency the level comes from the matrix. Clear one of the two.")
            raise ValidationError({"judged_level": message})

    def role_to_archive(self) -> int:
        planned = self.plan_revisions.filter(state=State.APPROVED, plan__archived_at=None).exists()
        return Role.APPROVER if planned else Role.ASSESSOR

    def snapshot(self) -> dict[str, Any]:
        # Whoever reads the history may know the names only of the unit's own hazards.
        related = self.hazards.values_list(
            "pk", "card__workplace__unit__path", "card__workplace__name", "name"
        )
        lines = (
            f"{place}: {name}" if path.startswith(self.unit.path) else f"№ {pk}"
            for pk, path, place, name in related
        )
        return super().snapshot() | {"hazards": "\n".join(lines)}


@receiver(post_save, sender=Method)
def _rate_anew(instance: Method, raw: bool, **_signal: Any) -> None:
    """The stored levels follow the organisation's matrix at once."""
    if instance.key == MATRIX_KEY and not raw:
        rated = Emergency.objects.within(instance.organisation).exclude(frequency=None)
        for one in rated.select_related("unit__organisation"):
            if (rating := one.rating) and rating.level != one.level:
                Emergency.objects.filter(pk=one.pk).update(level=rating.level)


class ProcessChange(Archivable, Searchable):
    """A change of process, equipment or substances. Recording it marks plans for revision."""

    unit = models.ForeignKey(Unit, models.PROTECT, related_name="+", verbose_name=_("Unit"))
    on = models.DateField(_("Date"), default=clock.today, validators=[has_happened])
    description = models.TextField(_("What has changed"), max_length=MAX_TEXT)
    # None means all those of the unit.
    emergencies = models.ManyToManyField(
        Emergency, related_name="+", blank=True, verbose_name=_("Emergencies affected")
    )

    objects = ScopedQuerySet["ProcessChange"].as_manager()

    search_fields = ("description",)
    takes_files = True

    class Meta:
        ordering = ["-on", "-pk"]

    def __str__(self) -> str:
        return f"{shown(self.on)}: {Truncator(' '.join(self.description.split())).chars(80)}"

    def get_absolute_url(self) -> str:
        return reverse("process_change", args=[self.pk])

    def clean(self) -> None:
        self.require_same_organisation()
