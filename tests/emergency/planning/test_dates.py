from datetime import date, timedelta

import pytest

from core.calc.dates import add_months
from emergency.planning.phones import linked


@pytest.mark.parametrize(
    ("day", "months", "expected"),
    [
        ("2026-08-31", 6, "2027-02-28"),
        ("2027-08-31", 6, "2028-02-29"),
        ("2028-02-29", 60, "2033-02-28"),
        ("2028-02-29", 48, "2032-02-29"),
        ("2096-02-29", 48, "2100-02-28"),
        ("2026-12-31", 6, "2027-06-30"),
        ("2026-06-30", 6, "2026-12-30"),
        ("2026-03-31", -13, "2025-02-28"),
        ("9999-12-01", 1, "9999-12-31"),
    ],
)
def test_months_are_added_up_to_the_end_of_a_short_one(day, months, expected):
    assert add_months(date.fromisoformat(day), months).isoformat() == expected


def test_half_a_year_agrees_with_walking_the_calendar():
    days = [date(2027, 1, 1) + timedelta(days=n) for n in range(1000)]
    months = {}
    for day in days:
        months.setdefault((day.year, day.month), []).append(day)
    order = list(months)
    for day in days[:731]:
        later = months[order[order.index((day.year, day.month)) + 6]]
        assert add_months(day, 6) == later[: day.day][-1]


@pytest.mark.parametrize(
    ("text", "dialled"),
    [
        ("112", ["112"]),
        ("+7 (000) 123-45-67 доб. 12", ["+70001234567"]),
        ("101, 112 или моб. 8 000 123 45 67", ["101", "112", "80001234567"]),
        ("101 (112)", []),
        ("8 000 1234567 8 000 7654321", []),
        ("radio, channel 12", []),
    ],
)
def test_only_a_number_that_dials_rightly_is_a_link(text, dialled):
    assert [part.partition('"')[0] for part in linked(text).split("tel:")[1:]] == dialled


def test_a_telephone_stays_text():
    assert linked("112 <b>") == '<a href="tel:112">112</a> &lt;b&gt;'
