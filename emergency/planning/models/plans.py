from collections.abc import Iterator
from datetime import date
from typing import Any, Self

from django.db import models
from django.db.models import Prefetch, Q
from django.urls import reverse
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core import clock
from core.ledgers import Tag
from core.models import (
    Archivable,
    BaseRevision,
    RecordFile,
    Role,
    ScopedQuerySet,
    Searchable,
    State,
    Unit,
    User,
)
from core.models.base import describe_fields
from core.models.revisions import RevisionQuerySet
from core.worksheets.rows import RowsField
from emergency.planning.models import tables
from emergency.planning.models.emergencies import Emergency
from emergency.planning.models.settings import WITH_SETTINGS, settings_of, within_notice
from hazards.excel.records import MAX_NAME, MAX_TEXT

CURRENT = Q(is_latest=True) | Q(state=State.APPROVED)
# The revisions by which plans count: the approved one, or the draft of a plan that never had one.
COUNTING = Q(plan__archived_at=None) & (Q(state=State.APPROVED) | Q(is_latest=True, plan__valid_until=None))


class PlanQuerySet(ScopedQuerySet["Plan"]):
    def for_user(self, user: User, role: int = Role.READER) -> Self:
        """A reader also sees a higher unit's plans for their own emergencies."""
        own = super().for_user(user, role)
        if role > Role.READER or user.sees_whole_organisation:
            return own
        return self._or_naming(own, Emergency.objects.for_user(user))

    def within(self, unit: Unit) -> Self:
        return self._or_naming(super().within(unit), Emergency.objects.within(unit))

    def _or_naming(self, own: Self, emergencies: models.QuerySet[Emergency]) -> Self:
        naming = PlanRevision.objects.filter(CURRENT, emergencies__in=emergencies)
        return self.filter(Q(pk__in=own.values("pk")) | Q(pk__in=naming.values("plan")))

    def with_state(self) -> Self:
        """For lists: `latest`, `in_force` and `status` then ask the database nothing."""
        current = PlanRevision.objects.filter(CURRENT).prefetch_related("emergencies")
        return self.select_related(WITH_SETTINGS).prefetch_related(
            Prefetch("revisions", current, to_attr="current")
        )

    def in_state(self, state: str) -> Self:
        return self.filter(revisions__is_latest=True, revisions__state=state)

    def due(self) -> Self:
        """Expiring, expired or marked for revision."""
        return self.exclude(valid_until=None).filter(within_notice("valid_until") | ~Q(flag=""))


class Plan(Archivable, Searchable):
    """ПЛАС or ПМЛА. Its content is in its revisions; its version covers them all."""

    class Flag(models.TextChoices):
        ACCIDENT = "accident", _("An accident was recorded")
        DRILL = "drill", _("A drill was failed")
        PROCESS = "process", _("The process has changed")
        FIGURE = "figure", _("A linked frequency has changed")

    class Standing(models.TextChoices):
        DRAFT = "draft", pgettext_lazy("plan", "Draft only")
        VALID = "valid", pgettext_lazy("plan", "Valid")
        EXPIRING = "expiring", pgettext_lazy("plan", "Expiring")
        EXPIRED = "expired", pgettext_lazy("plan", "Expired")
        FLAGGED = "flagged", pgettext_lazy("plan", "Marked for revision")

    unit = models.ForeignKey(
        Unit, models.PROTECT, related_name="plans", verbose_name=_("Unit"), editable=False
    )
    # These two repeat the revision in force; until there is one, the name is the draft's.
    name = models.CharField(_("Name"), max_length=MAX_NAME, editable=False)
    valid_until = models.DateField(_("Valid until"), null=True, editable=False)
    # The newest of the open `flags`.
    flag = models.CharField(max_length=10, choices=Flag.choices, blank=True, editable=False)

    objects = PlanQuerySet.as_manager()

    belongs_to = "unit"
    search_fields = ("name",)

    class Meta:
        ordering = ["unit__full_name", "name", "pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("plan", args=[self.pk])

    # Django's own, since prefetching would evaluate that of functools for every row.
    @cached_property
    def current(self) -> list["PlanRevision"]:
        return list(self.revisions.filter(CURRENT))

    @property
    def latest(self) -> "PlanRevision":
        return next(revision for revision in self.current if revision.is_latest)

    @property
    def in_force(self) -> "PlanRevision | None":
        """The approved revision, even if it has expired."""
        return next((revision for revision in self.current if revision.state == State.APPROVED), None)

    @property
    def open_flags(self) -> "models.QuerySet[PlanFlag]":
        return self.flags.filter(cleared_by=None)

    @property
    def reasons(self) -> list["PlanFlag"]:
        """The open flags, from those that a list has prefetched."""
        return [flag for flag in self.flags.all() if not flag.cleared_by_id]

    @property
    def standing(self) -> Standing:
        """A plan is valid through the whole of `valid_until`."""
        if self.valid_until is None:
            return self.Standing.DRAFT
        if self.valid_until < clock.today():
            return self.Standing.EXPIRED
        if self.flag:
            return self.Standing.FLAGGED
        near = self.valid_until <= clock.today() + settings_of(self.unit).notice
        return self.Standing.EXPIRING if near else self.Standing.VALID

    @property
    def status(self) -> Tag:
        standing = self.standing
        if standing == self.Standing.VALID:
            return Tag(standing.label, "good")
        return Tag(standing.label, "warning" if standing == self.Standing.EXPIRING else "bad")

    def role_to_archive(self) -> int:
        return Role.APPROVER if self.valid_until else Role.ASSESSOR

    def describe(self, before: dict[str, Any], after: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
        old, new = before.get("state"), after.get("state")
        if new:
            yield str(_("State")), old and State(old).label, State(new).label
        if "revision" in after:
            yield str(_("Revision")), before.get("revision"), after["revision"]
        before, after = ({k: v for k, v in side.items() if k != "state"} for side in (before, after))
        yield from describe_fields(PlanRevision, before, after)


class PlanRevision(BaseRevision):
    plan = models.ForeignKey(Plan, models.PROTECT, related_name="revisions")
    name = models.CharField(_("Name"), max_length=MAX_NAME)
    emergencies = models.ManyToManyField(
        Emergency, related_name="plan_revisions", verbose_name=_("Emergencies covered")
    )
    leader = models.CharField(_("Who leads the response"), max_length=MAX_NAME, blank=True)
    signs_a = models.TextField(_("Signs of level A"), max_length=MAX_TEXT, blank=True)
    actions_a = RowsField(tables.ACTIONS["a"])
    signs_b = models.TextField(_("Signs of level B"), max_length=MAX_TEXT, blank=True)
    actions_b = RowsField(tables.ACTIONS["b"])
    signs_c = models.TextField(_("Signs of level C"), max_length=MAX_TEXT, blank=True)
    actions_c = RowsField(tables.ACTIONS["c"])
    notify = RowsField(tables.NOTIFY)
    evacuation = models.TextField(_("Evacuation"), max_length=MAX_TEXT, blank=True)
    notes = models.TextField(_("Notes"), max_length=MAX_TEXT, blank=True)
    files = models.ManyToManyField(RecordFile, related_name="+", blank=True, verbose_name=_("Attachments"))
    valid_until = models.DateField(null=True, editable=False)
    # The names at approval, so that renaming does not alter an approved plan: {"unit", "emergencies"}.
    names = models.JSONField(null=True, editable=False)

    objects = RevisionQuerySet["PlanRevision"].as_manager()

    CONTENT = (
        "name",
        "leader",
        *(f"{part}_{level}" for level in tables.LEVELS for part in ("signs", "actions")),
        "notify",
        "evacuation",
        "notes",
    )
    unit_lookup = "plan__unit"

    class Meta:
        ordering = ["plan_id", "number"]
        constraints = [
            models.UniqueConstraint(fields=["plan", "number"], name="one_plan_revision_per_number"),
            models.UniqueConstraint(fields=["plan"], condition=Q(is_latest=True), name="one_latest_plan"),
            models.UniqueConstraint(fields=["plan"], condition=Q(state="approved"), name="one_approved_plan"),
        ]

    def __str__(self) -> str:
        return _("Revision %(number)s") % {"number": self.number}

    def get_absolute_url(self) -> str:
        url = reverse("plan", args=[self.plan_id])
        return url if self.is_latest else f"{url}?revision={self.number}"

    @property
    def approved_on(self) -> date | None:
        return self.approved_at and timezone.localdate(self.approved_at)

    @property
    def facts(self) -> dict[str, Any]:
        return self.names or {
            "unit": self.plan.unit.full_name,
            "emergencies": [one.name for one in self.emergencies.all()],
        }

    def snapshot(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in self.CONTENT} | {
            "emergencies": "\n".join(self.facts["emergencies"]),
            "files": "\n".join(f"{file.name} (#{file.pk})" for file in self.files.all()),
        }


class PlanFlag(models.Model):
    """One reason to revise a plan. It is open until a revision that was submitted after it is approved."""

    plan = models.ForeignKey(Plan, models.PROTECT, related_name="flags")
    why = models.CharField(max_length=10, choices=Plan.Flag.choices)
    comment = models.TextField(blank=True)
    raised_at = models.DateTimeField(default=clock.now)
    cleared_by = models.ForeignKey(PlanRevision, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.get_why_display()}: {self.comment}" if self.comment else self.get_why_display()
