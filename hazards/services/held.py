"""Revisions' rows, held in the memory of each process so that a page need not read 100,000 of them.

Every request asks the database which revisions it may show, and their stamps. A revision's rows are only
ever replaced whole, under a new stamp, so what is held under the same stamp cannot be out of date.
`Entry.withdrawn_at` is the one column that changes in place, and it is not held.
"""

import math
import struct
import sys
import threading
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain, groupby
from operator import attrgetter, itemgetter
from typing import Any, NamedTuple

import numpy as np

from core.text import fold
from hazards.calc.scheme import Level
from hazards.models import Entry

# About 650 MB. Past it, only what the latest selection needs is kept.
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
    numbers: dict[str, bytes]
    # How many there are of each level, from the lowest.
    levels: tuple[int, ...]
    hazard: Sequence[str]
    name_key: Sequence[str]
    code: Sequence[str]
    search: Sequence[str]


class Table:
    """Several revisions' rows, one after another."""

    def __init__(self, parts: Sequence[Rows]) -> None:
        self._parts = parts
        self._columns: dict[str, Any] = {}
        # A line for each revision.
        self.levels = np.array([part.levels for part in parts], np.int64).reshape(-1, len(Level))
        self.sizes = self.levels.sum(axis=1)

    def __len__(self) -> int:
        return int(self.sizes.sum())

    def numbers(self, name: str) -> Any:
        if name not in self._columns:
            joined = b"".join([part.numbers[name] for part in self._parts])
            self._columns[name] = np.frombuffer(joined, NUMBERS[name])
        return self._columns[name]

    def texts(self, name: str) -> Iterator[str]:
        return chain.from_iterable(map(attrgetter(name), self._parts))

    def hazard(self, row: int) -> str:
        ends = self.sizes.cumsum()
        part = int(ends.searchsorted(row, "right"))
        return self._parts[part].hazard[row - ends[part]]


_held: dict[int, Rows] = {}
_reading = threading.Lock()


def narrow(text: str) -> str:
    """UTF-8 bytes as a string, in which Python keeps one byte for each and finds a word soonest."""
    return text.encode(errors="surrogatepass").decode("latin-1")


def table(revisions: Sequence[Sequence[Any]]) -> Table:
    """Each of `revisions` starts with its id and its stamp. One query reads all that are not held yet."""
    return _table(*(tuple(map(itemgetter(at), revisions)) for at in (0, 1)))


@lru_cache(maxsize=8)
def _table(ids: tuple[int, ...], stamps: tuple[int, ...]) -> Table:
    wanted = dict(zip(ids, stamps, strict=True))
    if len(found := _found(wanted)) < len(wanted):
        # One at a time: after an import, every thread would read the same rows.
        with _reading:
            found = _found(wanted)
            found |= _read({pk: stamp for pk, stamp in wanted.items() if pk not in found})
            _held.update(found)
            if sum(len(rows.hazard) for rows in _held.values()) > MOST_ROWS:
                _table.cache_clear()
                _held.clear()
                _held.update(found)
    return Table([found[pk] for pk in ids])


def _found(stamps: dict[int, int]) -> dict[int, Rows]:
    return {pk: rows for pk, stamp in stamps.items() if (rows := _held.get(pk)) and rows.stamp == stamp}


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
        {name: _packed(code, columns[name]) for name, code in NUMBERS.items()},
        tuple(map(columns["level"].count, Level)),
        tuple(map(sys.intern, columns["hazard"])),
        tuple(map(sys.intern, map(fold, columns["hazard"]))),
        tuple(map(sys.intern, columns["code"])),
        tuple(map(narrow, columns["search"])),
    )


def _packed(code: str, values: Sequence[Any]) -> bytes:
    return struct.pack(f"={len(values)}{code}", *[math.nan if value is None else value for value in values])
