"""The four rules of the yearly review, and the ratings that an injury record supports.

“The last year” runs from the same date a year ago up to today, both days included; likewise three years.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from core.calc.dates import add_months
from core.i18n import gettext as _
from hazards.calc.scheme import Factor


def years_from(day: date, years: int) -> date:
    """The same date in another year; 29 February falls back to the 28th.

    >>> years_from(date(2028, 2, 29), -1)
    datetime.date(2027, 2, 28)
    """
    return add_months(day, 12 * years)


@dataclass(frozen=True)
class Verdict:
    allowed: bool
    reason: str
    # For a factor: the lowest value that it may take.
    floor: float = 0


def may_lower(
    factor: Factor, value: float, accidents: Sequence[date], measures: Sequence[str], today: date
) -> Verdict:
    """Rules 1 to 3. `measures` are the completed ones that count for this factor."""
    position = factor.positions[value]
    if position == 0:
        return Verdict(False, _("It is already at the lowest value."), value)
    if last := _last_since(accidents, years_from(today, -1)):
        return Verdict(
            False, _("There was a registered accident in the last year, on %(date)s.") % {"date": last}, value
        )
    if not measures and factor.key == "severity":
        return Verdict(False, _("No new organisational measure against it has been completed."), value)
    if not measures:
        return Verdict(False, _("No new measure against it has been completed."), value)
    reason = _("No registered accident in the last year, and this was completed: %(measures)s.")
    return Verdict(True, reason % {"measures": "; ".join(measures)}, factor.steps[position - 1].value)


def may_remove(
    likelihood: float, a_year_ago: float | None, accidents: Sequence[date], today: date
) -> Verdict:
    """Rule 4. `a_year_ago` is the likelihood that stood approved then, if the hazard was on the card."""
    if likelihood != 1:
        return Verdict(False, _("Its likelihood is not 1."))
    if a_year_ago != 1:
        return Verdict(
            False, _("Its approved likelihood a year ago was not 1, or it was not yet on the card.")
        )
    if last := _last_since(accidents, years_from(today, -3)):
        return Verdict(
            False, _("There was an accident in the last three years, on %(date)s.") % {"date": last}
        )
    return Verdict(
        True, _("Its likelihood is 1, was 1 a year ago, and there was no accident in three years.")
    )


def _last_since(days: Sequence[date], start: date) -> str:
    return f"{max(days):%d.%m.%Y}" if days and max(days) >= start else ""


class Harm(NamedTuple):
    on: date
    severity: int  # on the СП scale
    registered: bool


def supported(likelihood: float, record: Sequence[Harm], today: date) -> tuple[int, int | None]:
    """The ВВ, and the least СП, that the record supports.

    The assessor's judgement (unlikely, medium, high, very high) is read from the present ВВ. An accident
    in the last three years rules “unlikely” out.
    """
    accidents = [harm for harm in record if harm.registered]
    recent = [harm.severity for harm in accidents if harm.on >= years_from(today, -3)]
    if likelihood >= 9:
        proposed = 9
    elif likelihood <= 2 and not recent:
        proposed = 2 if accidents else 1
    else:
        proposed = (6 if likelihood >= 6 else 3) + bool(recent) + any(severity >= 5 for severity in recent)
    return proposed, max((harm.severity for harm in record), default=None)
