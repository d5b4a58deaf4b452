"""Money and hours, in the unit that a cell or its heading names."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from core.tables import Row, values
from core.tables.headings import words
from core.tables.units import money_multiples

_UNKNOWN = re.compile(r"не (установлен|определен)[оа]?|нет данных|уточняется|unknown|not known|tb[cd]")
_OTHER_MONEY = re.compile(r"[$€£]|\b(usd|eur|долл|евро|мрот|тенге|dollar|wages)")
_HOURS = {
    r"\b(ч|час\w*|h|hours?)\b": 1,
    r"\b(сут\w*|дн\w*|days?)\b": 24,
    r"\b(мин\w*|min\w*)\b": Decimal(1) / 60,
}


def scaled(number: float | None, factor: Any) -> Decimal | None:
    return None if number is None else round(Decimal(repr(number)) * factor, 2)


def _amount(row: Row, key: str, units: Callable[[str], list[Any]], plain: str) -> Decimal | None:
    """A number in the unit that its cell names, or else its heading. `plain` matches a unit's filler."""
    if not row.has(key) or _UNKNOWN.fullmatch(words(values.display(row.cells[key]))):
        return None
    if values.is_none(row.cells[key]):
        return Decimal(0)
    factors, cell = units(" ".join(row.heading(key))), row.cells[key]
    if isinstance(cell, str) and (parts := re.fullmatch(r"([\d\s.,]*\d)\s*(\D+)", values.display(cell))):
        own = units(parts[2])
        if own or re.fullmatch(plain, parts[2].lower()):
            row.cells[key], factors = parts[1], own
    number = row.number(key, 0, 10**13, large=True)
    if number and len(factors) > 1:
        row.warn(key, _("The heading names several units, and the cell none. Check how it was read."))
    return scaled(number, factors[0] if factors else 1)


def roubles(row: Row) -> Decimal | None:
    # A cell may name a currency too, and reading it drops its words.
    cell = values.display(row.cells.get("damage", ""))
    damage = _amount(row, "damage", money_multiples, r"р\.?|руб\w*\.?|₽|rub\w*|roubles")
    if damage and damage < 1000 and re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell):
        # Kopecks have two digits, so the mark may well part the thousands.
        readings = {"value": cell, "whole": re.sub("[.,]", "", cell), "fraction": damage}
        row.error(
            "damage", _("“%(value)s” may mean %(whole)s or %(fraction)s. Write one of these.") % readings
        )
    if damage and _OTHER_MONEY.search(" ".join([*row.heading("damage"), cell]).lower()):
        row.error("damage", _("The journal keeps damage in roubles. Convert this column first."))
    return damage


def downtime(row: Row) -> Decimal | None:
    cell = row.cells.get("downtime", "")
    # Under a heading in minutes, 1:45 may be minutes and seconds.
    doubtful = (
        isinstance(cell, str)
        and ":" in cell
        and min(_spans(" ".join(row.heading("downtime"))), default=1) < 1
    )
    if not doubtful and (hours := values.hours_in(cell)) is not None:
        return scaled(hours, 1)
    return _amount(row, "downtime", _spans, "(?!)")


def _spans(text: str) -> list[Any]:
    return [hours for sign, hours in _HOURS.items() if re.search(sign, words(text))]
