from collections.abc import Iterator
from functools import cached_property
from typing import Any

from django.db import models
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core import clock
from core.calc.documents import validate
from core.models import Archivable, Role, ScopedQuerySet, Unit
from hazards.calc.scheme import Scheme
from hazards.excel.records import MethodRecord
from hazards.wording import scheme_changes


class Method(Archivable):
    organisation = models.ForeignKey(Unit, models.PROTECT, related_name="+", editable=False)
    key = models.SlugField(editable=False)
    current = models.ForeignKey("MethodVersion", models.PROTECT, null=True, related_name="+", editable=False)
    # A ready method's bands are only a starting point until an administrator has saved them.
    confirmed = models.BooleanField(default=False, editable=False)

    objects = ScopedQuerySet["Method"].as_manager()

    unit_lookup = "organisation"
    organisation_wide = True
    write_role = Role.ADMINISTRATOR

    class Meta:
        ordering = ["pk"]
        constraints = [models.UniqueConstraint(fields=["organisation", "key"], name="one_method_per_key")]

    def __str__(self) -> str:
        return self.edition.name

    def get_absolute_url(self) -> str:
        return reverse("method", args=[self.pk])

    @property
    def edition(self) -> "MethodVersion":
        assert self.current
        return self.current

    def describe(self, before: dict[str, Any], after: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
        return scheme_changes(before.get("scheme"), after.get("scheme"))


class MethodVersionQuerySet(ScopedQuerySet["MethodVersion"]):
    def for_user(self, user: Any, role: int = Role.READER) -> "MethodVersionQuerySet":
        return self.filter(method__in=Method.objects.for_user(user, role))


class MethodVersion(models.Model):
    """Never changed once made: cards keep the version that they were rated with."""

    method = models.ForeignKey(Method, models.PROTECT, related_name="versions")
    number = models.PositiveIntegerField()
    definition = models.JSONField()
    created_at = models.DateTimeField(default=clock.now)

    objects = MethodVersionQuerySet.as_manager()

    class Meta:
        ordering = ["method", "number"]
        constraints = [models.UniqueConstraint(fields=["method", "number"], name="one_version_per_number")]

    def __str__(self) -> str:
        words = _("%(method)s (version %(number)s)") % {"method": self.name, "number": self.number}
        return words if self.number > 1 else self.name

    def get_absolute_url(self) -> str:
        return f"{reverse('method', args=[self.method_id])}?number={self.number}"

    @cached_property
    def scheme(self) -> Scheme:
        return validate(Scheme, self.definition)

    @property
    def name(self) -> str:
        return self.scheme.name.pick(get_language())

    @cached_property
    def record(self) -> MethodRecord:
        return MethodRecord(self.method.key, self.number, self.scheme)
