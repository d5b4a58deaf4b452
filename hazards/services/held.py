"""Revisions' rows, held in the memory of each process so that a page need not read 100,000 of them.

Every request asks the database which revisions it may show, and their stamps. A revision's rows are only
ever replaced whole, under a new stamp, so what is held under the same stamp cannot be out of date.
`Entry.withdrawn_at` is the one column that changes in place, and it is not held.
"""

import math
import struct
import sys
import threading
from collections.abc import Iterable, Sequence
from itertools import groupby
from operator import itemgetter
from typing import Any, NamedTuple

from core.text import fold
from hazards.calc.scheme import Level
from hazards.models import Entry

# About 400 MB. Past it, only what the latest request needs is kept.
MOST_ROWS = 1_000_000

# Columns, each with its code in `struct` and NumPy. A missing number is NaN.
NUMBERS = {
    **dict.fromkeys(("id", "identity", "name_hash"), "q"),
    **dict.fromkeys(("likelihood", "severity", "residual_likelihood", "residual_severity"), "d"),
    **dict.fromkeys(("score", "residual_score", "residual_level"), "d"),
    "level": "b",
    "fatal": "?",
}
_READ = ("revision", "revision__stamp", "position", "hazard", "code", "search", *NUMBERS)


class Rows(NamedTuple):
    """One revision's, in their order on the card."""

    stamp: int
    size: int
    numbers: dict[str, bytes]
    # How many there are of each level, from the lowest.
    levels: tuple[int, ...]
    hazard: Sequence[str]
    name_key: Sequence[str]
    code: Sequence[str]
    search: Sequence[str]


_held: dict[int, Rows] = {}
_reading = threading.Lock()


def narrow(text: str) -> str:
    """UTF-8 bytes as a string, in which Python keeps one byte for each and finds a word soonest."""
    return text.encode(errors="surrogatepass").decode("latin-1")


def rows_of(revisions: Sequence[Sequence[Any]]) -> list[Rows]:
    """Each of `revisions` starts with its id and its stamp. One query reads all that are not held yet."""
    if len(found := _found(revisions)) == len(revisions):
        return found
    # One at a time: after an import, every thread would read the same rows.
    with _reading:
        _held.update(_read({pk: stamp for pk, stamp, *_ in revisions if not _found([(pk, stamp)])}))
        wanted = {pk: _held[pk] for pk, *_ in revisions}
        if sum(rows.size for rows in _held.values()) > MOST_ROWS:
            _held.clear()
            _held.update(wanted)
    return [wanted[pk] for pk, *_ in revisions]


def _found(revisions: Sequence[Sequence[Any]]) -> list[Rows]:
    return [rows for one in revisions if (rows := _held.get(one[0])) and rows.stamp == one[1]]


def _read(stamps: dict[int, int]) -> dict[int, Rows]:
    # The stamp is read with the rows, since a save may have replaced both after the caller's query.
    stored = Entry.objects.filter(revision__id__among=[*stamps]).order_by("revision_id").values_list(*_READ)
    read = {pk: _rows(stamp, rows) for (pk, stamp), rows in groupby(stored.iterator(), itemgetter(0, 1))}
    return {pk: read.get(pk) or _rows(stamp, []) for pk, stamp in stamps.items()}


def _rows(stamp: int, stored: Iterable[Any]) -> Rows:
    rows = sorted(stored, key=itemgetter(_READ.index("position")))
    columns = dict.fromkeys(_READ, ()) | dict(zip(_READ, zip(*rows, strict=True), strict=False))
    return Rows(
        stamp,
        len(rows),
        {name: _packed(code, columns[name]) for name, code in NUMBERS.items()},
        tuple(map(columns["level"].count, Level)),
        tuple(map(sys.intern, columns["hazard"])),
        tuple(map(sys.intern, map(fold, columns["hazard"]))),
        tuple(map(sys.intern, columns["code"])),
        tuple(map(narrow, columns["search"])),
    )


def _packed(code: str, values: Sequence[Any]) -> bytes:
    return struct.pack(f"={len(values)}{code}", *[math.nan if value is None else value for value in values])
