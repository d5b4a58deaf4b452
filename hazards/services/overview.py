"""Totals over the register: levels, matrices, rankings and the trend."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, F, Max, Min

from core import clock
from core.models import Unit
from core.services import history
from hazards.calc.scheme import Level
from hazards.models import Card, Entry, MethodVersion

# (likelihood, severity) → (hazards, the worst level among them)
Grid = dict[tuple[float, float], tuple[int, Level]]
WORST_FIRST = tuple(reversed(Level))


def level_counts(rows: Any) -> dict[Level, int]:
    counts = dict(rows.order_by().values_list("level").annotate(Count("pk")))
    return {level: counts.get(level, 0) for level in WORST_FIRST}


@dataclass
class Matrix:
    version: MethodVersion
    now: Grid
    after: Grid

    @property
    def size(self) -> int:
        return sum(count for count, _level in self.now.values())


def matrices(rows: Any) -> list[Matrix]:
    """One for each method version among `rows`, the fullest first: versions may differ in their scales."""
    now, after = (_grids(rows, prefix) for prefix in ("", "after_"))
    versions = MethodVersion.objects.filter(pk__in=now).select_related("method__organisation")
    return sorted((Matrix(v, now[v.pk], after[v.pk]) for v in versions), key=lambda matrix: -matrix.size)


def _grids(rows: Any, prefix: str) -> dict[int, Grid]:
    cells = rows.order_by().annotate(y=F(f"{prefix}likelihood"), x=F(f"{prefix}severity"))
    counted = cells.values_list("revision__method_version", "y", "x").annotate(
        n=Count("pk"), worst=Max(F(f"{prefix}level"))
    )
    grids: dict[int, Grid] = defaultdict(dict)
    for version, likelihood, severity, count, worst in counted:
        grids[version][likelihood, severity] = count, Level(worst)
    return grids


@dataclass
class Rank:
    label: str = ""
    # Register parameters that list exactly these hazards.
    query: dict[str, Any] = field(default_factory=dict)
    counts: dict[Level, int] = field(default_factory=lambda: dict.fromkeys(WORST_FIRST, 0))
    sample: int = 0

    @property
    def total(self) -> int:
        return sum(self.counts.values())


def _ranked(rows: Any, key: str, limit: int) -> list[tuple[Any, Rank]]:
    """Ordered by critical risks, then high ones and so on: scores of different methods cannot be added."""
    ranks: dict[Any, Rank] = defaultdict(Rank)
    for group, level, count, sample in (
        rows.order_by().values_list(key, "level").annotate(Count("pk"), Min("pk"))
    ):
        ranks[group].counts[Level(level)] = count
        ranks[group].sample = sample
    return sorted(ranks.items(), key=lambda item: ([-count for count in item[1].counts.values()], item[0]))[
        :limit
    ]


def worst_units(rows: Any, limit: int) -> list[Rank]:
    ranked = _ranked(rows, Entry.unit_lookup, limit)
    units = Unit.objects.in_bulk([pk for pk, _rank in ranked])
    several = len({unit.organisation_id for unit in units.values()}) > 1
    for pk, rank in ranked:
        rank.label = units[pk].full_name if several else str(units[pk])
        rank.query = {"unit": pk, "unit_only": 1}
    return [rank for _pk, rank in ranked]


def worst_hazards(rows: Any, limit: int) -> list[Rank]:
    ranks = [rank for _key, rank in _ranked(rows, "name_key", limit)]
    samples = Entry.objects.filter(pk__in=[rank.sample for rank in ranks])
    names = {pk: (name, hazard) for pk, name, hazard in samples.values_list("pk", "hazard", "identity")}
    for rank in ranks:
        rank.label, hazard = names[rank.sample]
        rank.query = {"named": hazard}
    return ranks


def trend(rows: Any, months: int = 12) -> dict[date, dict[Level, int]]:
    """Approved risks by level at the end of each past month and today. `rows` spans all revisions."""
    import pandas as pd

    days = [clock.today()]
    while len(days) < months:
        days.insert(0, days[0].replace(day=1) - timedelta(days=1))
    columns = ["revision__card", "revision__approved_at", "revision__superseded_at", "level"]
    counted = rows.exclude(revision__approved_at=None).order_by().values_list(*columns).annotate(Count("pk"))
    frame = pd.DataFrame(list(counted), columns=["card", "start", "end", "level", "count"])
    start, end = (pd.to_datetime(frame[name], utc=True) for name in ("start", "end"))
    found = {}
    for day, archived in zip(days, history.archived_on(Card, *days), strict=True):
        moment = clock.end_of(day)
        standing = (start < moment) & ~(end < moment) & ~frame["card"].isin(archived)
        sums = frame[standing].groupby("level")["count"].sum()
        found[day] = {level: int(sums.get(int(level), 0)) for level in WORST_FIRST}
    return found
