import contextlib
import re
import struct
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

from core.errors import Refused
from core.tables import limits, load
from core.tables.sheet import Merge, Unreadable
from core.tables.values import display
from tests.core.tables.files import rewritten, saved, xlsx, zipped

TEXT = "Опасность;Вес\r\nРазлёт стружки;2,5\r\n"
ROWS = [["Опасность", "Вес"], ["Разлёт стружки", "2,5"]]


def rows_of(content):
    return load(content, "file.xlsx")[0].rows


@pytest.mark.parametrize(
    "encoding",
    ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1251", "cp866", "koi8-r"],
)
@pytest.mark.parametrize("case", [str, str.upper])
def test_text_is_read_in_any_usual_encoding_whatever_the_file_is_called(encoding, case):
    assert rows_of(case(TEXT).encode(encoding)) == [[case(cell) for cell in row] for row in ROWS]


def test_western_text_is_not_taken_for_cyrillic():
    assert rows_of("Name,Note\nCafé,Müller\n".encode("cp1252"))[1] == ["Café", "Müller"]


def test_one_byte_of_another_encoding_is_refused_with_its_line():
    with pytest.raises(Refused, match="Line 3"):
        rows_of(TEXT.encode() + b"caf\xe9;1\n")


@pytest.mark.parametrize(
    ("text", "last"),
    [
        ("a;b\n1,5;2,5\n1,5;2,5\n1,5;2,5\n", ["1,5", "2,5"]),
        ("a\tb\nx, y\tz; w\n", ["x, y", "z; w"]),
        ("a|b\rx|y\r", ["x", "y"]),
        ('a,b,c\n"x;1",y;2,z\n', ["x;1", "y;2", "z"]),
        ("sep=,\na;1,b\nx;2,y\n", ["x;2", "y"]),
        ('a;b\n"Север" ООО;y\n', ["Север ООО", "y"]),
    ],
)
def test_the_separator_is_found(text, last):
    assert rows_of(text.encode())[-1] == last


def test_an_unclosed_quote_does_not_swallow_the_rows_below():
    with pytest.raises(Refused, match="Row 2"):
        rows_of(b'a;b;c\n"x;1;2\ny;3;4\nz;5;6\n')


@pytest.mark.parametrize(
    "content",
    [b"", b"%PDF-1.7 ...", b"<html><table>", b"PK\x03\x04junk", b"\xd0\xcf\x11\xe0junk", zipped({"a": "b"})],
    ids=range(6),
)
def test_what_is_not_a_table_is_refused(content):
    with pytest.raises(Refused):
        rows_of(content)


def test_errors_and_uncalculated_formulas_are_not_blanks():
    assert rows_of(xlsx([[1, "#DIV/0!", "=A1*2"]])) == [[1, Unreadable("#DIV/0!"), Unreadable()]]


def test_a_calculated_formula_gives_its_result_even_if_that_is_empty():
    cells = '<c r="A1"><f>1+1</f><v>2</v></c><c r="B1" t="str"><f>""</f><v></v></c><c r="C1"><v>3</v></c>'
    content = rewritten(xlsx([[0]]), lambda xml: re.sub("<c .*</c>", cells, xml))
    assert rows_of(content) == [[2, "", 3]]


def test_cells_without_addresses_and_with_prefixes_are_surveyed_too():
    def terse(xml):
        xml = re.sub(r' r="\w+"', "", xml).replace("xmlns=", "xmlns:x=")
        return re.sub(r"<(/?)(?=\w)", r"<\1x:", xml)

    assert rows_of(rewritten(xlsx([[1, 2], [3, "#N/A"]]), terse)) == [[1, 2], [3, Unreadable("#N/A")]]


def test_a_number_keeps_the_zeros_that_its_format_shows():
    content = xlsx([[1.1, 7, 1.25, True]], formats={"A1": "0.00", "B1": "000", "C1": "0.0"})
    assert [display(cell) for cell in rows_of(content)[0]] == ["1.10", "007", "1.25", "TRUE"]


def test_a_far_away_cell_is_reported_and_costs_no_memory():
    workbook = Workbook()
    workbook.active["A1"], workbook.active["XFD1048576"] = "table", "slip"
    [sheet] = load(saved(workbook), "far.xlsx")
    assert sheet.rows == [["table"]]
    assert [(problem.column, problem.row) for problem in sheet.stray_warnings()] == [("XFD", 1048576)]


def test_formatted_empty_rows_do_not_count_as_rows():
    empty = "".join(f'<row r="{n}"><c r="A{n}" s="0"/></row>' for n in range(2, limits.MAX_ROWS + 500))
    content = rewritten(xlsx([["a"]]), lambda xml: xml.replace("</sheetData>", empty + "</sheetData>"))
    assert rows_of(content) == [["a"]]


@pytest.mark.parametrize(
    "limit", ["MAX_FILE", "MAX_UNPACKED", "MAX_SHEETS", "MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS"]
)
def test_each_limit_is_enforced(monkeypatch, limit):
    content = xlsx([[1, 2], [3, 4]], more={"second": []})
    monkeypatch.setattr(limits, limit, 1)
    with pytest.raises(Refused, match=r"[Ss]plit"):
        rows_of(content)


def test_ods_gives_merges_errors_dates_and_padded_numbers():
    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
        for name in ("office", "table", "text")
    )
    xml = f"""<office:document-content {spaces}
        xmlns:calc="urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0">
      <table:table table:name="One"><table:table-row>
        <table:table-cell table:number-rows-spanned="2"><text:p>a<text:s/>b</text:p></table:table-cell>
        <table:table-cell office:value-type="float" office:value="1.1">
          <text:p>1,10</text:p></table:table-cell>
        <table:table-cell calc:value-type="error"><text:p>#REF!</text:p></table:table-cell>
        <table:table-cell office:value-type="date" office:date-value="2026-03-04"/>
      </table:table-row><table:table-row table:number-rows-repeated="1048575">
        <table:table-cell table:number-columns-repeated="16384"/>
      </table:table-row></table:table></office:document-content>"""
    content = zipped({"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "content.xml": xml})
    [sheet] = load(content, "a.ods")
    assert sheet.rows == [["a b", 1.1, Unreadable("#REF!"), date(2026, 3, 4)]]
    assert (display(sheet.rows[0][1]), sheet.merges) == ("1.10", [Merge(0, 0, 1, 0)])


def xls():
    """The least Excel 97 file: 1.1 in the format 0.00, then #DIV/0!."""

    def record(kind, data=b""):
        return struct.pack("<HH", kind, len(data)) + data

    def begin(kind):
        return record(0x809, struct.pack("<HH12x", 0x600, kind))

    def book(offset):
        sheet = record(0x85, struct.pack("<IHBB", offset, 0, 1, 0) + b"S")
        return begin(5) + record(0xE0, struct.pack("<HH16x", 0, 2)) + sheet + record(0x0A)

    cells = record(0x203, struct.pack("<HHHd", 0, 0, 0, 1.1)) + record(
        0x205, struct.pack("<HHHBB", 0, 1, 0, 7, 1)
    )
    stream = (book(len(book(0))) + begin(0x10) + cells + record(0x0A)).ljust(4096, b"\0")
    end, free = 0xFFFFFFFE, 0xFFFFFFFF

    def entry(name, kind, child, start, size):
        title = name.encode("utf-16-le")
        return struct.pack("<64sHBB3I36xIQ", title, len(title) + 2, kind, 1, free, free, child, start, size)

    header = bytes.fromhex("d0cf11e0a1b11ae1") + struct.pack("<16x5H6x", 0x3E, 3, 0xFFFE, 9, 6)
    header += struct.pack("<10I", 0, 1, 1, 0, 4096, end, 0, end, 0, 0)
    table = struct.pack("<10I", 0xFFFFFFFD, end, *range(3, 10), end)
    listing = entry("Root Entry", 5, 1, end, 0) + entry("Workbook", 2, free, 2, 4096)
    return header.ljust(512, b"\xff") + table.ljust(512, b"\xff") + listing.ljust(512, b"\0") + stream


def test_xls_gives_errors_and_padded_numbers():
    assert [display(cell) for cell in rows_of(xls())[0]] == ["1.10", "#DIV/0!"]


@settings(derandomize=True, max_examples=150, deadline=None)
@given(st.sampled_from(["text", "xlsx"]), st.integers(0, 5000), st.binary(max_size=8))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(kind, position, noise):
    content = TEXT.encode("cp1251") if kind == "text" else xlsx(ROWS)
    position %= len(content)
    with contextlib.suppress(Refused):
        rows_of(content[:position] + noise + content[position + len(noise) :])
