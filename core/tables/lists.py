"""One call for importers whose file is a list: a row for each thing, a column for each field."""

import re
from collections.abc import Iterator, Sequence

from core.i18n import gettext as _
from core.tables import values
from core.tables.footers import is_footnote, is_page_mark, is_post_and_name, is_signing, is_total
from core.tables.headers import Header, find_headers, is_numbering, likeliest_header
from core.tables.headings import Column, Vocabulary
from core.tables.loading import load
from core.tables.plain import (
    Row,
    Table,
    no_rows,
    nothing_above,
    readable,
    taken_for_signature,
    too_many_fields,
)
from core.tables.problems import Problem, Unrecognised, letter
from core.tables.sheet import Cell, Sheet, is_blank, occupied

# Subheadings that any list may have.
_PARTS = r"^(?:всего|total|из них|в т ч|в том числе|of whom|of which)\b"


def read_table(content: bytes, filename: str, columns: Sequence[Column]) -> Table:
    """The rows of every visible sheet that has the required columns.

    Raises Refused if the file cannot be read. If no sheet has the columns, `errors` says which are missing.
    """
    sheets = load(content, filename)
    vocabulary = Vocabulary(columns, _PARTS)
    required = [{column.key, column.or_else} for column in columns if column.required]
    table = Table()
    # A title may read like one heading, so a header with a single known column is the last resort.
    for least in (2, 1):
        found = [(sheet, _headers(sheet, vocabulary, required, least)) for sheet in sheets]
        if any(headers and not sheet.hidden for sheet, headers in found):
            break
    else:
        table.errors.append(_no_table(sheets, vocabulary, columns))
        return table
    for sheet, headers in found:
        if headers and sheet.hidden:
            table.warnings.append(Problem(sheet.name, 0, "", _("The sheet is hidden and was not read.")))
        elif headers:
            table.warnings += sheet.stray_warnings()
            ends = [header.top for header in headers[1:]] + [len(sheet.rows)]
            above: dict[str, Cell] = {}  # outlives a header repeated on the next page
            for header, end in zip(headers, ends, strict=True):
                places = _places(table, sheet, header, end, vocabulary)
                places = {c.key: places[c.or_else] for c in columns if c.or_else in places} | places
                table.rows += _rows(table, sheet, header, end, places, columns, above)
        elif not sheet.hidden and sum(len(occupied(row)) > 2 for row in sheet.rows[:100]) > 1:
            message = _("The sheet does not have the required columns and was not read.")
            table.warnings.append(Problem(sheet.name, 0, "", message))
    table.unrecognised = list(dict.fromkeys(table.unrecognised))
    if not table.rows:
        table.errors.append(Problem("", 0, "", no_rows()))
    return table


def _headers(sheet: Sheet, vocabulary: Vocabulary, required: list[set[str]], least: int) -> list[Header]:
    return find_headers(
        sheet, vocabulary, lambda keys: len(keys) >= least and all(map(keys.intersection, required))
    )


def _no_table(sheets: list[Sheet], vocabulary: Vocabulary, columns: Sequence[Column]) -> Problem:
    name, row, keys = "", 0, set[str]()
    for sheet in sheets:
        header = None if sheet.hidden else likeliest_header(sheet, vocabulary)
        if header and len(header.keys(vocabulary)) > len(keys):
            name, row, keys = sheet.name, header.top + 1, header.keys(vocabulary)
    wanted = [column for column in columns if column.required and column.key not in keys] or columns
    names = ", ".join(_("“%s”") % (column.label or readable(column.names)) for column in wanted)
    return Problem(name, row, "", _("No table was found with the columns %(columns)s.") % {"columns": names})


def _places(table: Table, sheet: Sheet, header: Header, end: int, vocabulary: Vocabulary) -> dict[str, int]:
    places: dict[str, int] = {}
    for column, path in enumerate(header.paths):
        key = vocabulary.of_path(path)
        if key and key not in places:
            places[key] = column
        elif (path and column not in header.continued) or any(
            not is_blank(row[column]) for row in sheet.rows[header.body : end]
        ):
            table.unrecognised.append(Unrecognised(sheet.name, letter(column), header.heading(column)))
    return places


def _rows(
    table: Table,
    sheet: Sheet,
    header: Header,
    end: int,
    places: dict[str, int],
    columns: Sequence[Column],
    above: dict[str, Cell],
) -> Iterator[Row]:
    present = [column for column in columns if column.key in places]
    numbering = sheet.rows[header.body - 1] if is_numbering(sheet.rows[header.body - 1]) else None
    signed = False
    for index in range(header.body, end):
        own = occupied(sheet.rows[index])
        if not own or sheet.rows[index] == numbering or is_total(sheet.rows[index]):
            continue
        if is_page_mark(sheet.rows[index]):
            continue
        cells = sheet.filled(index)
        row = Row(
            table, sheet, index + 1, header, places, {key: cells[column] for key, column in places.items()}
        )
        lacking = [c for c in present if c.required and not c.carry and is_blank(row.cells[c.key])]
        ruled = any(isinstance(cell, str) and "___" in cell for cell in own.values())
        # A signature starts in any column, so a required one that it fills is no sign of data.
        apart = len(own) <= 4 and not occupied(sheet.rows[index - 1]) and is_post_and_name(sheet.rows[index])
        apart = apart and not any(re.search(r"\d", values.display(cell)) for cell in own.values())
        if (lacking or ruled or apart or len(own) == 1) and is_signing(sheet.rows[index]):
            signed = True
            if not lacking and not ruled:
                row.warn("", taken_for_signature())
            continue
        if (lacking and signed) or is_footnote(sheet.rows[index]):
            row.warn("", taken_for_signature())
            continue
        for column in present:
            cell = row.cells[column.key]
            ditto = values.is_ditto(cell)
            if ditto or (column.carry and is_blank(cell)):
                cell = row.cells[column.key] = above.get(column.key, "")
            if is_blank(cell) and (ditto or column.required):
                row.error(column.key, nothing_above() if ditto else _("A value is required."))
        if sheet.delimiter and max(own) >= header.width:
            row.error("", too_many_fields())
        above.update(row.cells)
        yield row
