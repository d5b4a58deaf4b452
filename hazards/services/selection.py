"""Choosing and sorting the rows of revisions in NumPy, for pages; see `held`.

Exports stream the same rows from `EntryQuerySet`, whose conditions these mirror. A test holds them together.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from functools import cached_property
from itertools import compress, repeat
from operator import contains, eq, itemgetter
from typing import Any

import numpy as np
from django.db.models import OuterRef, Subquery

from core import clock
from core.text import fold, packed, search_words
from hazards.models import Entry, Hazard, Measure
from hazards.models.entries import UNACCEPTABLE, covering
from hazards.services import held

_FACTS = {"unit": "card__workplace__unit", "version": "method_version", "place": "card__workplace__search"}
FOR_TOTALS = ("unit", "version")
# Past this many hazards, reading all links to measures is quicker than looking theirs up.
_MOST_LOOKED_UP = 2000


class Selection:
    """Starts as all rows of `revisions`, in their order. Forecasts stand as they did on `day`.

    `facts` are what is read of the revisions themselves; a search needs “place”.
    """

    def __init__(self, revisions: Any, day: date | None = None, facts: Sequence[str] = FOR_TOTALS) -> None:
        heads = list(revisions.values_list("pk", "stamp", *map(_FACTS.get, facts)))
        self._day, self._table = day, held.table(heads)
        self._facts = {name: list(map(itemgetter(at), heads)) for at, name in enumerate(facts, 2)}
        self._chosen = np.arange(len(self._table))

    def __len__(self) -> int:
        return len(self._chosen)

    def __getitem__(self, name: str) -> Any:
        """A column of the chosen rows: one of `held.NUMBERS`, a fact, or “after_” and a rating's name."""
        if name in _FACTS:
            return self._spread(self._facts[name], np.int64)
        if name.startswith("after_"):
            name = name.removeprefix("after_")
            return np.where(self._forecast_stands[self._chosen], self[f"residual_{name}"], self[name])
        return self._table.numbers(name)[self._chosen]

    def _spread(self, of_revisions: Sequence[Any], kind: Any) -> Any:
        return np.repeat(np.array(of_revisions, kind), self._table.sizes)[self._chosen]

    def _texts(self, name: str) -> Iterator[str]:
        chosen = np.zeros(len(self._table), bool)
        chosen[self._chosen] = True
        return compress(self._table.texts(name), chosen.tobytes())

    def hazard(self, row: int) -> str:
        return self._table.hazard(self._chosen[row])

    @cached_property
    def _forecast_stands(self) -> Any:
        withdrawn = Entry.objects.filter(withdrawn_at__isnull=False).order_by()
        if self._day:
            withdrawn = withdrawn.filter(withdrawn_at__lt=clock.end_of(self._day))
        gone = np.isin(self._table.numbers("id"), list(withdrawn.values_list("pk", flat=True)))
        return ~(gone | np.isnan(self._table.numbers("residual_level")))

    def keep(self, truths: Any) -> None:
        self._chosen = self._chosen[truths]

    def keep_among(self, name: str, values: Iterable[Any]) -> None:
        self.keep(np.isin(self[name], list(values)))

    def keep_matching(self, words: str) -> None:
        for word in search_words(words):
            in_place = self._spread([word in place for place in self._facts["place"]], bool)
            self.keep(in_place | self._test(contains, "search", held.narrow(packed(word))))

    def keep_called(self, text: str) -> None:
        self.keep(self._test(contains, "name_key", fold(text)) | self._test(eq, "code", text))

    def _test(self, test: Callable[[str, str], Any], name: str, text: str) -> Any:
        return np.frombuffer(bytes(map(test, self._texts(name), repeat(text))), bool)

    def keep_uncovered(self) -> None:
        self.keep(self["level"] >= UNACCEPTABLE)
        # Not a join, which PostgreSQL would make by reading every hazard.
        approved_at = Subquery(Hazard.objects.filter(pk=OuterRef("hazard")).values("card__approved_at"))
        links = Measure.hazards.through.objects.filter(covering(approved_at))
        if len(self) <= _MOST_LOOKED_UP:
            links = links.filter(hazard__id__among=self["identity"].tolist())
        self.keep(~np.isin(self["identity"], list(links.values_list("hazard", flat=True))))

    def ids(self, order: Sequence[tuple[str, bool]]) -> Any:
        """Sorted by (column, descending). Missing numbers come last, and ties stay as they were."""
        keys = [self._sortable(name) * (-1 if descending else 1) for name, descending in reversed(order)]
        return self["id"][np.lexsort(keys)]

    def _sortable(self, name: str) -> Any:
        if name not in held.Rows._fields:
            return self[name]
        texts = list(self._texts(name))
        ranks = {text: rank for rank, text in enumerate(sorted(set(texts)))}
        return np.fromiter(map(ranks.__getitem__, texts), np.int64, len(texts))
