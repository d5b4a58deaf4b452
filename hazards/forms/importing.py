"""The preview's corrections: which sheets, which columns, which method, and what worded ratings mean."""

from copy import deepcopy
from typing import Any

from django.http import QueryDict

from core.errors import Refused
from core.numbers import parse_number, whole
from hazards.excel.reading import Reading, SheetReading
from hazards.excel.records import MAX_NAME


def layouts(reading: Reading) -> list[list[SheetReading]]:
    """Sheets laid out alike are shown, and corrected, together."""
    groups: dict[Any, list[SheetReading]] = {}
    anything_used = any(sheet.used for sheet in reading.sheets)
    for sheet in reading.sheets:
        if sheet.columns and (sheet.used or not anything_used):
            shape = sheet.header_row, tuple((column.heading, column.field) for column in sheet.columns)
            groups.setdefault(shape, []).append(sheet)
    return list(groups.values())


def corrected(stored: dict[str, Any], data: QueryDict) -> dict[str, Any]:
    """The options after the preview's form. A field that the user left as shown arrives empty.

    The form carries each layout's sheet names and each word, so the file need not be read to follow it.
    """
    options = deepcopy(stored)
    for name in ("method", "unit", "workplace"):
        options[name] = " ".join(data.get(name, "").replace("\0", "").split())[:MAX_NAME]
    if data.getlist("sheet") != data.getlist("sheet_used"):
        options["sheets"] = data.getlist("sheet")
    for key, value in data.items():
        kind, _dash, rest = key.partition("-")
        group, _dash, letter = rest.partition("-")
        for sheet in data.getlist(f"layout-{group}"):
            if kind == "column" and value:
                options.setdefault("columns", {}).setdefault(sheet, {})[letter] = str(value).removeprefix("-")
            elif kind == "header" and value != data.get(f"header_shown-{group}"):
                options.setdefault("header_rows", {})[sheet] = whole(str(value)) or 0
        if kind == "word" and value:
            _map_word(options, data.get(f"word_factor-{rest}", ""), data.get(f"word_text-{rest}", ""), value)
    return {name: value for name, value in options.items() if value or name == "sheets"}


def _map_word(options: dict[str, Any], factor: str, word: str, value: object) -> None:
    words = options.setdefault("words", {}).setdefault(factor, {})
    try:
        words[word] = parse_number(value)
    except Refused:
        words.pop(word, None)
