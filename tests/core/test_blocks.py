import pytest
from django.utils.translation import override

from core.workbooks import TEXT
from core.worksheets.blocks import Listing, beside, text_of, typed
from core.worksheets.report import _shares, cell_of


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
