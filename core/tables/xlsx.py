"""A quick pass over an xlsx file's XML, made before calamine allocates a full rectangle of cells."""

import io
import posixpath
import re
import string
import zipfile
from collections.abc import Iterator
from typing import Any

from lxml import etree

from core.tables import limits
from core.tables.problems import index_of, letter
from core.tables.sheet import Unreadable, padding
from core.tables.survey import BUILT_IN_FORMATS, Place, Survey

_CHUNK = 4 * limits.MB
_PREFIX = re.compile(rb"<(/?)\w+:(?=(?:c|v|f|is|t|row)[\s/>])")
_ROW_END = re.compile(rb".*</(?:\w+:)?row>", re.DOTALL)
# The usual spelling, which is matched quickly. `_tidied` brings any other to it.
_UNUSUAL = re.compile(rb'<c(?:>|/>|\s(?!r="[A-Z]+\d+"))')
_TAG = re.compile(rb"<(row|c)(\s[^>]*?)?(/?)>")
_REFERENCE = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']""")
_FILLED = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>(?!\s*</c>)')
_ADDRESS = re.compile(rb'<c r="([A-Z]+\d+)"[^>/]*>(?!\s*</c>)')
_LETTERS, _DIGITS = string.ascii_uppercase.encode(), string.digits.encode()
_WHOLE = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]*>(?!\s*</c>).*?</c>', re.DOTALL)
_ERROR = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]* t="e"[^>/]*>(.*?)</c>', re.DOTALL)
_FORMULA = re.compile(
    rb'<c r="([A-Z]+)(\d+)"([^>/]*)>\s*<f\b(?:[^>]*/>|[^>]*>[^<]*</f>)\s*(<v\s*/>|<v></v>)?\s*</c>'
)
_VALUE = re.compile(rb"<v>([^<]*)")


def survey_xlsx(archive: zipfile.ZipFile) -> tuple[dict[str, Survey], bytes | None]:
    """Each sheet's survey, and the file without its far-away cells if it had any."""
    parts = _sheet_parts(archive)
    limits.check_sheets(len(parts))
    paddings = _paddings(archive)
    surveys, cuts, cells = {}, {}, 0
    for name, part in parts.items():
        survey = surveys[name] = _survey(archive, part, paddings)
        height, width = limits.near_extent(survey.rows, survey.columns)
        if (height, width) != survey.extent:
            survey.strays = _strays(archive, part, height, width)
            if len(survey.strays) > limits.MAX_STRAYS:
                # Too many to be slips of the hand: they are read, if the limits allow it.
                survey.strays, (height, width) = [], survey.extent
            else:
                cuts[part] = height, width
        limits.check_extent(name, height, width, cells)
        cells += height * width
        survey.rows.clear()
    return surveys, _without_strays(archive, cuts) if cuts else None


def _tree(archive: zipfile.ZipFile, part: str) -> Any:
    return etree.fromstring(archive.read(part), etree.XMLParser(resolve_entities=False, no_network=True))


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    stored = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    links = {link.get("Id"): link.get("Target", "") for link in _tree(archive, stored[_LINKS])}
    parts = {}
    for sheet in _tree(archive, stored["xl/workbook.xml"]).iterfind("{*}sheets/{*}sheet"):
        target = next((links[value] for key, value in sheet.items() if key.endswith("}id")), "")
        path = posixpath.normpath(posixpath.join("/xl", target.lower().removeprefix("xl/")))[1:]
        if target:
            parts[sheet.get("name")] = stored[path]
    return parts


_LINKS = "xl/_rels/workbook.xml.rels"


def _paddings(archive: zipfile.ZipFile) -> dict[bytes, tuple[int, int, bool]]:
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _tree(archive, "xl/styles.xml")
    own = styles.iterfind("{*}numFmts/{*}numFmt")
    formats = BUILT_IN_FORMATS | {int(item.get("numFmtId")): item.get("formatCode", "") for item in own}
    return {
        b"%d" % index: found
        for index, style in enumerate(styles.iterfind("{*}cellXfs/{*}xf"))
        if (found := padding(formats.get(int(style.get("numFmtId", 0)), "")))
    }


def _chunks(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """The part in pieces that end with a row."""
    with archive.open(part) as stream:
        rest = b""
        while block := stream.read(_CHUNK):
            rows = _ROW_END.match(block)
            end = rows.end() if rows else 0
            if end:
                yield rest + block[:end]
                rest = b""
            rest += block[end:]
        yield rest


def _tidied(archive: zipfile.ZipFile, part: str) -> Iterator[bytes]:
    """Chunks in which every cell opens with its address: writers may prefix tags or leave it out."""
    row, column = 0, -1

    def addressed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        attributes = tag[2] or b""
        given = _REFERENCE.search(attributes)
        if tag[1] == b"row":
            row, column = int(given[2]) if given else row + 1, -1
            return tag[0]
        column = index_of(given[1].decode().upper()) if given else column + 1
        others = _REFERENCE.sub(b"", attributes).replace(b"'", b'"')
        address = letter(column).encode(), int(given[2]) if given else row
        return b'<c r="%s%d"%s%s>' % (*address, others, tag[3])

    for chunk in _chunks(archive, part):
        if b":row" in chunk:
            chunk = _PREFIX.sub(rb"<\1", chunk)
        yield _TAG.sub(addressed, chunk) if _UNUSUAL.search(chunk) else chunk


def _place(letters: bytes, digits: bytes) -> Place:
    return int(digits) - 1, index_of(letters.decode())


def _survey(archive: zipfile.ZipFile, part: str, paddings: dict[bytes, tuple[int, int, bool]]) -> Survey:
    survey = Survey()
    styled = re.compile(rb'<c r="([A-Z]+)(\d+)"[^>/]* s="(%s)"[^>/]*>' % b"|".join(paddings))
    for chunk in _tidied(archive, part):
        filled = b" ".join(_ADDRESS.findall(chunk))
        survey.columns.update(map(index_of, set(filled.translate(None, _DIGITS).decode().split())))
        survey.rows.update(int(digits) - 1 for digits in set(filled.translate(None, _LETTERS).split()))
        if len(survey.rows) > limits.MAX_ROWS + limits.MAX_STRAYS:
            break
        if b' t="e"' in chunk:
            for letters, digits, inside in _ERROR.findall(chunk):
                value = _VALUE.search(inside)
                error = value[1].decode(errors="replace") if value else ""
                survey.unreadable[_place(letters, digits)] = Unreadable(error)
        if b"<f" in chunk:
            for letters, digits, attributes, empty in _FORMULA.findall(chunk):
                # A formula that came to "" is a true blank.
                if not (empty and b't="str"' in attributes):
                    survey.unreadable[_place(letters, digits)] = Unreadable()
        if paddings:
            for letters, digits, style in styled.findall(chunk):
                survey.paddings[_place(letters, digits)] = paddings[style]
    return survey


def _outside(cell: re.Match[bytes], height: int, width: int) -> bool:
    return int(cell[2]) > height or index_of(cell[1].decode()) >= width


def _strays(archive: zipfile.ZipFile, part: str, height: int, width: int) -> list[Place]:
    found: list[Place] = []
    for chunk in _tidied(archive, part):
        found += (_place(c[1], c[2]) for c in _FILLED.finditer(chunk) if _outside(c, height, width))
        if len(found) > limits.MAX_STRAYS:
            break
    return found


def _without_strays(archive: zipfile.ZipFile, cuts: dict[str, tuple[int, int]]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as copy:
        for part in archive.namelist():
            with copy.open(part, "w") as stream:
                for chunk in _tidied(archive, part) if part in cuts else _chunks(archive, part):
                    stream.write(_cut(chunk, *cuts[part]) if part in cuts else chunk)
    return out.getvalue()


def _cut(chunk: bytes, height: int, width: int) -> bytes:
    return _WHOLE.sub(lambda cell: b"" if _outside(cell, height, width) else cell[0], chunk)
