"""The same survey for Excel 97–2003 files: BIFF8 records inside a compound file."""

import struct
from collections.abc import Iterator, Sequence

from core.tables import limits
from core.tables.sheet import Unreadable, padding
from core.tables.survey import BUILT_IN_FORMATS, Survey

_BOF, _EOF, _SHEET, _FORMAT, _STYLE, _PASSWORD = 0x809, 0x0A, 0x85, 0x41E, 0xE0, 0x2F
_FORMULA, _BOOLEAN_OR_ERROR, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS = 0x06, 0x205, 0x203, 0x27E, 0xBD
_CELLS = {_FORMULA, _BOOLEAN_OR_ERROR, _NUMBER, _SHORT_NUMBER, _SHORT_NUMBERS, 0xFD, 0x204}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_LAST_SECTOR = 0xFFFFFFFA


def survey_xls(content: bytes) -> list[Survey]:
    """A survey of each sheet, in the workbook's order."""
    stream = _workbook_stream(content)
    formats, styles, starts = dict(BUILT_IN_FORMATS), [], []
    unicode = stream[4:6] == b"\x00\x06"
    for kind, data in _records(stream, 0):
        if kind == _PASSWORD:
            return []
        if kind == _SHEET:
            starts.append(struct.unpack_from("<I", data)[0])
        elif kind == _STYLE:
            styles.append(struct.unpack_from("<H", data, 2)[0])
        elif kind == _FORMAT and unicode:
            encoding = "utf-16-le" if data[4] & 1 else "latin-1"
            formats[struct.unpack_from("<H", data)[0]] = data[5:].decode(encoding, "replace")
    limits.check_sheets(len(starts))
    paddings = {i: found for i, number in enumerate(styles) if (found := padding(formats.get(number, "")))}
    surveys, cells = [], 0
    for number, start in enumerate(starts, 1):
        surveys.append(_survey(stream, start, paddings))
        height, width = surveys[-1].extent
        limits.check_extent(str(number), height, width, cells)
        cells += height * width
    return surveys


def _survey(stream: bytes, start: int, paddings: dict[int, tuple[int, int, bool]]) -> Survey:
    survey = Survey()
    for kind, data in _records(stream, start):
        if kind not in _CELLS:
            continue
        row, first = struct.unpack_from("<HH", data)
        survey.rows.add(row)
        for step in range((len(data) - 6) // 6 if kind == _SHORT_NUMBERS else 1):
            survey.columns.add(first + step)
            if found := paddings.get(struct.unpack_from("<H", data, 4 + 6 * step)[0]):
                survey.paddings[row, first + step] = found
        if kind == _BOOLEAN_OR_ERROR and data[7]:
            survey.unreadable[row, first] = Unreadable(_ERRORS.get(data[6], "#N/A"))
        elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
            survey.unreadable[row, first] = Unreadable(_ERRORS.get(data[8], "#N/A"))
    return survey


def _records(stream: bytes, position: int) -> Iterator[tuple[int, bytes]]:
    """The records of one substream, without those of the charts nested in it."""
    depth = 0
    while position + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, position)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        if depth == 1:
            yield kind, stream[position + 4 : position + 4 + size]
        position += 4 + size


def _numbers(data: bytes) -> tuple[int, ...]:
    return struct.unpack_from(f"<{len(data) // 4}I", data)


def _chain(data: bytes, size: int, table: Sequence[int], sector: int) -> bytes:
    pieces: list[bytes] = []
    while sector < _LAST_SECTOR:
        if len(pieces) * size > len(data):
            raise ValueError("A chain of sectors loops.")
        pieces.append(data[sector * size : (sector + 1) * size])
        sector = table[sector]
    return b"".join(pieces)


def _workbook_stream(content: bytes) -> bytes:
    size = {9: 512, 12: 4096}[content[30]]
    directory, _unused, cutoff, small_table, _count, more, more_count = _numbers(content[48:76])
    body = content[size:]
    sectors = list(_numbers(content[76:512]))
    for _sector in range(min(more_count, len(body) // size)):
        *listed, more = _numbers(body[more * size : (more + 1) * size])
        sectors += listed
    needed = [s for s in sectors if s < _LAST_SECTOR][: len(body) // size // (size // 4) + 2]
    table = _numbers(b"".join(body[s * size : (s + 1) * size] for s in needed))
    listing = _chain(body, size, table, directory)
    entries = {
        listing[at : at + 64].decode("utf-16-le", "replace").split("\0")[0].lower(): at
        for at in reversed(range(0, len(listing), 128))
    }
    if "encryptedpackage" in entries:
        return b""
    start, length = struct.unpack_from("<II", listing, (entries.get("workbook") or entries["book"]) + 116)
    if length >= cutoff:
        return _chain(body, size, table, start)[:length]
    small = _chain(body, size, table, struct.unpack_from("<I", listing, 116)[0])
    return _chain(small, 64, _numbers(_chain(body, size, table, small_table)), start)[:length]
