import contextlib
from datetime import date, datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.errors import Refused
from core.tables.dates import date_of
from core.tables.values import code_of, is_ditto, number_of


@pytest.mark.parametrize(
    "cell",
    [
        *["14.03.2026", "14.3.26", "2026-03-14", "14/03/2026", "3/14/2026", "14.03.2026 г.", "20260314"],
        *["«14» марта 2026 года", "14-Mar-26", "March 14th, 2026", "2026-03-14T09:30:00Z", "14.03.2026 9:30"],
        *[datetime(2026, 3, 14, 9, 30), 46095.0],
    ],
)
def test_dates_are_read_however_they_are_spelt(cell):
    assert date_of(cell) == date(2026, 3, 14)


def test_an_ambiguous_date_gets_both_readings():
    with pytest.raises(Refused, match=r"04\.03\.2026 or 03\.04\.2026"):
        date_of("04/03/2026")


@pytest.mark.parametrize("cell", ["31.02.2026", "03.14.2026", 2026.0, "вчера", "14.03"])
def test_what_is_not_a_date_is_refused(cell):
    with pytest.raises(Refused, match="not a date"):
        date_of(cell)


@pytest.mark.parametrize(
    ("cell", "number"),
    [("0,125", 0.125), ("1 234,5", 1234.5), ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("5%", 0.05)],
)
def test_numbers_are_read_however_they_are_spelt(cell, number):
    assert number_of(cell) == number


def test_a_comma_before_three_digits_is_ambiguous_unless_the_file_uses_decimal_commas():
    assert number_of("1,234", decimal_comma=True) == 1.234
    with pytest.raises(Refused, match=r"1234 or 1\.234"):
        number_of("1,234")


def test_a_number_that_became_a_date_is_refused_with_the_cause():
    with pytest.raises(Refused, match="date or time"):
        number_of(date(2026, 5, 2))


@pytest.mark.parametrize(("cell", "code"), [(date(2026, 10, 1), "1.10"), (date(2001, 2, 3), "3.2.1")])
def test_a_code_that_became_a_date_is_recovered_with_a_warning(cell, code):
    assert code_of(cell)[0] == code
    assert "check it" in code_of(cell)[1]


def test_ditto_marks_are_told_from_text():
    assert all(map(is_ditto, ["-//-", "— // —", "То же", '-"-', "»", "Same as above", "ditto"]))
    assert not any(map(is_ditto, ["-", "", "то же и шум", "/"]))


@settings(derandomize=True, max_examples=300)
@given(st.text("0123456789.,/- :eг%²٣", max_size=14) | st.text(max_size=10) | st.floats())
def test_the_parsers_never_crash(cell):
    for parse in (date_of, number_of):
        with contextlib.suppress(Refused):
            parse(cell)
