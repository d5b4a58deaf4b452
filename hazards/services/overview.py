"""Totals over a selection of the register's rows: levels, matrices, rankings and the trend."""

from dataclasses import dataclass, field
from datetime import date, timedelta
from operator import itemgetter
from typing import Any

import numpy as np

from core import clock
from core.models import Unit, sql
from core.services import history
from core.text import fold
from hazards.calc.scheme import Level
from hazards.models import Card, MethodVersion
from hazards.services import held
from hazards.services.selection import Selection

# (likelihood, severity) → (hazards, the worst level among them)
Grid = dict[tuple[float, float], tuple[int, Level]]
WORST_FIRST = tuple(reversed(Level))


@dataclass
class Matrix:
    version: MethodVersion
    now: Grid
    after: Grid

    @property
    def size(self) -> int:
        return sum(count for count, _level in self.now.values())


@dataclass
class Rank:
    label: str = ""
    # Register parameters that list exactly these hazards.
    query: dict[str, Any] = field(default_factory=dict)
    counts: dict[Level, int] = field(default_factory=dict)

    @property
    def total(self) -> int:
        return sum(self.counts.values())


def level_counts(rows: Selection) -> dict[Level, int]:
    return _worst_first(_tally(0, 1, rows["level"])[0])


def worst_units(rows: Selection, limit: int) -> list[Rank]:
    ids = rows["unit"]
    ranked = {int(ids[row]): counts for row, counts in _ranked(ids, ids, rows["level"], limit)}
    units = Unit.objects.in_bulk(ranked)
    several = len({unit.organisation_id for unit in units.values()}) > 1
    return [
        Rank(units[pk].full_name if several else str(units[pk]), {"unit": pk, "unit_only": 1}, counts)
        for pk, counts in ranked.items()
    ]


def worst_hazards(rows: Selection, limit: int) -> list[Rank]:
    ranked, hazards = _ranked(rows["name_hash"], rows["id"], rows["level"], limit), rows["identity"]
    ranks = [Rank(rows.hazard(row), {"named": int(hazards[row])}, counts) for row, counts in ranked]
    return sorted(ranks, key=lambda rank: ([-count for count in rank.counts.values()], fold(rank.label)))


def _ranked(keys: Any, ages: Any, levels: Any, limit: int) -> list[tuple[int, dict[Level, int]]]:
    """The worst groups of rows with one key, each as its row of the least age and its counts.

    Ordered by critical risks, then high ones and so on: scores of different methods cannot be added.
    """
    if not len(keys):
        return []
    distinct, groups = _grouped(keys)
    counts = _tally(groups, len(distinct), levels)
    least = np.full(len(distinct), ages.max())
    np.minimum.at(least, groups, ages)
    worst = np.lexsort([least, *-counts.T])[:limit]
    return [(int((ages == least[group]).argmax()), _worst_first(counts[group])) for group in worst]


def matrices(rows: Selection) -> list[Matrix]:
    """One for each method version among the rows, the fullest first: versions may differ in scales."""
    ids, names = rows["version"], ("likelihood", "severity", "level")
    sides = [[rows[prefix + name] for name in names] for prefix in ("", "after_")]
    versions = MethodVersion.objects.filter(pk__in=np.unique(ids).tolist())
    found = [
        Matrix(version, *(_grid(*(column[ids == version.pk] for column in side)) for side in sides))
        for version in versions.select_related("method__organisation")
    ]
    return sorted(found, key=lambda matrix: -matrix.size)


def _grid(likelihoods: Any, severities: Any, levels: Any) -> Grid:
    (ys, down), (xs, across) = _grouped(likelihoods), _grouped(severities)
    cells = _tally(down * len(xs) + across, len(ys) * len(xs), levels)
    return {
        (float(ys[at // len(xs)]), float(xs[at % len(xs)])): (int(counts.sum()), _worst(counts))
        for at, counts in enumerate(cells)
        if counts.any()
    }


def _grouped(keys: Any) -> tuple[Any, Any]:
    """The distinct keys, and each row's place among them. Quicker than `np.unique` when they are few."""
    rising = np.sort(keys)
    distinct = rising[np.append(True, rising[1:] != rising[:-1])]
    return distinct, np.searchsorted(distinct, keys)


def _tally(groups: Any, count: int, levels: Any) -> Any:
    """For each of `count` groups, its rows of each level from the lowest."""
    places = groups * len(Level) + levels.astype(np.int64) - min(Level)
    return np.bincount(places, minlength=count * len(Level)).reshape(count, len(Level))


def _worst_first(counts: Any) -> dict[Level, int]:
    return dict(zip(WORST_FIRST, counts[::-1].tolist(), strict=True))


def _worst(counts: Any) -> Level:
    return next(level for level, count in _worst_first(counts).items() if count)


def trend(revisions: Any, months: int = 12) -> dict[date, dict[Level, int]]:
    """Approved risks by level at the end of each past month and today. `revisions` has past ones too."""
    days = [clock.today()]
    while len(days) < months:
        days.insert(0, days[0].replace(day=1) - timedelta(days=1))
    moments = [clock.end_of(day) for day in days]
    approved = revisions.filter(approved_at__isnull=False).exclude(superseded_at__lt=moments[0]).order_by()
    spans = (sql.Bisect(name, moments) for name in ("approved_at", "superseded_at"))
    stood = list(approved.values_list("pk", "stamp", "card", *spans))
    counts = held.table(stood).levels
    cards, start, end = (np.fromiter(map(itemgetter(at), stood), np.int64) for at in (2, 3, 4))
    found = {}
    for month, archived in enumerate(history.archived_on(Card, *days)):
        standing = (start <= month) & (month < end) & ~np.isin(cards, [*archived])
        found[days[month]] = _worst_first(counts[standing].sum(axis=0))
    return found
