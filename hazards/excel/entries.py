"""A table's row as a hazard."""

from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

from core.errors import Refused
from core.i18n import gettext as _
from core.tables.plain import too_long
from core.tables.sheet import Cell
from core.tables.values import code_of, is_nothing, text_of
from hazards.excel.fields import AFTER, PHASED, RATINGS
from hazards.excel.layout import Layout
from hazards.excel.rater import Note, Rater
from hazards.excel.records import ENTRY_TEXTS, MAX_NAME, MAX_TEXT, EntryRecord, MethodRecord
from hazards.excel.results import Options, Reading, UnknownWord

LIMITS = dict.fromkeys(ENTRY_TEXTS, MAX_TEXT) | {"code": MAX_NAME, "catalogue": MAX_NAME}


def verbatim(cell: Cell) -> str:
    """In our own export, text means just what it says, even “-”, “то же” or “#N/A”."""
    return cell.replace("\x00", "") if isinstance(cell, str) else text_of(cell)


class Entries:
    """Reads the rows of all the tables of one file, and records their problems."""

    def __init__(self, reading: Reading, options: Options) -> None:
        self._reading, self._options = reading, options
        self._raters: dict[tuple[object, ...], Rater] = {}
        self._unknown: Counter[tuple[str, str, str]] = Counter()
        self._methods: dict[str, MethodRecord] = {}
        self._warned_of_numbers = False
        self._tidy = lru_cache(maxsize=20_000, typed=True)(text_of)

    def open(self, layout: Layout, exported: bool = False) -> None:
        """Turn to another table."""
        self._layout, self._exported = layout, exported
        self._texts = [(key, column) for key in ENTRY_TEXTS for column in layout.columns(key)]
        self._ratings = tuple(
            (c, key) for c, key in layout.fields.items() if key.removesuffix(AFTER) in PHASED
        )
        self._position = layout.column("position")
        self._has_after = any(key + AFTER in layout.fields.values() for key in RATINGS)

    def rater(self, method: MethodRecord) -> Rater:
        comma = self._layout.sheet.delimiter == ";"
        key = (id(method), self._ratings, self._exported)
        if key not in self._raters:
            self._raters[key] = Rater(method, self._ratings, self._options.words, self._exported, comma)
        return self._raters[key]

    def read(
        self, index: int, cells: list[Cell], method: MethodRecord | None, faults: Sequence[Note] = ()
    ) -> EntryRecord | None:
        """The row's hazard, or None if the row or its caller has found errors."""
        errors = list(faults)
        texts = self.texts(index, cells, errors)
        hazard = texts.pop("hazard", None)
        if hazard is not None and (not hazard.strip() or (not self._exported and is_nothing(hazard))):
            errors.append((self._layout.column("hazard"), _("A value is required.")))
        elif hazard and not self._exported and not any(map(str.isalpha, hazard)):
            errors.append((self._layout.column("hazard"), _("A hazard must be named in words.")))
        if method is None:
            self.refuse(index, errors)
            return None
        rated = self.rater(method)(cells)
        for column, message in rated.warnings:
            self.warn(index, column, message)
        if rated.bare is not None and not self._warned_of_numbers:
            self._warned_of_numbers = True
            self.warn(index, rated.bare, _bare_numbers(method))
        for factor, word in rated.unknown_words:
            self._unknown[factor, word, method.key] += 1
            self._methods[method.key] = method
        if errors or rated.errors or not rated.now or not hazard:
            self.refuse(index, errors + rated.errors)
            return None
        name = self._layout.sheet.name
        position = None if self._position is None else cells[self._position]
        return EntryRecord(
            hazard,
            rated.now,
            rated.after,
            **texts,
            position=int(position) if isinstance(position, float) else None,
            sheet=name,
            row=index + 1,
            has_residual_columns=self._has_after,
        )

    def texts(self, index: int, cells: list[Cell], errors: list[Note]) -> dict[str, str]:
        texts: dict[str, str] = {}
        for key, column in self._texts:
            cell = cells[column]
            try:
                if key == "code" and not isinstance(cell, str):
                    text, warning = code_of(cell)
                    if warning:
                        self.warn(index, column, warning)
                else:
                    text = verbatim(cell) if self._exported else self._tidy(cell)
            except Refused as refusal:
                errors.append((column, refusal.message))
                continue
            if texts.get(key):
                text = f"{texts[key]}\n{text}".rstrip()
            if len(text) > LIMITS[key]:
                errors.append((column, too_long(LIMITS[key])))
            texts[key] = text
        return texts

    def refuse(self, index: int, errors: Sequence[Note]) -> None:
        """Report the first fault of each cell, from left to right."""
        first = dict(reversed(errors))
        for column in sorted(first, key=lambda column: column or 0):
            self._reading.errors.append(self._layout.sheet.problem(index, column, first[column]))

    def warn(self, index: int, column: int | None, message: str) -> None:
        self._reading.warnings.append(self._layout.sheet.problem(index, column, message))

    def unknown_words(self) -> list[UnknownWord]:
        found = self._unknown.items()
        return [UnknownWord(factor, word, count, self._methods[key]) for (factor, word, key), count in found]


def _bare_numbers(method: MethodRecord) -> str:
    message = _(
        "In this method numbers only name rows and columns: likelihood %(likelihood)g and severity "
        "%(severity)g are the worst. Check that the file counts the same way."
    )
    scheme = method.scheme
    return message % {
        "likelihood": scheme.likelihood.steps[-1].value,
        "severity": scheme.severity.steps[-1].value,
    }
