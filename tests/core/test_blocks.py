from io import BytesIO

import pytest
from django.template.loader import render_to_string
from django.utils.translation import override
from openpyxl import load_workbook

from core.workbooks import TEXT, Book
from core.worksheets.blocks import Chart, Formulas, Heading, Listing, beside, text_of, typed
from core.worksheets.plots import write_chart
from core.worksheets.report import WIDTHS, _shares, add_blocks, cell_of


@pytest.mark.parametrize(
    ("value", "text", "pattern"),
    [
        (2 / 3, "0.6667", "0.0000"),
        (1e-5 / 3, "3.333·10⁻⁶", "0.000E+00"),
        (0.9999951, "0.9999951", "0.0000000"),
        (typed(0.123456), "0.123456", "0.000000"),
        (typed(2 / 3), "0.6667", "0.0000"),
        (beside(1.000024, 1), "1.00002", "0.00000"),
        (beside(9.99996e-5, 1e-4, 1e-3), "9.99996·10⁻⁵", "0.00000E+00"),
        (beside(0.123456, 1, None), "0.1235", "0.0000"),
        (50000.0, "50000", "#,##0"),
        (1.5e8, "150\u00a0000\u00a0000", "#,##0"),
    ],
)
def test_a_number_shows_the_digits_that_matter_and_its_cell_keeps_them_all(value, text, pattern):
    with override("en"):
        cell = cell_of(value, TEXT)
        assert (text_of(value), cell.style.number_format, cell.value) == (text, pattern, value)


def test_a_sparse_listing_hides_only_the_columns_that_are_wholly_blank():
    lines = Listing("", ["a", "b", "c"], [["x", None, None], ["y", None, 0]], sparse=True).lines
    assert [[text for text, _numeric in line] for line in lines] == [["a", "c"], ["x", "—"], ["y", "0"]]


def test_a_narrow_column_of_a_small_table_still_holds_its_longest_word():
    shares = _shares(Listing("", ["№", "Who", "What", "Травмированные"], [[1, "a b " * 30, "c d " * 30, 2]]))
    assert sum(shares) == 24
    assert shares[0] < shares[3] < shares[1]
    assert 4 * shares[3] > len("Травмированные")


def test_a_table_whose_words_do_not_fit_the_first_sheet_gets_its_own_with_room_for_each():
    word = "Водонепроницаемость"
    crowded = Listing("Wide", [word] * 5, [[1, 2, 3, 4, 5]])
    file = BytesIO()
    with Book(file) as book:
        add_blocks(book, book.sheet("First", WIDTHS, landscape=False), [crowded], "")
    widths = [column.width for column in load_workbook(file)["Wide"].column_dimensions.values()]
    assert min(widths) > len(word)


@pytest.mark.parametrize("lines", range(38, 50))
def test_a_page_never_ends_between_a_heading_and_the_first_row_of_its_table(lines):
    blocks = [Formulas(["x"] * lines), Heading("Part"), Listing("Table", ["Column"], [["First"], ["Last"]])]
    file = BytesIO()
    with Book(file) as book:
        add_blocks(book, book.sheet("First", WIDTHS, landscape=False), [*blocks, Formulas(["x"] * 20)], "")
    sheet = load_workbook(file)["First"]
    (end,) = sheet.row_breaks.brk
    assert sheet.cell(end.id, 1).value not in ("Part", "Table", "Column")


def test_only_a_table_too_wide_for_a_phone_becomes_cards_whose_cells_carry_their_headings():
    def page(columns):
        table = Listing("", ["Frequency"] * columns, [[1] * columns])
        return render_to_string("core/worksheets/blocks.html", {"panels": [(None, [table])]})

    assert 'class="wide"' not in page(3)
    assert page(6).count('data-heading="Frequency"') == 6


@pytest.mark.parametrize(("heights", "top"), [([0.5, 1], 1), ([0.5, 1.1], None), ([0.01, 0.02], None)])
def test_a_chart_of_probabilities_ends_at_one_and_no_other_is_cut(heights, top):
    figure = {"data": [{"x": [1, 2], "y": heights}], "layout": {"xaxis": {}, "yaxis": {}}}
    with Book(BytesIO()) as book:
        (chart,) = write_chart(book, Chart("P", figure), "").worksheet._charts
        assert chart.y_axis.scaling.max == top
