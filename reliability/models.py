"""The component library."""

import math
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core.calc.documents import validate
from core.errors import Refused
from core.models import Archivable, Role, ScopedQuerySet, Searchable, Unit, User
from reliability.calc.elements import LAW_PARAMETERS, Element
from reliability.life.wording import LAWS, law_text
from reliability.wording import figure

# The range of each figure. A rate above one an hour is a slip of units far more often than a fact.
LIMITS = {"rate": (1e-30, 1), "probability": (1e-30, 1), "repair_time": (1e-3, 1e6), "error_factor": (1, 1e3)}
# They hold a life law's parameters, in the order of LAW_PARAMETERS.
PARAMETERS = ("parameter_1", "parameter_2")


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
    law = models.CharField(
        _("Life law"),
        max_length=20,
        blank=True,
        choices=[(law, name) for law, name in LAWS.items() if law != "exponential"],
        help_text=_("In place of the rate, for what wears out or runs in. Times are in hours."),
    )
    parameter_1 = models.FloatField(
        _("First parameter of the law"),
        null=True,
        blank=True,
        help_text=_(
            "Weibull, gamma, Erlang: the shape. Rayleigh: the scale. Normal: the mean. Lognormal: the mean "
            "of ln t."
        ),
    )
    parameter_2 = models.FloatField(
        _("Second parameter of the law"),
        null=True,
        blank=True,
        help_text=_(
            "Weibull: the scale. Gamma, Erlang: the rate. Normal: the standard deviation. Lognormal: that "
            "of ln t."
        ),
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

    FIELDS = ("name", "failure_mode", "group", *LIMITS, "law", *PARAMETERS, "source", "notes")
    belongs_to = "unit"
    search_fields = ("name", "failure_mode", "group", "source")

    class Meta:
        ordering = ["group", "name", "pk"]

    def __str__(self) -> str:
        return f"{self.name}: {self.failure_mode}" if self.failure_mode else self.name

    def get_absolute_url(self) -> str:
        return reverse("component", args=[self.pk])

    def clean(self) -> None:
        self.require_same_organisation()
        faults: dict[str, Any] = {}
        for key, (low, high) in LIMITS.items():
            value = getattr(self, key)
            if value is not None and not (math.isfinite(value) and low <= value <= high):
                least = _("Must be at least %(ge)s.") % {"ge": low}
                least = least if low > 1e-30 else _("Must be greater than %(gt)s.") % {"gt": 0}
                faults[key] = least if value < low else _("Must be at most %(le)s.") % {"le": int(high)}
        faults |= self._law_faults()
        if self.law and (self.rate, self.probability) != (None, None):
            faults["law"] = _("A life law stands in place of the failure rate and the probability.")
        elif not self.law and (self.rate is None) == (self.probability is None):
            faults["rate"] = _("Give either a failure rate or a probability of failure on demand.")
        elif self.rate is None and self.repair_time is not None:
            faults["repair_time"] = _("A repair time goes only with a failure rate.")
        if faults:
            raise ValidationError(faults)

    def _law_faults(self) -> dict[str, Any]:
        fields = dict(zip(LAW_PARAMETERS.get(self.law, ()), PARAMETERS, strict=False))
        faults: dict[str, Any] = {}
        for field in PARAMETERS:
            if (getattr(self, field) is None) == (field in fields.values()):
                extra = _("No law is chosen that has this parameter.")
                faults[field] = _("A value is required.") if getattr(self, field) is None else extra
        if fields and not faults:
            try:
                if validate(Element, {"law": self.law} | self.parameters).rate == 0:
                    faults[fields["rate"]] = _("Must be greater than %(gt)s.") % {"gt": 0}
            except Refused as refusal:
                return {fields.get(fault.field, PARAMETERS[0]): fault.message for fault in refusal.faults}
        return faults

    @property
    def parameters(self) -> dict[str, Any]:
        values = (self.parameter_1, self.parameter_2)
        return dict(zip(LAW_PARAMETERS.get(self.law, ()), values, strict=False))

    @property
    def figure(self) -> str:
        if self.law:
            return law_text(self.law, self.parameters)
        texts = self.texts
        return f"λ = {texts['rate']} " + str(_("1/h")) if self.rate else f"q = {texts['probability']}"

    @property
    def texts(self) -> dict[str, str]:
        """The figures as they were typed, or rounded if a link brought them."""
        return {key: figure(value) if (value := getattr(self, key)) else "—" for key in LIMITS}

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
        elif self.law:
            found = {"law": self.law} | self.parameters
        if repaired and self.repair_time:
            found["repair_rate"] = 1 / self.repair_time
        if self.error_factor:
            found["uncertainty"] = {"distribution": "lognormal", "error_factor": self.error_factor}
        return found
