import io
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import load_workbook
from python_calamine import CalamineWorkbook

from core.workbooks import Book, Cell, Column, level_cell, write_table

COLUMNS = [Column("What", 30), Column("Now", 12, group="Risk"), Column("After", 12, group="Risk")]


def written(rows, title="Plan", **options):
    out = io.BytesIO()
    write_table(out, title, COLUMNS, rows, **options)
    out.seek(0)
    return out


def test_a_table_is_set_up_for_a4_with_its_header_repeated_and_frozen():
    sheet = load_workbook(written([["a", 1, 2]], signers=[("Engineer", "")])).active
    assert {"A3:A4", "B3:C3"} <= set(map(str, sheet.merged_cells.ranges))
    assert (sheet.print_title_rows, sheet.freeze_panes, sheet.auto_filter.ref) == ("$3:$4", "A5", "A4:C5")
    assert (sheet.page_setup.paperSize, sheet.page_setup.fitToHeight) == (9, 0)
    assert sheet.sheet_properties.pageSetUpPr.fitToPage
    assert sheet.oddFooter.right.text == "Page &P of &N"


def test_numbers_and_dates_keep_their_types_and_a_level_has_its_word_and_colour():
    sheet = load_workbook(written([[date(2026, 3, 4), 1e-20, level_cell(5, "Critical")]])).active
    assert [cell.value for cell in sheet[5]] == [datetime(2026, 3, 4), 1e-20, "Critical"]
    assert sheet["C5"].fill.fgColor.rgb == "FFEE8F8A"


@pytest.mark.parametrize("text", ["=1+1", "#N/A", "+7 000", "@SUM(A1)", "1.10", "<b>&amp;"])
def test_text_is_never_a_formula_an_error_or_a_number(text):
    cell = load_workbook(written([[text, None, None]])).active["A5"]
    assert (cell.value, cell.data_type) == (text, "s")


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(st.text(max_size=5) | st.sampled_from(["_x000D_", "_x005F", "_", "\r", "\uffff"]), max_size=5)
)
def test_any_text_but_nul_comes_back_through_another_library(pieces):
    text = "".join(pieces)
    rows = CalamineWorkbook.from_filelike(written([[text, 1, 2]], title=text or "x")).get_sheet_by_index(0)
    assert rows.to_python(skip_empty_area=False)[4][0] == text.replace("\x00", "")


def test_sheet_names_are_made_legal_and_distinct():
    out = io.BytesIO()
    with Book(out) as book:
        for name in ("a/b:[c]", "Ц" * 40, "ц" * 40, "'", "History"):
            book.sheet(name, [10], footer="R&D").line([Cell("x")])
    workbook = load_workbook(out)
    assert workbook.sheetnames == ["a b c", "Ц" * 31, "ц" * 27 + " (2)", "1", "History (2)"]
    assert workbook.active.oddFooter.left.text == "R&&D"


def test_rows_grow_with_their_text_even_in_merged_cells():
    sheet = load_workbook(written([["word " * 60, 1, 2]], subtitle="one\ntwo\nthree")).active
    assert sheet.row_dimensions[2].height >= 3 * 12
    assert sheet.row_dimensions[6].height >= 9 * 11


def test_text_too_tall_for_a_row_is_set_smaller():
    assert load_workbook(written([["word " * 400, 1, 2]])).active["A5"].font.size < 9


def test_a_failed_report_leaves_no_file(tmp_path):
    with pytest.raises(ValueError, match="zip"):
        write_table(tmp_path / "a.xlsx", "Plan", COLUMNS, [["too short"]])
    assert not list(tmp_path.iterdir())
