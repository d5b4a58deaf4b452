"""What an import is asked to do, and what it found."""

from dataclasses import asdict, dataclass, field

from core.tables import Problem, Unrecognised
from core.text import PATH_MARK
from hazards.excel.records import ENTRY_TEXTS, CardRecord, EntryRecord, MethodRecord


@dataclass(frozen=True)
class Options:
    method: str = ""  # a method's key; "" detects it
    sheets: list[str] | None = None  # None: every visible sheet that has a table
    header_rows: dict[str, int] = field(default_factory=dict)  # sheet -> 1-based row
    columns: dict[str, dict[str, str]] = field(default_factory=dict)  # sheet -> letter -> field, "" to ignore
    words: dict[str, dict[str, float]] = field(default_factory=dict)  # factor -> folded wording -> value
    # For rows whose file names none.
    unit: str = ""
    workplace: str = ""


@dataclass(frozen=True)
class ColumnReading:
    letter: str
    heading: str
    field: str
    sample: str


@dataclass
class SheetReading:
    """A sheet with several tables is described by its first."""

    name: str
    used: bool = False
    note: str = ""  # why it was not used
    header_row: int | None = None
    method: MethodRecord | None = None  # None also where each row names its own
    method_reason: str = ""
    columns: list[ColumnReading] = field(default_factory=list)

    def as_json(self) -> dict[str, object]:
        plain = ("name", "used", "note", "header_row", "method_reason")
        return {name: getattr(self, name) for name in plain} | {
            "method": self.method.key if self.method else None,
            "columns": [asdict(column) for column in self.columns],
        }


@dataclass
class UnknownWord:
    factor: str
    word: str
    count: int
    method: MethodRecord

    def as_json(self) -> dict[str, object]:
        return {"factor": self.factor, "word": self.word, "count": self.count, "method": self.method.key}


@dataclass
class Reading:
    cards: list[CardRecord] = field(default_factory=list)
    errors: list[Problem] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    sheets: list[SheetReading] = field(default_factory=list)
    unknown_words: list[UnknownWord] = field(default_factory=list)
    unrecognised_columns: list[Unrecognised] = field(default_factory=list)

    def as_json(self) -> dict[str, object]:
        order = {sheet.name: position for position, sheet in enumerate(self.sheets)}
        pairs = [(card, entry) for card in self.cards for entry in card.entries]
        pairs.sort(key=lambda pair: (order[pair[1].sheet], pair[1].row))
        return {
            "rows": [_row(card, entry) for card, entry in pairs],
            "errors": [problem.as_json() for problem in self.errors],
            "warnings": [problem.as_json() for problem in self.warnings],
            "unrecognised_columns": [column.as_json() for column in self.unrecognised_columns],
            "unknown_words": [word.as_json() for word in self.unknown_words],
            "sheets": [sheet.as_json() for sheet in self.sheets],
        }


def _row(card: CardRecord, entry: EntryRecord) -> dict[str, object]:
    residual = entry.residual
    return {
        "sheet": entry.sheet,
        "row": entry.row,
        "unit": f" {PATH_MARK} ".join(card.unit_path),
        "workplace": card.workplace,
        "card_number": card.number,
        "method": card.method.key,
        **{name: getattr(entry, name) for name in ENTRY_TEXTS},
        "ratings": entry.rating.values,
        "score": entry.rating.score,
        "level": entry.rating.level.key,
        "fatal_possible": entry.rating.fatal,
        "residual_ratings": residual.values if residual else None,
        "residual_score": residual.score if residual else None,
        "residual_level": residual.level.key if residual else None,
    }
