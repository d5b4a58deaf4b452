"""The injury log and its rates."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.db import transaction
from django.db.models import Count, Q, Sum

from core import clock
from core.models import Action, Unit, User
from core.services import records
from hazards.calc import rates, review
from hazards.models import Card, Hazard, Injury, Workplace
from hazards.services import workflow


@transaction.atomic
def create(user: User, values: Mapping[str, Any], action: Action = Action.CREATE) -> Injury:
    injury = records.create(user, Injury, _settled(values, values.get("registered")), action)
    _flag_cards(user, injury)
    return injury


@transaction.atomic
def update(user: User, injury: Injury, values: Mapping[str, Any], version: int | None) -> Injury:
    old = records.lock(injury)
    if "registered" in values:
        values = _settled({"severity": old.severity, **values}, values["registered"])
    injury = records.update(user, injury, values, version)
    if (old.workplace_id, old.hazard_id, old.harm) != (injury.workplace_id, injury.hazard_id, injury.harm):
        _flag_cards(user, injury)
    return injury


def _settled(values: Mapping[str, Any], registered: bool | None) -> dict[str, Any]:
    """With no word on it, whatever cost working time is a registered accident."""
    slight = values.get("severity") in (Injury.Severity.DISCOMFORT, Injury.Severity.MINOR)
    return {**values, "registered": not slight if registered is None else registered}


def _flag_cards(user: User, injury: Injury) -> None:
    cards = injury.workplace.cards.live()
    for card in cards.filter(hazards=injury.hazard) if injury.hazard else cards:
        workflow.flag(user, card, Card.Flag.INJURY, f"{injury.on:%d.%m.%Y}")


def supported(hazard: Hazard) -> tuple[int, int | None] | None:
    """The ВВ and the least СП that the log supports, if the hazard is rated by the four-factor method."""
    entry = hazard.entries.filter(revision__is_latest=True).first()
    if not (entry and entry.scheme.review_rules):
        return None
    return review.supported(
        entry.likelihood, [injury.harm for injury in hazard.injuries.live()], clock.today()
    )


@dataclass
class UnitRates:
    """Registered accidents in a unit and everything inside it."""

    unit: Unit
    headcount: int = 0
    # Workplaces with no headcount: while there are any, a frequency rate would be overstated.
    uncounted: int = 0
    accidents: int = 0
    deaths: int = 0
    days_lost: int = 0

    @property
    def frequency(self) -> float | None:
        return None if self.uncounted else rates.frequency_rate(self.accidents, self.headcount)

    @property
    def severity(self) -> float | None:
        return rates.severity_rate(self.days_lost, self.accidents - self.deaths)


def unit_rates(user: User, start: date, end: date, top: Unit | None = None) -> list[UnitRates]:
    units = Unit.objects.for_user(user)
    totals = {unit.pk: UnitRates(unit) for unit in (units.within(top) if top else units)}
    # People in a process step are already counted at their own workplaces.
    staffed = Workplace.objects.for_user(user).live().filter(kind=Workplace.Kind.WORKPLACE)
    staff = staffed.values_list("unit").annotate(
        Sum("headcount"), unknown=Count("pk", filter=Q(headcount=None))
    )
    fatal = Q(severity=Injury.Severity.FATAL)
    accidents = Injury.objects.for_user(user).live().filter(registered=True, on__range=(start, end))
    counted = accidents.values_list("workplace__unit").annotate(
        Count("pk"), deaths=Count("pk", filter=fatal), days=Sum("days_lost", filter=~fatal)
    )
    for rows, names in ((staff, ("headcount", "uncounted")), (counted, ("accidents", "deaths", "days_lost"))):
        for unit, *amounts in (row for row in rows.order_by() if row[0] in totals):
            ancestors = map(int, totals[unit].unit.path.strip("/").split("/"))
            for total in (totals[pk] for pk in ancestors if pk in totals):
                for name, amount in zip(names, amounts, strict=True):
                    setattr(total, name, getattr(total, name) + (amount or 0))
    shown = (total for total in totals.values() if total.accidents or not total.unit.archived_at)
    return sorted(shown, key=lambda total: total.unit.tree_order)
