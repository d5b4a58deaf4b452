"""A rating cell as a number: 3, “3 — возможно”, “Возможно”, or a quantity with its unit."""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import time, timedelta

from core.errors import Refused
from core.i18n import gettext as _
from core.numbers import tidy
from core.tables.headings import skeleton
from core.tables.sheet import Cell
from core.tables.values import check_readable, display, number_of
from core.text import fold
from hazards.calc.scheme import Factor

_NUMBER = r"(?P<number>\d+(?:[.,]\d+)?)"
_WORD = r"(?P<word>[^\W\d].*?)"
# A mark must part the number from the words: “1 раз в год” is not one point.
_EXPLAINED = [
    re.compile(rf"{_NUMBER} ?[-–—:.=()/] ?{_WORD}\)?"),
    re.compile(rf"{_WORD} ?\({_NUMBER}(?: балл\w*)?\)"),
    re.compile(rf"(?P<word>[^\W\d]\D*?) ?[-–—:=] ?{_NUMBER}"),
    re.compile(rf"{_NUMBER} ?(?P<word>балл\w*|б\.?|points?|pts)"),
    re.compile(
        rf"{_NUMBER} (?P<word>(очень |very )?([^\W\d]+(ая|яя|ое|ее|ый|ий|ые|но|ко|то)|low|medium|high))"
    ),
]
_UNITS = {
    "hours": re.compile(r" ?(ч|час\w*|h|hrs?|hours?)\.?$"),
    "workers": re.compile(r" ?(чел\w*|people|persons?|workers?)\.?$"),
    "frequency": re.compile(r" ?((раза? )?в год|1?/год|per year|a year|/y(ea)?r)$"),
}
# What the commonest five-point scales call the steps that ours names otherwise.
_ALSO_CALLED = {
    "Very unlikely": ("Rare", "Highly unlikely", "Крайне маловероятно"),
    "Very likely": ("Almost certain", "Highly likely", "Очень вероятно", "Почти наверняка"),
    "Negligible": ("Insignificant",),
}
_MINUTES = re.compile(r"(?:(\d\d?) ?(?:ч|час\w*|h|hrs?|hours?)\.? ?)?(\d+) ?(?:мин\w*|min\w*)\.?")
_CLOCK = re.compile(r"(\d\d?):([0-5]\d)(:00)?")


class UnknownWording(Refused):
    def __init__(self, given: str, factor: Factor) -> None:
        message = _("“%(value)s” is not on the scale. Write a number, or say which value the wording means.")
        super().__init__(message % {"value": given[:60]}, factor.key)
        self.word = fold(given)


class Scale:
    def __init__(self, factor: Factor, words: Mapping[str, float]) -> None:
        self.factor = factor
        self._words = {fold(word): value for word, value in words.items()}
        labels = {
            (skeleton(text), step.value) for step in factor.steps for text in (step.label.ru, step.label.en)
        }
        uses = Counter(label for label, _value in labels)
        self._labels = {label: value for label, value in labels if label and uses[label] == 1}
        for step in factor.steps if len(factor.steps) == 5 else ():
            for text in _ALSO_CALLED.get(step.label.en, ()):
                self._labels.setdefault(skeleton(text), step.value)
        self._symbols = {skeleton(factor.symbol.ru), skeleton(factor.symbol.en)} - {""}

    def read(self, cell: Cell) -> tuple[float, float | None]:
        """The value, and the value that the cell's words have on this scale, if they are on it."""
        check_readable(cell)
        given = display(cell)
        text = fold(given)
        if text in self._words:
            return self._words[text], self._words[text]
        if not isinstance(cell, str) or not any(map(str.isalpha, text)):
            if text.endswith("%"):
                raise UnknownWording(given, self.factor)
            return number_of(cell), None
        if (value := self._labels.get(skeleton(text))) is not None:
            return value, value
        if (found := re.fullmatch(rf"(\D+){_NUMBER}", text)) and skeleton(found[1]) in self._symbols:
            return number_of(found["number"]), None
        for pattern in _EXPLAINED:
            if found := pattern.fullmatch(text):
                return number_of(found["number"]), self._labels.get(skeleton(found["word"]))
        number, _space, rest = text.partition(" ")
        if (value := self._labels.get(skeleton(rest))) is not None and number.replace(",", ".") == str(
            tidy(value)
        ):
            return value, value
        try:
            return number_of(cell), None
        except Refused:
            raise UnknownWording(given, self.factor) from None

    def fits(self, cell: Cell) -> bool:
        try:
            value, worded = self.read(cell)
        except Refused:
            return False
        return value in self.factor.positions and worded in (None, value)


def amount_of(quantity: str, cell: Cell, decimal_comma: bool = False) -> float:
    check_readable(cell)
    if quantity == "hours":
        if isinstance(cell, timedelta):
            return tidy(cell.total_seconds() / 3600)
        if isinstance(cell, str | time) and (clock := _CLOCK.fullmatch(display(cell))):
            return tidy(int(clock[1]) + int(clock[2]) / 60)
        if spelt := _MINUTES.fullmatch(fold(display(cell))):
            return tidy(int(spelt[1] or 0) + int(spelt[2]) / 60)
    if quantity != "frequency" and display(cell).endswith("%"):
        raise Refused(_("“%(value)s” is not a number.") % {"value": display(cell)})
    # Not `fold`, which would flatten the superscript in 10⁻⁴.
    bare = _UNITS[quantity].sub("", display(cell).lower()) if isinstance(cell, str) else cell
    return number_of(bare or cell, decimal_comma)


def score_of(cell: Cell) -> float | None:
    """The number in a score cell, if it has one. Nothing depends on it, so nothing is an error."""
    if isinstance(cell, float | int):
        return cell
    text = fold(display(cell))
    found = re.fullmatch(_NUMBER, text) or next(filter(None, (p.fullmatch(text) for p in _EXPLAINED)), None)
    found = found or re.fullmatch(rf"{_NUMBER} [^\W\d]+", text)
    return float(found["number"].replace(",", ".")) if found else None
