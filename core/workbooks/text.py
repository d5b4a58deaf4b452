"""Users' text made safe for the places it goes, and the room that it needs."""

import math
import re
from collections.abc import Container
from functools import lru_cache

MAX_CELL = 32_767
_SPECIAL = re.compile("[&<>_\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
# Excel reads _x000D_ as a character's code, so an underscore that would start one is itself coded.
_CODED = re.compile("_(?=x[0-9A-Fa-f]{4})|[\x01-\x08\x0b-\x1f\ufffe\uffff]")
_LOST = re.compile("[\x00\ud800-\udfff]")
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NOT_IN_NAMES = re.compile(r"[\[\]:*?/\\]")


def cell_xml(text: str) -> str:
    if len(text) > MAX_CELL // 2 and _units(text) > MAX_CELL:
        text = _cut(text, MAX_CELL - 1) + "…"
    if not _SPECIAL.search(text):
        return text
    text = _CODED.sub(lambda found: f"_x{ord(found[0]):04X}_", _LOST.sub("", text))
    return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")


def footer_text(text: str) -> str:
    """In a footer & starts a command, and everything together may have 255 characters."""
    text = _printable(text)
    return (text if _units(text) <= 100 else _cut(text, 99) + "…").replace("&", "&&").replace("&[", "& [")


def sheet_name(wanted: str, taken: Container[str]) -> str:
    """A name that Excel accepts and whose case-folded form is not `taken`."""
    # A slash is forbidden, and a space in its place would turn the unit 1/h into 1 h.
    base = _printable(_NOT_IN_NAMES.sub(" ", wanted.replace("1/", "1∕"))).strip("' ") or "1"
    name, number = _cut(base, 31).rstrip("' "), 1
    # Excel keeps “History” for itself.
    while name.casefold() in taken or name.casefold() == "history":
        number += 1
        name = f"{_cut(base, 28 - len(str(number))).rstrip()} ({number})"
    return name


def _printable(text: str) -> str:
    return " ".join(_UNPRINTABLE.sub(" ", text).split())


def _units(text: str) -> int:
    """Excel counts in UTF-16 units."""
    return len(text.encode("utf-16-le", "replace")) // 2


def _cut(text: str, units: int) -> str:
    return text.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")


def letters_in(width: float, size: float, bold: bool) -> int:
    """How many letters fit a line. A unit of width is 5.25 pt, and Cyrillic Arial averages 0.57 em."""
    return max(int((width * 5.25 - 2) / (size * (0.62 if bold else 0.57))), 1)


@lru_cache(maxsize=4096)
def count_lines(text: str, room: int) -> int:
    """The lines that wrapped text takes, erring towards one too many.

    >>> count_lines("Well-ventilated room", 12)
    3
    """
    if text.isupper():
        room = max(int(room * 0.85), 1)
    lines = 0
    for paragraph in text.split("\n"):
        start = 0
        while len(paragraph) - start > room:
            cut = paragraph.rfind(" ", start, start + room + 1)
            if cut <= start:
                cut = paragraph.rfind("-", start, start + room)
            start = cut + 1 if cut > start else start + room
            lines += 1
        lines += 1
    return lines


def height_of(lines: int, size: float) -> float:
    return math.ceil(lines * size * 1.28 + 3)
