"""Numbers as people type them."""

import math
import re
import unicodedata

from core.errors import Refused
from core.i18n import gettext as _

_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_GROUPED = re.compile(r"[+-]?\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")
_PLAIN = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?")
_POWER = re.compile(r"(?:([+-]?\d+\.?\d*) ?[·⋅∙*×xх] ?)?10 ?\^ ?\(?([+-]?\d+)\)?")
_SPELLING = str.maketrans({"−": "-", "–": "-", ",": ".", "е": "e"})
_LONGEST = 64


def parse_number(value: object, field: str = "", decimal_comma: bool | None = None) -> float:
    """Read `0,5`, `1 200.5`, `1e-5`, `1·10^-5` or `1·10⁻⁵`.

    `1,234` is refused as ambiguous unless commas are known to be decimal: by default, in Russian.

    >>> parse_number("2,5·10⁻³")
    0.0025
    """
    number = math.nan
    if isinstance(value, str) and len(value) <= _LONGEST:
        if _THOUSANDS.fullmatch(value.strip()) and not (
            _writes_commas() if decimal_comma is None else decimal_comma
        ):
            message = _("“%(value)s” may mean %(whole)s or %(fraction)s. Write one of these.")
            readings = {"whole": value.replace(",", ""), "fraction": value.replace(",", ".")}
            raise Refused(message % (readings | {"value": value}), field)
        number = _from_text(value)
    elif isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e308:
        number = float(value)
    if not math.isfinite(number):
        raise Refused(_("“%(value)s” is not a number.") % {"value": str(value)[:_LONGEST]}, field)
    return number


def _writes_commas() -> bool:
    # Translators: one half, with the language's decimal mark.
    return "," in _("0.5")


def _from_text(text: str) -> float:
    text = _SUPERSCRIPT.sub(lambda power: "^" + power[0], text)
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split()).translate(_SPELLING)
    if _GROUPED.fullmatch(text):
        text = text.replace(" ", "").replace("'", "")
    if power := _POWER.fullmatch(text):
        text = f"{power[1] or 1}e{power[2]}"
    return float(text) if _PLAIN.fullmatch(text) else math.nan


def tidy(number: float) -> int | float:
    """A whole number as an int, so that JSON and cells show 168 and not 168.0."""
    return int(number) if float(number).is_integer() and abs(number) < 1e15 else number


def whole(text: str | None) -> int | None:
    """A number from a query or a hidden field."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 19 else None
