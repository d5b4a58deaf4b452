from datetime import date
from typing import Any

import django_filters as filters
from django.forms import HiddenInput
from django.utils.translation import gettext_lazy as _

from core import clock
from core.filters import ArchiveFilter, Day, Pick, Tick, hidden
from core.models import Role, State
from core.services import records
from hazards.models import (
    Card,
    CatalogueItem,
    Injury,
    Measure,
    Origin,
    Revision,
    Workplace,
)


class WorkplaceFilter(ArchiveFilter):
    model = Workplace


class CatalogueFilter(ArchiveFilter):
    model = CatalogueItem

    unit = None
    organisation = hidden(filters.NumberFilter, "organisation_id", label=_("Organisation"))


class CardFilter(ArchiveFilter):
    model = Card

    workplace = hidden(Pick, label=_("Workplace"), queryset=Workplace.objects.all())
    state = filters.ChoiceFilter(
        label=_("State"),
        choices=[(state.value, state.label) for state in (State.DRAFT, State.IN_REVIEW, State.APPROVED)],
        method="by_state",
        empty_label=_("Any state"),
    )
    due = Tick(label=_("Due for review"), method="by_due")
    waiting = Tick(label=_("Waiting for me"), method="by_waiting")

    def by_state(self, rows: Any, _name: str, state: str) -> Any:
        return rows.in_state(state)

    def by_due(self, rows: Any, _name: str, ticked: bool) -> Any:
        return rows.due_for_review() if ticked else rows

    def by_waiting(self, rows: Any, _name: str, ticked: bool) -> Any:
        """To approve, or returned for changes."""
        if not ticked:
            return rows
        latest = Revision.objects.filter(is_latest=True).values("card")
        to_approve = Card.objects.filter(pk__in=latest.filter(state=State.IN_REVIEW))
        returned = Card.objects.filter(pk__in=latest.exclude(return_comment=""))
        return rows & (
            to_approve.for_user(self.user, Role.APPROVER) | returned.for_user(self.user, Role.ASSESSOR)
        )


class MeasureFilter(ArchiveFilter):
    model = Measure

    status = filters.ChoiceFilter(
        label=_("Status"),
        choices=[("overdue", _("Overdue")), ("soon", _("Due within two weeks")), *Measure.Status.choices],
        method="by_status",
        empty_label=_("Any status"),
    )
    kind = filters.ChoiceFilter(
        label=_("Type of measure"), choices=Measure.Kind.choices, empty_label=_("Any type")
    )
    origin = filters.CharFilter(label=_("Origin"), method="by_origin", max_length=90, widget=HiddenInput)

    def by_origin(self, rows: Any, _name: str, address: str) -> Any:
        seen = records.addressed(self.user, address)
        return rows.filter(pk__in=Origin.objects.filter(record=seen and seen.address).values("measure"))

    def by_status(self, rows: Any, _name: str, status: str) -> Any:
        if status == "soon":
            today = clock.today()
            return rows.filter(status__in=Measure.OPEN, due_on__range=(today, today + Measure.NOTICE))
        return rows.overdue() if status == "overdue" else rows.filter(status=status)


class InjuryFilter(ArchiveFilter):
    model = Injury

    start = Day("on", "gte", label=_("From"))
    end = Day("on", "lte", label=_("To"))
    severity = filters.ChoiceFilter(
        label=_("Severity"), choices=Injury.Severity.choices, empty_label=_("Any severity")
    )
    registered = Tick(label=_("Registered only"), method="by_registered")

    def by_registered(self, rows: Any, _name: str, ticked: bool) -> Any:
        return rows.filter(registered=True) if ticked else rows

    def period(self) -> tuple[date, date]:
        """For the rates: the dates chosen, else the year of the last one so far."""
        end = self.value("end") or clock.today()
        return self.value("start") or end.replace(month=1, day=1), end
