from typing import Any

import django_filters as filters
from django.utils.translation import gettext_lazy as _

from core.filters import ArchiveFilter, Pick, Tick, hidden
from core.models import Role, State, Unit
from emergency.planning import meetings
from emergency.planning.models import (
    CallList,
    Commission,
    Emergency,
    Meeting,
    Plan,
    PlanRevision,
    ProcessChange,
    Team,
)
from emergency.planning.models.plans import CURRENT


class EmergencyFilter(ArchiveFilter):
    model = Emergency

    source = filters.ChoiceFilter(
        label=_("Internal or external"), choices=Emergency.Source.choices, empty_label=_("Any origin")
    )
    due = Tick(label=_("Due for review"), method="by_due")
    unplanned = Tick(label=_("No approved plan"), method="by_unplanned")

    def by_due(self, rows: Any, _name: str, ticked: bool) -> Any:
        return rows.due_for_review() if ticked else rows

    def by_unplanned(self, rows: Any, _name: str, ticked: bool) -> Any:
        approved = PlanRevision.objects.filter(state=State.APPROVED, plan__archived_at=None)
        return rows.exclude(plan_revisions__in=approved) if ticked else rows


class PlanFilter(ArchiveFilter):
    model = Plan

    emergency = Pick(
        label=_("Potential emergency"),
        queryset=Emergency.objects.all(),
        method="by_emergency",
        empty_label=_("Any emergency"),
    )
    due = Tick(label=_("Expiring, expired or marked"), method="by_due")
    waiting = Tick(label=_("Awaiting my approval"), method="by_waiting")

    def by_emergency(self, rows: Any, _name: str, emergency: Emergency) -> Any:
        return rows.filter(pk__in=emergency.plan_revisions.filter(CURRENT).values("plan"))

    def by_due(self, rows: Any, _name: str, ticked: bool) -> Any:
        return rows.due() if ticked else rows

    def by_waiting(self, rows: Any, _name: str, ticked: bool) -> Any:
        return rows.for_user(self.user, Role.APPROVER).in_state(State.IN_REVIEW) if ticked else rows


class SharedFilter(ArchiveFilter):
    """For what a plant keeps once for all its shops."""

    above = hidden(Tick, label=_("Including the units above"), method="keep")

    def by_unit(self, rows: Any, _name: str, unit: Unit) -> Any:
        if not self.value("above"):
            return rows.within(unit)
        lineage = unit.path.strip("/").split("/")
        return rows.within(unit) | rows.filter(**{f"{self.model.unit_lookup}__in": lineage})


class MeetingFilter(SharedFilter):
    model = Meeting

    commission = Pick(
        label=_("Commission"), queryset=Commission.objects.all(), empty_label=_("Any commission")
    )
    due = Tick(label=_("With overdue decisions"), method="by_due")

    def by_due(self, rows: Any, _name: str, ticked: bool) -> Any:
        return meetings.with_progress(rows).filter(overdue=True) if ticked else rows


class ProcessChangeFilter(ArchiveFilter):
    model = ProcessChange


class CommissionFilter(SharedFilter):
    model = Commission


class TeamFilter(SharedFilter):
    model = Team


class CallListFilter(SharedFilter):
    model = CallList
