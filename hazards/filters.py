from collections import defaultdict
from datetime import date
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Exists, F, Q
from django.forms import HiddenInput
from django.utils.translation import gettext_lazy as _

from core import clock
from core.filters import ArchiveFilter, CheckboxInput, Day, Pick, ScopedFilter, Tick
from core.forms.base import spans_organisations
from core.models import Role, State
from core.paging import Pager
from core.services import history, records
from core.text import fold
from hazards.calc.scheme import Level
from hazards.models import (
    Card,
    CatalogueItem,
    Entry,
    Hazard,
    Injury,
    Measure,
    Method,
    MethodVersion,
    Origin,
    Revision,
    Workplace,
)

MOST_CHOICES = 500
PLACE = "revision__card__workplace"
SORTS = {
    "place": [f"{PLACE}__unit__full_name", f"{PLACE}__search"],
    "hazard": ["name_key"],
    "code": ["code"],
    "risk": ["-level", "-score"],
    "after": ["-after_level", "-residual_score"],
}


def _levels() -> list[tuple[str, str]]:
    return [(level.key, level.label) for level in reversed(Level)]


def _hidden(kind: Any, *args: Any, **options: Any) -> Any:
    """A filter that links set. The page shows it as a tag that can be taken off."""
    return kind(*args, widget=HiddenTick if kind is Tick else forms.HiddenInput, **options)


class HiddenTick(forms.HiddenInput):
    value_from_datadict = CheckboxInput.value_from_datadict

    def format_value(self, value: Any) -> str | None:
        return "1" if value else None


class RegisterFilter(ScopedFilter):
    model = Entry

    workplace = Pick(
        PLACE,
        label=_("Workplace"),
        queryset=Workplace.objects.select_related("unit"),
        empty_label=_("All workplaces"),
    )
    level = filters.ChoiceFilter(
        label=_("Level"), choices=_levels, method="by_level", empty_label=_("Any level")
    )
    method = Pick(
        "revision__method_version__method",
        label=_("Method"),
        queryset=Method.objects.select_related("current"),
        empty_label=_("Any method"),
    )
    hazard = filters.CharFilter(label=_("Hazard's name or code"), method="by_hazard", max_length=200)
    state = filters.ChoiceFilter(
        label=_("Revisions"),
        choices=[("approved", _("Approved only"))],
        empty_label=_("Latest, drafts included"),
        method="keep",
    )
    on = Day(label=_("As it stood on"), method="keep")
    uncovered = Tick(label=_("Unacceptable, with no measure"), method="by_tick")
    fatal = Tick(label=_("Fatal outcome possible"), method="by_tick")

    unit_only = _hidden(Tick, label=_("Without the units inside it"), method="by_tick")
    named = _hidden(Pick, label=_("Hazard"), queryset=Hazard.objects.all(), method="by_namesake")
    method_version = _hidden(
        Pick, "revision__method_version", label=_("Method"), queryset=MethodVersion.objects.all()
    )
    after = _hidden(Tick, label=_("After measures"), method="keep")
    likelihood = _hidden(filters.NumberFilter, label=_("Likelihood"), method="by_cell")
    severity = _hidden(filters.NumberFilter, label=_("Severity"), method="by_cell")
    sort = _hidden(
        filters.ChoiceFilter,
        label=_("Order"),
        choices=[(sign + key, sign + key) for key in SORTS for sign in ("", "-")],
        method="keep",
    )

    def _standing(self) -> Any:
        if day := self.value("on"):
            rows = self.queryset.filter(revision__in=Revision.objects.in_force_on(day))
            return rows.exclude(revision__card__in=history.archived_on(Card, day)[0])
        return self.queryset.approved() if self.value("state") else self.queryset.latest_only()

    def filter_queryset(self, queryset: Any) -> Any:
        rows = self._standing().with_after(self.value("on"))
        sort = self.value("sort") or "risk"
        order = [
            F(name.lstrip("-")).desc(nulls_last=True)
            if name.startswith("-") != sort.startswith("-")
            else F(name.lstrip("-")).asc(nulls_last=True)
            for name in SORTS[sort.lstrip("-")]
        ]
        return super().filter_queryset(rows).order_by(*order, F("revision_id").asc(), F("position").asc())

    @property
    def rows(self) -> Any:
        return self.qs if self.is_valid() else self.queryset.with_after().none()

    @property
    def revisions(self) -> Any:
        """All revisions in the chosen unit, past ones too."""
        unit, seen = self.value("unit"), Revision.objects.for_user(self.user)
        return seen.within(unit) if unit else seen if self.is_valid() else seen.none()

    def pager(self, size: int, source: Any = None) -> Pager:
        source = Entry.objects.for_rows() if source is None else source
        slow = any(map(self.value, ("q", "hazard", "uncovered")))
        return Pager(self.rows, size, source.defer("search", "name_key"), slow)

    def _side(self, name: str) -> str:
        return f"after_{name}" if self.value("after") else name

    def by_level(self, rows: Any, name: str, key: str) -> Any:
        return rows.filter(**{self._side(name): Level[key.upper()]})

    def by_cell(self, rows: Any, name: str, value: Any) -> Any:
        return rows.filter(**{self._side(name): float(value)})

    def by_hazard(self, rows: Any, _name: str, text: str) -> Any:
        return rows.filter(Q(name_key__holds=fold(text)) | Q(code=text))

    def by_namesake(self, rows: Any, _name: str, hazard: Hazard) -> Any:
        """Every row that is named as this hazard is, among the revisions shown."""
        return rows.filter(name_hash__in=self._standing().filter(identity=hazard).values("name_hash"))

    def by_tick(self, rows: Any, name: str, ticked: bool) -> Any:
        if not ticked:
            return rows
        if name == "unit_only":
            return rows.filter(**{f"{PLACE}__unit": self.value("unit")})
        return rows.uncovered() if name == "uncovered" else rows.filter(fatal=True)

    def shown_state(self) -> str:
        if day := self.value("on"):
            return _("Revisions that stood approved at the end of %(date)s") % {"date": f"{day:%d.%m.%Y}"}
        if self.value("state"):
            return str(_("Approved revisions in force"))
        return str(_("The latest revision of each card, drafts included"))

    def page_form(self) -> forms.Form:
        """The form with a workplace list short enough to choose from."""
        field = self.form.fields["workplace"]
        unit, chosen = self.value("unit"), self.value("workplace")
        places = (field.queryset.within(unit) if unit else field.queryset).live()
        few = ~Exists(places.order_by()[MOST_CHOICES:])
        offered = list(places.filter(few))
        offered += [chosen] if chosen and chosen not in offered else []
        several, groups = spans_organisations(self.user), defaultdict(list)
        for place in offered:
            groups[place.unit.full_name if several else str(place.unit)].append((place.pk, place.name))
        field.widget.choices = [("", field.empty_label), *sorted(groups.items())]
        if several:
            self.form.fields["method"].label_from_instance = lambda method: f"{method.organisation}: {method}"
        return self.form


class WorkplaceFilter(ArchiveFilter):
    model = Workplace


class CatalogueFilter(ArchiveFilter):
    model = CatalogueItem

    unit = None
    organisation = _hidden(filters.NumberFilter, "organisation_id", label=_("Organisation"))


class CardFilter(ArchiveFilter):
    model = Card

    workplace = _hidden(Pick, label=_("Workplace"), queryset=Workplace.objects.all())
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
        latest = Revision.objects.filter(is_latest=True)
        to_approve = latest.for_user(self.user, Role.APPROVER).filter(state=State.IN_REVIEW)
        returned = latest.for_user(self.user, Role.ASSESSOR).exclude(return_comment="")
        mine = Q(pk__in=to_approve.values("card")) | Q(pk__in=returned.values("card"))
        return rows.filter(mine) if ticked else rows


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
