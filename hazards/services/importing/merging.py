"""Lays a file's rows over a stored card. Rows and columns that the file lacks stay as they are."""

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any, NamedTuple

from core.models.base import describe_fields
from core.text import fold
from hazards.calc.rating import Rating
from hazards.calc.scheme import Scheme
from hazards.excel.records import ENTRY_TEXTS, CardRecord, EntryRecord
from hazards.models import Entry

# Rows are the same hazard if they agree in all of these that the file has.
IDENTITY = ("hazard", "event", "source", "code")


class Outcome(NamedTuple):
    stored: Entry | None = None
    changes: tuple[str, ...] = ()

    @property
    def replaced_texts(self) -> list[tuple[str, Any, Any]]:
        """(label, what is stored now, None) for each text that the file replaces."""
        texts = self.stored.texts if self.stored else {}
        return list(describe_fields(Entry, {key: texts[key] for key in self.changes if key in texts}, {}))


@dataclass
class Merged:
    rows: list[dict[str, Any]]
    # The file's row behind each of `rows` that it touched.
    sources: dict[int, EntryRecord] = field(default_factory=dict)
    # For each of the file's rows in turn: the stored entry that it matched, and the keys that it changes.
    outcomes: list[Outcome] = field(default_factory=list)
    # New rows named as a stored row that the file did not match.
    namesakes: list[EntryRecord] = field(default_factory=list)


def head_of(record: CardRecord) -> dict[str, Any]:
    head = given(record, "assessed_on", "approver_position", "approver_name", "notes")
    if record.number is not None:
        head["card_number"] = record.number
    if record.commission is not None:
        head["commission"] = [asdict(member) for member in record.commission]
    return head


def given(record: object, *names: str) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(record, name)) is not None}


def merge(stored: Sequence[Entry], incoming: Sequence[EntryRecord], scheme: Scheme) -> Merged:
    merged = Merged([entry.row for entry in stored])
    places = _match(stored, incoming)
    left = {stored[index].name_key for index in set(range(len(stored))) - set(places.values())}
    for number, record in enumerate(incoming):
        index = places.get(number, len(merged.rows))
        old = merged.rows[index] if number in places else {}
        row = (
            old
            | given(record, *ENTRY_TEXTS)
            | {"ratings": _values(scheme, record.rating, old.get("ratings"))}
        )
        if record.has_residual_columns or record.residual:
            row["residual"] = _values(scheme, record.residual, old.get("residual"))
        merged.rows[index : index + 1] = [row]
        merged.sources[index] = record
        changes = tuple(key for key in old if row[key] != old[key])
        merged.outcomes.append(Outcome(stored[index], changes) if old else Outcome())
        if not old and fold(record.hazard) in left:
            merged.namesakes.append(record)
    return merged


def _values(scheme: Scheme, rating: Rating | None, old: dict[str, float] | None) -> dict[str, float]:
    """A file that gives only points does not wipe the hours and headcount behind the same points."""
    values = dict(rating.values) if rating else {}
    for factor in scheme.factors:
        if old and factor.quantity and factor.quantity in old and old[factor.key] == values.get(factor.key):
            values.setdefault(factor.quantity, old[factor.quantity])
    return values


def _match(stored: Sequence[Entry], incoming: Sequence[EntryRecord]) -> dict[int, int]:
    """Incoming index → stored index. A second pass lets the file fill in what was blank."""
    named: dict[str, deque[int]] = defaultdict(deque)
    for index, entry in enumerate(stored):
        named[entry.name_key].append(index)
    places: dict[int, int] = {}
    for blanks_fit in (False, True):
        for number, record in enumerate(incoming):
            free = named[fold(record.hazard)]
            wanted = {name: fold(text) for name, text in given(record, *IDENTITY).items()}
            for index in () if number in places else free:
                have = {name: fold(getattr(stored[index], name)) for name in wanted}
                if all(
                    have[name] == text or (blanks_fit and not have[name]) for name, text in wanted.items()
                ):
                    places[number] = index
                    free.remove(index)
                    break
    return places
