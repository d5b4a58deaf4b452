"""Reading our own exports back, perhaps after a user has edited cells and added rows."""

from collections.abc import Sequence
from typing import NamedTuple

from core.errors import Refused
from core.i18n import gettext as _
from core.tables import Sheet
from core.tables.headers import Header, header_at
from core.tables.headings import Vocabulary
from core.tables.plain import too_long
from core.tables.sheet import Cell, is_blank, occupied
from core.tables.values import display, one_line
from hazards.excel.collecting import Collector, Place, split_path
from hazards.excel.detection import method_named
from hazards.excel.entries import Entries, verbatim
from hazards.excel.fields import DETAILS, RATINGS
from hazards.excel.heads import Fact, Facts
from hazards.excel.layout import Layout
from hazards.excel.manifest import Manifest
from hazards.excel.rater import Note
from hazards.excel.records import MAX_NAME, CardRecord, MethodRecord, Signer
from hazards.excel.results import Options, Reading

_IDENTITY = ("unit", "workplace", "number", "method")
_NO_WORDS = Vocabulary([])


class Description(NamedTuple):
    sheet: Sheet
    facts: Facts
    commission: list[tuple[Fact, Fact]] | None


def own_header(sheet: Sheet, manifest: Manifest, *marks: str) -> Header | None:
    """The header that the export wrote, found by the headings of these fields."""
    wanted = [
        {text.split(" / ")[0] for text, key in manifest.headings.items() if key == mark} for mark in marks
    ]
    for index, row in enumerate(sheet.rows[:200]):
        if all(not texts.isdisjoint(row) for texts in wanted):
            return header_at(sheet, index, _NO_WORDS, floor=index)
    return None


class ExportedFile:
    def __init__(
        self,
        manifest: Manifest,
        chosen: MethodRecord | None,
        options: Options,
        reading: Reading,
        entries: Entries,
        collector: Collector,
    ) -> None:
        self._manifest, self._chosen, self._options = manifest, chosen, options
        self._reading, self._entries, self._collector = reading, entries, collector
        # A register's sheet of cards: unit and workplace -> number and method -> the rest
        self._listed: dict[tuple[str, ...], dict[tuple[str, ...], Description]] = {}

    def read_card_list(self, sheet: Sheet, header: Header) -> None:
        columns = {self._manifest.headings.get(header.heading(c), ""): c for c in range(sheet.width)}
        for index in range(header.body, len(sheet.rows)):
            facts = {key: Fact(sheet.rows[index][column], index, column) for key, column in columns.items()}
            names = _identity({key: fact.value for key, fact in facts.items()})
            commission = None
            if {"signer_positions", "signer_names"} <= facts.keys():
                commission = _paired(facts["signer_positions"], facts["signer_names"])
            description = Description(sheet, {k: f for k, f in facts.items() if k in DETAILS}, commission)
            self._listed.setdefault(names[:2], {})[names[2:]] = description

    def read(self, layout: Layout) -> None:
        sheet = layout.sheet
        self._entries.open(layout, exported=True)
        columns = {key: column for column, key in layout.fields.items() if key in _IDENTITY}
        rows, around = self._split(layout)
        head = self._description(layout, around)
        fixed = {key: fact.value for key, fact in head.facts.items() if key in _IDENTITY}
        head = head._replace(facts={key: fact for key, fact in head.facts.items() if key in DETAILS})
        known: dict[tuple[str, ...], tuple[Place, MethodRecord | None, list[Note]]] = {}
        cards: dict[tuple[str, ...], CardRecord] = {}
        methods: dict[int, MethodRecord | None] = {}
        above: tuple[str, ...] = ("", "", "", "")
        for index in rows:
            cells = sheet.filled(index)
            given = fixed | {key: cells[column] for key, column in columns.items()}
            names = above = self._completed(_identity(given), above) if columns else _identity(given)
            if names not in known:
                known[names] = self._resolve(names, columns)
            place, method, faults = known[names]
            methods[id(method)] = method
            unreadable = [(columns.get(k), m) for k, cell in given.items() if (m := _fault(cell))]
            entry = self._entries.read(index, cells, method, unreadable + faults)
            if entry and method:
                if names not in cards:
                    cards[names] = self._collector.card(place, method)
                    self._describe(cards[names], self._listed.get(names[:2], {}).get(names[2:], head))
                self._collector.add(cards[names], entry, sheet, layout.column("hazard"))
        if not rows and not columns:
            place, method, faults = self._resolve(_identity(fixed), columns)
            if method and not faults:
                methods[id(method)] = method
                self._describe(self._collector.card(place, method), head)
        layout.method = next(iter(methods.values())) if len(methods) == 1 else None

    def _split(self, layout: Layout) -> tuple[list[int], list[int]]:
        """The rows of hazards, and the rows round the table."""
        rows, around = [], list(range(layout.header.top))
        ratings = [column for column, key in layout.fields.items() if key in RATINGS]
        numbering = layout.column("index")
        below = False
        for index in range(layout.header.body, layout.end):
            row = layout.sheet.rows[index]
            below = below or (row[0] in self._manifest.labels and numbering == 0)
            if below and not any(isinstance(row[column], float) for column in ratings):
                around.append(index)
            elif any(not is_blank(cell) for column, cell in enumerate(row) if column != numbering):
                rows.append(index)
        return rows, around

    def _description(self, layout: Layout, around: Sequence[int]) -> Description:
        sheet, labels = layout.sheet, self._manifest.labels
        facts: Facts = {}
        signing: list[int] = []
        captions: dict[str, int] = {}
        for index in around:
            meanings = self._labelled(sheet, index)
            if {"signature", "name"} <= meanings.keys() and index > layout.header.top:
                captions = meanings
            elif index < layout.header.top and meanings.keys() & {"position", "name"}:
                # The approver's position and name stand above their captions.
                for key in meanings.keys() & {"position", "name"}:
                    facts[f"approver_{key}"] = Fact(
                        sheet.rows[index - 1][meanings[key]], index - 1, meanings[key]
                    )
            elif signing or labels.get(str(sheet.rows[index][0])) == "commission":
                signing.append(index)
            else:
                facts |= {key: _beside(sheet, index, column) for key, column in meanings.items()}
        if "position" not in captions:
            return Description(sheet, facts, None)
        lines = [
            tuple(
                Fact(sheet.rows[index][captions[key]], index, captions[key]) for key in ("position", "name")
            )
            for index in signing
            if labels.get(str(sheet.rows[index][0])) != "commission"
        ]
        return Description(sheet, facts, [(position, name) for position, name in lines])

    def _labelled(self, sheet: Sheet, index: int) -> dict[str, int]:
        meanings: dict[str, int] = {}
        value_column: int | None = None
        for column, cell in occupied(sheet.rows[index]).items():
            if column != value_column and (meaning := self._manifest.labels.get(str(cell))):
                meanings[meaning] = column
                value_column = _beside(sheet, index, column).column if str(cell).endswith(":") else None
        return meanings

    def _completed(self, names: tuple[str, ...], above: tuple[str, ...]) -> tuple[str, ...]:
        """A row added to a register may leave out what is plain from the row above or the list of cards."""
        unit, workplace, number, method = names
        if not workplace and unit in ("", above[0]):
            unit, workplace = above[:2]
        if not method:
            fitting = [key for key in self._listed.get((unit, workplace), ()) if number in ("", key[0])]
            if (unit, workplace) == above[:2] and number in ("", above[2]):
                number, method = above[2:]
            elif len(fitting) == 1:
                number, method = fitting[0]
        return unit, workplace, number, method

    def _resolve(
        self, names: tuple[str, ...], columns: dict[str, int]
    ) -> tuple[Place, MethodRecord | None, list[Note]]:
        unit, workplace, number, name = names
        known = self._manifest.methods
        method = self._chosen or known.get(one_line(name)) or method_named(name, list(known.values()))
        if not method and not name and len(known) == 1:
            [method] = known.values()
        place = Place(split_path(unit), workplace or self._options.workplace.strip(), number)
        faults: list[Note] = []
        if method is None:
            message = _("Must be one of: %(expected)s.") % {"expected": "; ".join(known)}
            faults.append((columns.get("method"), message))
        if not place.workplace:
            faults.append((columns.get("workplace"), _("The workplace is not named.")))
        for key, parts in (("unit", place.unit_path), ("workplace", [place.workplace]), ("number", [number])):
            if any(len(part) > MAX_NAME for part in parts):
                faults.append((columns.get(key), too_long(MAX_NAME)))
        return place, method, faults

    def _describe(self, card: CardRecord, description: Description) -> None:
        self._collector.describe(card, description.facts, description.sheet, exported=True)
        if description.commission is None or card.commission:
            return
        card.commission = []
        for pair in description.commission:
            faults = [(fact, _fault(fact.value) or _overlong(fact.value)) for fact in pair]
            self._reading.errors += [
                description.sheet.problem(f.row, f.column, text) for f, text in faults if text
            ]
            if not any(text for _fact, text in faults) and not all(is_blank(fact.value) for fact in pair):
                card.commission.append(Signer(verbatim(pair[0].value), verbatim(pair[1].value)))


def _identity(cells: dict[str, Cell]) -> tuple[str, ...]:
    values = (cells.get(key, "") for key in _IDENTITY)
    return tuple(verbatim(cell).strip() if isinstance(cell, str) else display(cell) for cell in values)


def _fault(cell: Cell) -> str:
    try:
        verbatim(cell)
    except Refused as refusal:
        return refusal.message
    return ""


def _overlong(cell: Cell) -> str:
    return too_long(MAX_NAME) if len(str(cell)) > MAX_NAME else ""


def _beside(sheet: Sheet, index: int, column: int) -> Fact:
    merge = sheet.merge_at(index, column)
    column = (merge.right if merge else column) + 1
    return Fact(sheet.rows[index][column] if column < sheet.width else "", index, column)


def _paired(positions: Fact, names: Fact) -> list[tuple[Fact, Fact]]:
    """The list of cards has a line for each member in both cells."""
    lines = [str(fact.value).split("\n") for fact in (positions, names)]
    count = max(map(len, lines))
    left, right = (texts + [""] * (count - len(texts)) for texts in lines)
    return [(positions._replace(value=p), names._replace(value=n)) for p, n in zip(left, right, strict=True)]
