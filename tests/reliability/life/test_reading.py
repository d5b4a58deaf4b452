import pytest

from core.errors import Refused
from reliability.life.reading import read_life_data, read_log


def read(text, reader=read_life_data):
    return reader(text.encode(), "data.csv")


def records(text):
    table, form = read(text)
    assert table.errors == []
    return [tuple(row.values()) for row in form["records"]]


@pytest.mark.parametrize(
    "text",
    [
        "Испытания\n№;Наработка, ч;Исход\n1;1500;отказ\n2;3000;работает",
        "Наработка до отказа, тыс. ч;Отказ\n1,5;да\n3;нет",
        "Time (days),Censored\n62.5,0\n125,1",
        "Time,Failed\n1500,1\n3000,0",
        "Наработка до отказа, ч;Наработка до приостановки, ч\n1500;\n;3000",
    ],
)
def test_the_usual_layouts_give_the_same_records(text):
    assert records(text) == [(1500, "failure", 1), (3000, "suspension", 1)]


def test_a_bare_column_of_times_is_read_with_a_warning():
    table, form = read("Operating time (h)\n10\n20")
    assert len(form["records"]) == 2
    assert "taken for a failure" in table.warnings[0].message


@pytest.mark.parametrize(
    "text",
    [
        "Time,Status\n10,1",
        "Time;Count\n10;1.000",
        "Time,Status\n10,",
        "Наработка, км;Исход\n10;отказ",
        "Наработка;Исход\n45.000;отказ",
    ],
)
def test_a_doubtful_cell_or_unit_is_an_error(text):
    table, form = read(text)
    assert table.errors
    assert form["records"] == []


@pytest.mark.parametrize(
    ("heading", "second", "shape"),
    [
        ("Отказы нарастающим итогом", 5, "totals"),
        ("Число отказов (нарастающим итогом)", 5, "totals"),
        ("Отказы за интервал", 5, "counts"),
        ("Число отказов", 1, "counts"),
    ],
)
def test_grouped_counts_are_told_apart_by_their_heading(heading, second, shape):
    _table, form = read(f"Конец интервала, ч;{heading};Изделий в начале\n100;2;50\n200;{second};")
    assert (form["shape"], form["grouped.units"], form["inspections"][1]["failed"]) == (shape, 50, second)


def test_counts_that_may_be_running_totals_are_refused():
    with pytest.raises(Refused, match="running totals"):
        read("Time,Number of failures\n100,2\n200,5")


@pytest.mark.parametrize(
    ("heading", "meter"),
    [("Наработка, ч", False), ("Показание счётчика, ч", True), ("Наработка (нарастающим итогом), ч", True)],
)
def test_a_log_is_read_in_the_units_of_its_headings(heading, meter):
    text = f"Оборудование;{heading};Причина остановки;Время простоя, мин\nНасос;100;отказ;90\n;250;ТО;30"
    assert read(text, read_log)[1] == {
        "meter": meter,
        "entries": [
            {"item": "Насос", "up": 100, "event": "failure", "down": 1.5},
            {"item": "Насос", "up": 250, "event": "maintenance", "down": 0.5},
        ],
    }
