"""Dates that repeat, and intervals as people write them."""

import re
from collections.abc import Iterator
from datetime import date, timedelta
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from core.calc.dates import add_months
from core.errors import Refused
from core.i18n import gettext as _
from core.text import fold

DAYS, MONTHS = "days", "months"
# 25 years.
LONGEST = {DAYS: 9132, MONTHS: 300}


def occurrences(anchor: date, months: int, after: date) -> Iterator[date]:
    """The dates of a series that are later than `after`. Each is counted from the anchor, so none drifts.

    >>> series = occurrences(date(2027, 1, 31), 1, after=date(2027, 1, 31))
    >>> str(next(series)), str(next(series))
    ('2027-02-28', '2027-03-31')
    """
    elapsed = (after.year - anchor.year) * 12 + after.month - anchor.month
    for step in count(max(elapsed // months, 0)):
        if (day := add_months(anchor, step * months)) > after:
            yield day


def last_start(months: int, end: date) -> date:
    """The latest day from which that many months have run by `end`.

    >>> str(last_start(1, date(2027, 2, 28)))
    '2027-01-31'
    """
    day = add_months(end, -months)
    while add_months(day + timedelta(days=1), months) <= end:
        day += timedelta(days=1)
    return day


class Interval(NamedTuple):
    length: int
    unit: str

    def after(self, day: date) -> date:
        return add_months(day, self.length) if self.unit == MONTHS else day + timedelta(days=self.length)


_PERIODS = {
    r"д|дн|день|дн(?:я|ей)|сут|сут(?:ки|ок)|d|days?": Interval(1, DAYS),
    r"нед|недел[яиюь]|w|wks?|weeks?": Interval(7, DAYS),
    r"декад[аыу]?": Interval(10, DAYS),
    r"fortnights?": Interval(14, DAYS),
    r"мес|месяц(?:а|ев|ах|ы)?|mos?|mths?|months?": Interval(1, MONTHS),
    r"кв|квартал(?:а|ов)?|quarters?": Interval(3, MONTHS),
    r"пол ?года|полугоди[ея]|half ?(?:a )?year": Interval(6, MONTHS),
    r"г|год(?:а|ы|ах)?|лет|y|yrs?|years?|annum": Interval(12, MONTHS),
}
_ADVERBS = {
    r"еже(?:днев|суточ)н\w+|daily": Interval(1, DAYS),
    r"(?:еже|по)недельно|еженедельн\w+|weekly": Interval(7, DAYS),
    r"(?:еже|по)декадн\w+": Interval(10, DAYS),
    r"fortnightly": Interval(14, DAYS),
    r"(?:еже|по)?месячн\w+|monthly": Interval(1, MONTHS),
    r"(?:еже|по)?квартальн\w+|quarterly": Interval(3, MONTHS),
    r"полугодов\w+|semi ?annual(?:ly)?|half yearly": Interval(6, MONTHS),
    r"ежегодн\w+|годов\w+|annual(?:ly)?|yearly": Interval(12, MONTHS),
}
_NUMERALS = {
    "1": "один|одного|одну|one",
    "1.5": "полтора",
    "2": "два|две|двух|two",
    "3": "три|трех|three",
    "4": "четыре|четырех|four",
    "5": "пять|five",
    "6": "шесть|six",
    "10": "десять|ten",
    "12": "двенадцать|twelve",
    "1 раз": "once",
    "2 раз": "дважды|twice",
    "3 раз": "трижды",
}
_NUMBER = r"\d{1,5}(?:\.\d{1,3})?"
_PHRASE = re.compile(
    r"(?:(?:(?P<times>\d{1,3}) ?)?(?:раза?|р|times?|x) ?(?:в|за|per|an?|in|every|each|/)? ?"
    r"|(?P<per>\d{1,3}) ?(?:в|per|a|/) ?|(?:кажд\w+|через(?: каждые)?|every|each) )?"
    rf"(?P<count>{_NUMBER})? ?(?P<period>\D*)"
)


def parse_interval(text: str, heading: str = "") -> Interval:
    """A bare number takes its unit from the column's `heading`. A part of a day is rounded down.

    >>> parse_interval("не реже 2 раз в год"), parse_interval("6", "Interval, months")
    (Interval(length=6, unit='months'), Interval(length=6, unit='months'))
    """
    plain = _plain(text[:100])
    if re.fullmatch(_NUMBER, plain):
        if not (unit := _unit_in(heading)):
            message = _("“%(value)s” could be days, months or years. Add the unit, here or in the heading.")
            raise Refused(message % {"value": plain})
        plain = unit.format(plain)
    interval = _phrase(plain)
    if not interval:
        message = _("“%(value)s” is not an interval. Write it as “6 months”, “10 days” or “once a quarter”.")
        raise Refused(message % {"value": text[:60]})
    if not 1 <= interval.length <= LONGEST[interval.unit]:
        raise Refused(out_of_range())
    return interval


def out_of_range() -> str:
    return _("An interval is from one day to 25 years.")


def _plain(text: str) -> str:
    text = re.sub(r"(?<=\d),(?=\d{1,2}(?!\d))", ".", fold(text))
    text = re.sub(r"(?<=\d)-?(?:х|го|ти)\b(?= (?:раз|мес|лет|год|дн|нед))", "", text)
    text = " ".join(re.sub(r"(?<!\d)\.(?!\d)|(?<=\w)-(?=[^\W\d])", " ", text).split())
    for digits, spelt in _NUMERALS.items():
        text = re.sub(rf"\b(?:{spelt})\b", digits, text)
    return re.sub(r"^(?:не (?:реже|менее),?(?: чем)?|at least) ", "", text)


def _lookup(table: dict[str, Interval], text: str) -> Interval | None:
    return next((interval for pattern, interval in table.items() if re.fullmatch(pattern, text)), None)


def _unit_in(heading: str) -> str:
    """What the heading makes of a number, such as “{} мес” or “{} раз в год”, if it names one unit."""
    named = [word for word in re.findall(r"[^\W\d]{2,}", fold(heading)) if _lookup(_PERIODS, word)]
    if len(named) != 1:
        return ""
    if re.search(rf"(?:\b(?:раз в|times a|per) |/ ?){named[0]}", fold(heading)):
        return "{} раз в " + named[0]
    return "{} " + named[0]


def _phrase(text: str) -> Interval | None:
    found = _PHRASE.fullmatch(text)
    period = found and _lookup(_PERIODS | _ADVERBS, found["period"])
    if not found or not period or not (times := int(found["times"] or found["per"] or 1)):
        return None
    length = period.length * Fraction(found["count"] or 1) / times
    if period.unit == DAYS or length.denominator == 1:
        return Interval(int(length), period.unit)
    return Interval(int(length * Fraction(365, 12)), DAYS)
