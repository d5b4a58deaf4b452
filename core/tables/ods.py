"""OpenDocument sheets. Calamine gives neither their merges nor their errors, so they are read here."""

import re
import zipfile
from datetime import datetime, timedelta
from typing import Any

from lxml import etree

from core.tables import limits
from core.tables.sheet import Cell, Merge, Sheet, Unreadable, shown

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}" for name in ("table", "office", "text", "style")
)
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_DURATION = re.compile(r"PT(\d+)H(\d+)M([\d.]+)S")
_PADDED = re.compile(r"0\d+|\d+[.,]\d*0|.*%")


def read_ods(archive: zipfile.ZipFile) -> list[Sheet]:
    sheets: list[Sheet] = []
    hidden: set[str] = set()
    found: dict[int, dict[int, Cell]] = {}
    merges: list[Merge] = []
    row = cells = 0
    tags = (f"{_TABLE}table-row", f"{_TABLE}table", f"{_STYLE}table-properties")
    with archive.open("content.xml") as stream:
        for _event, element in etree.iterparse(stream, tag=tags, resolve_entities=False, no_network=True):
            if element.tag == tags[0]:
                name = next(element.iterancestors(tags[1])).get(f"{_TABLE}name", "")
                repeats = int(element.get(f"{_TABLE}number-rows-repeated", 1))
                if values := _row(element, row, merges, name):
                    limits.check_extent(name, len(found) + repeats, len(values))
                    found |= dict.fromkeys(range(row, row + repeats), values)
                row += repeats
            elif element.tag == tags[1]:
                sheet = _sheet(element.get(f"{_TABLE}name", ""), found, cells)
                sheet.merges, sheet.hidden = merges, element.get(f"{_TABLE}style-name") in hidden
                sheets.append(sheet)
                limits.check_sheets(len(sheets))
                found, merges, row, cells = {}, [], 0, cells + len(sheet.rows) * sheet.width
            elif element.get(f"{_TABLE}display") == "false":
                hidden.add(element.getparent().get(f"{_STYLE}name"))
            element.clear()
    return sheets


def _row(element: Any, row: int, merges: list[Merge], name: str) -> dict[int, Cell]:
    values: dict[int, Cell] = {}
    column = 0
    for cell in element:
        repeats = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
        if cell.tag == f"{_TABLE}table-cell":
            down, across = (int(cell.get(f"{_TABLE}number-{way}-spanned", 1)) for way in ("rows", "columns"))
            if down * across > 1:
                merges.append(Merge(row, column, row + down - 1, column + across - 1))
            if (value := _value(cell)) != "":
                limits.check_extent(name, 1, len(values) + repeats)
                values |= dict.fromkeys(range(column, column + repeats), value)
        column += repeats
    return values


def _value(cell: Any) -> Cell:
    kind = cell.get(f"{_OFFICE}value-type")
    text = "\n".join(_text(paragraph) for paragraph in cell.iterchildren(f"{_TEXT}p"))
    if cell.get(_CALC_TYPE) == "error":
        return Unreadable(text)
    if kind in ("float", "percentage", "currency"):
        number = float(cell.get(f"{_OFFICE}value", "nan"))
        text = text.replace(",", ".")
        exact = _PADDED.fullmatch(text) and (text.endswith("%") or float(text) == number)
        return shown(number, text) if exact else number
    if kind == "date":
        moment = datetime.fromisoformat(cell.get(f"{_OFFICE}date-value", ""))
        return moment if moment.hour or moment.minute else moment.date()
    if kind == "time" and (parts := _DURATION.fullmatch(cell.get(f"{_OFFICE}time-value", ""))):
        return timedelta(hours=int(parts[1]), minutes=int(parts[2]), seconds=float(parts[3]))
    if not kind and not text and cell.get(f"{_TABLE}formula") and not len(cell):
        return Unreadable()
    return text or cell.get(f"{_OFFICE}string-value", "")


def _text(element: Any) -> str:
    if element.tag == f"{_TEXT}s":
        return " " * min(int(element.get(f"{_TEXT}c", 1)), 1000)
    if element.tag in (f"{_TEXT}tab", f"{_TEXT}line-break"):
        return "\t" if element.tag.endswith("tab") else "\n"
    return (element.text or "") + "".join(_text(child) + (child.tail or "") for child in element)


def _sheet(name: str, found: dict[int, dict[int, Cell]], cells_before: int) -> Sheet:
    columns = {column for values in found.values() for column in values}
    height, width = limits.near_extent(set(found), columns)
    strays = [(row, column) for row in found for column in found[row] if row >= height or column >= width]
    if len(strays) > limits.MAX_STRAYS:
        strays, height, width = [], max(found) + 1, max(columns) + 1
    limits.check_extent(name, height, width, cells_before)
    rows = [[found.get(row, {}).get(column, "") for column in range(width)] for row in range(height)]
    return Sheet(name, rows, strays=strays)
