"""Which rows of the register are meant: as a queryset for exports, and as a `Selection` for pages."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from copy import copy
from typing import Any

import django_filters as filters
from django import forms
from django.db.models import Exists, F, OrderBy, Q
from django.utils.translation import gettext_lazy as _

from core.filters import Day, Pick, ScopedFilter, Tick, hidden
from core.forms.base import spans_organisations
from core.models import State
from core.paging import Pager
from core.services import history
from core.text import fold
from hazards.calc.scheme import Level
from hazards.models import (
    Card,
    Entry,
    Hazard,
    Method,
    MethodVersion,
    Revision,
    Workplace,
)
from hazards.services.selection import FOR_TOTALS, Selection

MOST_CHOICES = 500
SORTS = {
    "place": ["revision__card__workplace__unit__full_name", "revision__card__workplace__search"],
    "hazard": ["name_key"],
    "code": ["code"],
    "risk": ["-level", "-score"],
    "after": ["-after_level", "-residual_score"],
}

# The parameters that choose whole revisions.
_OF_REVISION = {
    "workplace": "card__workplace",
    "method": "method_version__method",
    "method_version": "method_version",
}


def _levels() -> list[tuple[str, str]]:
    return [(level.key, level.label) for level in reversed(Level)]


class RegisterFilter(ScopedFilter):
    model = Entry
    _last: Selection | None = None
    _inherited: Selection | None = None

    workplace = Pick(
        label=_("Workplace"),
        queryset=Workplace.objects.select_related("unit"),
        empty_label=_("All workplaces"),
    )
    level = filters.ChoiceFilter(label=_("Level"), choices=_levels, empty_label=_("Any level"))
    method = Pick(
        label=_("Method"),
        queryset=Method.objects.select_related("current"),
        empty_label=_("Any method"),
    )
    hazard = filters.CharFilter(label=_("Hazard's name or code"), max_length=200)
    state = filters.ChoiceFilter(
        label=_("Revisions"),
        choices=[("approved", _("Approved only"))],
        empty_label=_("Latest, drafts included"),
    )
    on = Day(label=_("As it stood on"))
    uncovered = Tick(label=_("Unacceptable, with no measure"))
    fatal = Tick(label=_("Fatal outcome possible"))

    unit_only = hidden(Tick, label=_("Without the units inside it"))
    named = hidden(Pick, label=_("Hazard"), queryset=Hazard.objects.all())
    method_version = hidden(Pick, label=_("Method"), queryset=MethodVersion.objects.all())
    after = hidden(Tick, label=_("After measures"))
    likelihood = hidden(filters.NumberFilter, label=_("Likelihood"))
    severity = hidden(filters.NumberFilter, label=_("Severity"))
    sort = hidden(
        filters.ChoiceFilter,
        label=_("Order"),
        choices=[(sign + key, sign + key) for key in SORTS for sign in ("", "-")],
    )

    def _standing(self) -> Any:
        seen = Revision.objects.for_user(self.user)
        if day := self.value("on"):
            return seen.in_force_on(day).exclude(card__in=history.archived_on(Card, day)[0])
        which = Q(state=State.APPROVED) if self.value("state") else Q(is_latest=True)
        return seen.filter(which, card__archived_at=None)

    def _shown(self) -> Any:
        """The revisions whose rows are looked at."""
        if not self.is_valid():
            return Revision.objects.none()
        revisions, unit = self._standing(), self.value("unit")
        if self.value("unit_only"):
            revisions = revisions.filter(card__workplace__unit=unit)
        elif unit:
            revisions = revisions.within(unit)
        return revisions.filter(
            **{path: one for name, path in _OF_REVISION.items() if (one := self.value(name))}
        )

    def _equal(self) -> Iterator[tuple[str, Any]]:
        """(column, the value that it must have)"""
        side = "after_" if self.value("after") else ""
        if key := self.value("level"):
            yield f"{side}level", Level[key.upper()]
        for name in ("likelihood", "severity"):
            if self.value(name) is not None:
                yield side + name, float(self.value(name))
        if self.value("fatal"):
            yield "fatal", True

    def _namesakes(self) -> Any:
        """The names that the chosen hazard has in the standing revisions."""
        rows = Entry.objects.filter(identity=self.value("named"), revision__in=self._standing())
        return rows.order_by().values_list("name_hash", flat=True)

    def _order(self) -> list[tuple[str, bool]]:
        """(column, descending)"""
        sort = self.value("sort") or "risk"
        return [
            (name.lstrip("-"), name.startswith("-") != sort.startswith("-"))
            for name in SORTS[sort.lstrip("-")]
        ]

    def filter_queryset(self, queryset: Any) -> Any:
        rows = queryset.filter(revision__in=self._shown()).with_after(self.value("on"))
        rows = rows.filter(**dict(self._equal())).matching(self.value("q") or "")
        if self.value("named"):
            rows = rows.filter(name_hash__in=self._namesakes())
        if self.value("uncovered"):
            rows = rows.uncovered()
        if text := self.value("hazard"):
            rows = rows.filter(Q(name_key__holds=fold(text)) | Q(code=text))
        order = [OrderBy(F(name), down, nulls_last=True) for name, down in self._order()]
        return rows.order_by(*order, "revision_id", "position")

    def selection(self, facts: Sequence[str] = FOR_TOTALS, places: Sequence[str] = ()) -> Selection:
        """The same rows as `rows`, with their revisions ordered by `places`."""
        words = self.value("q") or ""
        facts = [*facts, "place"] if words else facts
        rows, self._inherited = self._inherited, None
        if rows is None or places:
            rows = Selection(self._shown().order_by(*places, "pk"), self.value("on"), facts)
        self._last = rows
        for name, value in self._equal():
            rows.keep(rows[name] == value)
        if self.value("named"):
            rows.keep_among("name_hash", self._namesakes())
        if self.value("uncovered"):
            rows.keep_uncovered()
        if text := self.value("hazard"):
            rows.keep_called(text)
        rows.keep_matching(words)
        return rows

    def narrowed(self, ticks: dict[str, str]) -> "RegisterFilter":
        """With `uncovered` or `fatal` as well. Its first selection starts from this one's last."""
        more = RegisterFilter(dict(self.data.items()) | ticks, user=self.user)
        more._inherited = copy(self._last)
        return more

    def ids(self) -> Any:
        """Of `rows`, in their order."""
        order = self._order()
        if order[0][0].startswith("revision__"):
            places = ["-" * down + name.removeprefix("revision__") for name, down in order]
            return self.selection((), places)["id"]
        return self.selection(()).ids(order)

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
        return Pager(self.ids, size, source.defer("search", "name_key"))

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
