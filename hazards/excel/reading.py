"""Reading hazard cards from a file: the one entry point."""

from collections.abc import Sequence

from core.errors import Refused
from core.i18n import gettext as _
from core.tables import Problem, Sheet, Unrecognised, load
from core.tables.headers import Header, find_headers, header_at, likeliest_header
from core.tables.headings import Vocabulary
from core.tables.plain import no_rows
from core.tables.problems import letter
from core.tables.sheet import is_blank
from core.tables.values import display, one_line
from hazards.excel import synonyms
from hazards.excel.choosing import choose_methods, is_complete, settle_process
from hazards.excel.collecting import Collector
from hazards.excel.entries import Entries
from hazards.excel.exported import ExportedFile, own_header
from hazards.excel.fields import KEYS, field_choices
from hazards.excel.foreign import ForeignSheet
from hazards.excel.layout import Layout
from hazards.excel.manifest import Manifest, is_manifest, read_manifest
from hazards.excel.mapping import map_columns, override
from hazards.excel.records import MethodRecord
from hazards.excel.results import ColumnReading, Options, Reading, SheetReading, UnknownWord

__all__ = [
    "ColumnReading",
    "Options",
    "Problem",
    "Reading",
    "SheetReading",
    "UnknownWord",
    "field_choices",
    "read_cards",
]

_DEFAULTS = Options()


def read_cards(
    content: bytes, filename: str, methods: Sequence[MethodRecord], options: Options = _DEFAULTS
) -> Reading:
    """Read every hazard table in the file. Raises Refused only if the file itself cannot be read."""
    chosen = next((method for method in methods if method.key == options.method), None)
    if options.method and not chosen:
        keys = ", ".join(method.key for method in methods)
        raise Refused(_("Must be one of: %(expected)s.") % {"expected": keys}, "method")
    sheets = load(content, filename)
    manifest = next((read_manifest(sheet) for sheet in sheets if is_manifest(sheet)), None)
    vocabulary = synonyms.vocabulary(methods)
    reading = Reading(sheets=[SheetReading(sheet.name) for sheet in sheets])
    entries, collector = Entries(reading, options), Collector(reading)
    exported = ExportedFile(manifest or Manifest(), chosen, options, reading, entries, collector)

    tables: dict[str, list[Layout]] = {}
    own: set[str] = set()
    for sheet, about in zip(sheets, reading.sheets, strict=True):
        if is_manifest(sheet):
            about.note = _("The sheet holds the export’s methods.")
        elif manifest and (listing := own_header(sheet, manifest, "workplace", "signer_names")):
            exported.read_card_list(sheet, listing)
            about.note = _("The sheet holds details of the cards, which are read with the register.")
        else:
            header = own_header(sheet, manifest, "hazard", "likelihood") if manifest else None
            own.update([sheet.name] if header else [])
            headers, found = ([header], True) if header else _headers(sheet, vocabulary, options)
            layouts = _layouts(sheet, headers, vocabulary, options, manifest if header else None)
            tables[sheet.name] = layouts
            _decide_use(sheet, about, layouts, found, options, reading)

    used = [about.name for about in reading.sheets if about.used]
    sound = {id(layout) for name in used for layout in tables[name] if is_complete(layout, reading)}
    foreign = [layout for name in used if name not in own for layout in tables[name] if id(layout) in sound]
    choose_methods(foreign, methods, chosen, options, reading)
    for name in used:
        if name not in own:
            ForeignSheet(reading, options, entries, collector).read(tables[name])
        elif id(layout := tables[name][0]) in sound:
            exported.read(layout)
            layout.method_reason = _("You chose this method.") if chosen else _("The file names the method.")
    reading.cards, reading.unknown_words = collector.cards(), entries.unknown_words()
    _finish(reading, tables)
    return reading


def _headers(sheet: Sheet, vocabulary: Vocabulary, options: Options) -> tuple[list[Header], bool]:
    """The sheet's headers, and whether they head hazard tables or are only the likeliest row."""
    found = find_headers(sheet, vocabulary, synonyms.is_hazard_table)
    row = options.header_rows.get(sheet.name)
    if row and 1 <= row <= len(sheet.rows) and not (found and found[0].top == row - 1):
        first = header_at(sheet, row - 1, vocabulary)
        return [first, *(header for header in found if header.top >= first.body)], _is_mapped(
            sheet, first, vocabulary, options
        )
    if found:
        return found, True
    likeliest = likeliest_header(sheet, vocabulary)
    return ([likeliest], _is_mapped(sheet, likeliest, vocabulary, options)) if likeliest else ([], False)


def _is_mapped(sheet: Sheet, header: Header, vocabulary: Vocabulary, options: Options) -> bool:
    keys = header.keys(vocabulary) | set(options.columns.get(sheet.name, {}).values())
    return synonyms.is_hazard_table(keys) or sheet.name in (options.sheets or ())


def _layouts(
    sheet: Sheet, headers: list[Header], vocabulary: Vocabulary, options: Options, manifest: Manifest | None
) -> list[Layout]:
    ends = [header.top for header in headers[1:]] + [len(sheet.rows)]
    layouts = [Layout(sheet, header, end) for header, end in zip(headers, ends, strict=False)]
    for layout in layouts:
        if manifest:
            keys = (manifest.headings.get(layout.header.heading(column)) for column in range(sheet.width))
            layout.fields = {column: key for column, key in enumerate(keys) if key and key in KEYS}
        else:
            map_columns(layout, vocabulary)
            settle_process(layout)
        # The user has seen the first table's columns only.
        if layout.header.paths == headers[0].paths:
            override(layout, options.columns.get(sheet.name, {}))
    return layouts


def _decide_use(
    sheet: Sheet, about: SheetReading, layouts: list[Layout], found: bool, options: Options, reading: Reading
) -> None:
    if not layouts:
        about.note = _("The sheet is empty.")
    elif options.sheets is not None and sheet.name not in options.sheets:
        about.note = _("The sheet was not chosen.")
    elif not found and not {"hazard", "likelihood", "severity"} <= set(layouts[0].fields.values()):
        about.note = _("No table with hazards and their ratings was found on the sheet.")
        first = layouts[0]
        if (
            len(first.fields) > 1
            and first.column("hazard") is not None
            and first.sample_rows
            and not sheet.hidden
        ):
            reading.warnings.append(layouts[0].problem(None, about.note))
    elif sheet.hidden and options.sheets is None:
        about.note = _("The sheet is hidden and was not read.")
        reading.warnings.append(Problem(sheet.name, 0, "", about.note))
    else:
        about.used = True
        reading.warnings += sheet.stray_warnings()


def _finish(reading: Reading, tables: dict[str, list[Layout]]) -> None:
    for about in reading.sheets:
        for layout in reversed(tables.get(about.name, [])):
            about.header_row, about.columns = layout.header.top + 1, _columns(layout)
            about.method, about.method_reason = layout.method, layout.method_reason
        unread = [
            Unrecognised(about.name, column.letter, column.heading)
            for layout in (tables[about.name] if about.used else [])
            for column in _columns(layout)
            if not column.field and column.letter not in map(letter, layout.ignored)
        ]
        reading.unrecognised_columns += dict.fromkeys(unread)
    if not reading.cards and not reading.errors and not any(about.used for about in reading.sheets):
        # A table that has its ratings deserves to be told exactly what it lacks.
        for layout in (layout for layouts in tables.values() for layout in layouts):
            if layout.column("likelihood") is not None and layout.column("severity") is not None:
                is_complete(layout, reading)
    if not reading.cards and not reading.errors:
        message = _(
            "No table with hazards and their ratings was found. Choose its sheet, header and columns."
        )
        reading.errors.append(
            Problem("", 0, "", no_rows() if any(s.used for s in reading.sheets) else message)
        )
    order = {about.name: position for position, about in enumerate(reading.sheets)}
    for problems in (reading.errors, reading.warnings):
        problems[:] = sorted(dict.fromkeys(problems), key=lambda p: (order.get(p.sheet, -1), p.row))


def _columns(layout: Layout) -> list[ColumnReading]:
    """Every column that has a heading of its own, or anything beside a hazard."""
    header, hazard = layout.header, layout.column("hazard")
    rows = layout.sheet.rows[header.body : layout.end]
    rated = layout.column("likelihood", "frequency")
    if hazard is not None and rated is not None:
        rows = [row for row in rows if row[rated] != "" and "___" not in str(row[rated])]
    columns = []
    for column, path in enumerate(header.paths):
        sample = next(
            (display(row[column]) for row in rows if row[column] != "" and not is_blank(row[column])), ""
        )
        if sample or column in layout.fields or (path and column not in header.continued):
            key = layout.fields.get(column, "")
            columns.append(ColumnReading(letter(column), header.heading(column), key, one_line(sample)[:80]))
    return columns
