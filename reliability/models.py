"""The component library."""

import math
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.models import Archivable, Role, ScopedQuerySet, Searchable, Unit, User

# The range of each figure. A rate above one an hour is a slip of units far more often than a fact.
LIMITS = {"rate": (1e-30, 1), "probability": (1e-30, 1), "repair_time": (1e-3, 1e6), "error_factor": (1, 1e3)}


class ComponentQuerySet(ScopedQuerySet["Component"]):
    def for_user(self, user: User, role: int = Role.READER) -> Self:
        """A component also serves the units inside its own, so their users may read it."""
        own = super().for_user(user, role)
        if user.is_superuser or role != Role.READER:
            return own
        above = {int(pk) for path in user.paths(role) for pk in path.split("/") if pk}
        return own | self.filter(unit__in=above)


class Component(Archivable, Searchable):
    """Failure data for one kind of part. An analysis copies it, so a change here alters no stored result."""

    unit = models.ForeignKey(
        Unit,
        models.PROTECT,
        related_name="components",
        verbose_name=_("Unit"),
        help_text=_("The users of this unit and of all units inside it can use the component."),
    )
    name = models.CharField(_("Component"), max_length=300)
    failure_mode = models.CharField(_("Failure mode"), max_length=300, blank=True)
    group = models.CharField(_("Group"), max_length=200, blank=True)
    rate = models.FloatField(
        _("Failure rate λ, 1/h"),
        null=True,
        blank=True,
        help_text=_("For example 2,5e-6 or 2,5·10^-6. It is 1 divided by the mean time between failures."),
    )
    probability = models.FloatField(
        _("Probability of failure on demand"),
        null=True,
        blank=True,
        help_text=_("In place of the rate, for what works only when called on."),
    )
    repair_time = models.FloatField(_("Mean repair time, h"), null=True, blank=True)
    error_factor = models.FloatField(
        _("Error factor"),
        null=True,
        blank=True,
        help_text=_("How many times the 95th percentile exceeds the median; usually 3 to 10."),
    )
    source = models.CharField(
        _("Data source"),
        max_length=1000,
        help_text=_("A handbook and its table, a data sheet, or your own log."),
    )
    notes = models.TextField(_("Notes"), max_length=4000, blank=True)

    objects = ComponentQuerySet.as_manager()

    FIELDS = ("name", "failure_mode", "group", *LIMITS, "source", "notes")
    belongs_to = "unit"
    search_fields = ("name", "failure_mode", "group", "source")

    class Meta:
        ordering = ["group", "name", "pk"]

    def __str__(self) -> str:
        return f"{self.name}: {self.failure_mode}" if self.failure_mode else self.name

    def get_absolute_url(self) -> str:
        return reverse("component", args=[self.pk])

    def clean(self) -> None:
        faults: dict[str, Any] = {}
        for key, (low, high) in LIMITS.items():
            value = getattr(self, key)
            if value is not None and not (math.isfinite(value) and low <= value <= high):
                least = _("Must be at least %(ge)s.") % {"ge": low}
                least = least if low > 1e-30 else _("Must be greater than %(gt)s.") % {"gt": 0}
                faults[key] = least if value < low else _("Must be at most %(le)s.") % {"le": int(high)}
        if (self.rate is None) == (self.probability is None):
            faults["rate"] = _("Give either a failure rate or a probability of failure on demand.")
        elif self.rate is None and self.repair_time is not None:
            faults["repair_time"] = _("A repair time goes only with a failure rate.")
        if (
            Component.objects.filter(pk=self.pk)
            .exclude(unit__organisation=self.unit.organisation_id)
            .exists()
        ):
            faults["unit"] = _("A record cannot leave its organisation.")
        if faults:
            raise ValidationError(faults)

    @property
    def mean_life(self) -> float | None:
        return 1 / self.rate if self.rate else None

    def element(self, repaired: bool = False) -> dict[str, Any]:
        """The figures as a basic event has them.

        Repair lowers an event's probability many times and suits only failures that are noticed at once,
        so it is taken only when asked for.
        """
        found: dict[str, Any] = {"probability": self.probability}
        if self.rate:
            found = {"law": "exponential", "rate": self.rate}
        if repaired and self.repair_time:
            found["repair_rate"] = 1 / self.repair_time
        if self.error_factor:
            found["uncertainty"] = {"distribution": "lognormal", "error_factor": self.error_factor}
        return found
