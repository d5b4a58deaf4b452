from datetime import time

import pytest

from tests.core.tables.files import xlsx
from tests.hazards.excel.support import clean, places, read, rows


def table(header, *lines, title=""):
    return "\n".join([title, f"Профессия;Опасность;{header}", *(f"Маляр;Шум;{line}" for line in lines)])


@pytest.mark.parametrize(
    ("header", "line", "method", "score", "level"),
    [
        ("Вероятность;Тяжесть", "3;5", "matrix", 15, "high"),
        ("Вероятность;Тяжесть", "3 - возможно;Тяжёлая (4)", "matrix", 12, "medium"),
        ("Вероятность;Тяжесть", "very likely;ЛЕГКАЯ", "matrix", 10, "medium"),
        ("Вероятность (1–9);Тяжесть (1–9)", "3;5", "nine_point", 15, "low"),
        ("Q;p;R", "3;5;15", "nine_point", 15, "low"),
        ("Вероятность Q;Тяжесть p;Риск", "9;8;0,89", "nine_point", 72, "high"),
        ("Вероятность;Подверженность;Последствия", "0,5;6;15", "fine_kinney", 45, "low"),
        ("Probability;Frequency;Severity", "6;10;7", "fine_kinney", 420, "critical"),
        ("Частота, 1/год;Тяжесть", "2·10⁻³;Значительные", "frequency_matrix", None, "high"),
        ("Frequency;Severity", "Remote;Minor", "frequency_matrix", None, "low"),
        ("ПВОФ;ЧP;BB;CП", "3;3;4;5", "rating", 180, "medium"),
        ("Время воздействия, ч;Число работников (чел.);ВВ;СП", "2,5;4 чел.;4;5", "rating", 180, "medium"),
        ("Продолжительность, баллы;Численность, баллы;ВВ;СП", "2;4;4;5", "rating", 160, "medium"),
        ("Время воздействия;ПВОФ;Численность работников;ЧР;ВВ;СП", "2;3;4;3;4;5", "rating", 180, "medium"),
        ("Численность работников;Вероятность;Тяжесть", "12;3;5", "matrix", 15, "high"),
    ],
)
def test_the_method_is_told_from_the_table(header, line, method, score, level):
    reading = clean(read(table(header, line)))
    assert rows(reading, "method", "score", "level") == [(method, score, level)]
    assert reading.sheets[0].method.key == method
    assert reading.sheets[0].method_reason


def test_a_title_can_name_the_method():
    reading = clean(read(table("В;Т", "3;5", title="Оценка по девятибалльной шкале")))
    assert rows(reading, "method") == [("nine_point",)]


def test_values_above_five_choose_the_nine_point_method_for_every_like_sheet_with_a_warning():
    header = ["Job", "Hazard", "Likelihood", "Severity"]
    reading = read(xlsx([header, ["A", "a", 2, 3]], more={"b": [header, ["B", "b", 7, 9]]}))
    assert (rows(reading, "method"), len(reading.warnings)) == ([("nine_point",)] * 2, 1)


@pytest.mark.parametrize("lines", [["2;3"] * 9 + ["7;3"], ["7;3"]])
def test_a_slip_does_not_change_the_method(lines):
    reading = read(table("В;Т" if lines[1:] else "В (1-5);Т (1-5)", *lines))
    assert (reading.sheets[0].method.key, len(reading.errors)) == ("matrix", 1)


@pytest.mark.parametrize(
    ("header", "line", "title"),
    [
        ("Вероятность (1-3);Тяжесть (1-3)", "3;3", ""),
        ("Вероятность;Тяжесть", "3;3", "Матрица рисков 4×4"),
        ("ПВОФ;ВВ;СП", "3;4;5", ""),
        ("ВВ;СП", "4;5", ""),
        ("Продолжительность воздействия;Численность работников;ВВ;СП", "2;4;4;5", ""),
        ("Время воздействия, мин;ЧР;ВВ;СП", "5;4;4;5", ""),
    ],
)
def test_a_table_that_could_be_misread_is_refused(header, line, title):
    reading = read(table(header, line, title=title))
    assert reading.cards == []
    assert {error.row for error in reading.errors} == {2}


@pytest.mark.parametrize(
    ("line", "score", "warned"),
    [("2;4;4;5;180", 180, []), ("2;4;4;5;160", 160, []), ("2,5;12;4;5;", 300, ["C2", "D2"])],
)
def test_headings_without_units_are_settled_by_the_score_or_else_with_a_warning(line, score, warned):
    reading = read(table("Продолжительность воздействия;Численность работников;ВВ;СП;Рейтинг", line))
    assert (rows(reading, "score"), places(reading.warnings)) == ([(score,)], warned)


def test_hours_may_be_a_time():
    reading = clean(read([["Job", "Hazard", "Hours", "People", "L", "S"], ["A", "a", time(2, 30), 4, 4, 5]]))
    assert rows(reading, "score") == [(180,)]


def test_mistakes_are_placed_at_their_cells():
    reading = read(table("ПВОФ;ЧР;ВВ;СП;Рейтинг", "11;2;4;2;176", "8;2;часто;2;", "8;2;3;1;84", "1;1;1;7;7"))
    assert (places(reading.errors), places(reading.warnings)) == (["C3", "E4"], ["G5", "F6"])
    assert rows(reading, "score") == [(48,), (7,)]


def test_unknown_wording_is_offered_for_mapping():
    text = table("Вероятность;Тяжесть", "Часто;2", "ЧАСТО ;3")
    assert [(w.factor, w.word, w.count, w.method.key) for w in read(text).unknown_words] == [
        ("likelihood", "часто", 2, "matrix")
    ]
    assert rows(clean(read(text, words={"likelihood": {"часто": 4}})), "score") == [(8,), (12,)]


def test_bare_numbers_in_the_frequency_matrix_get_one_warning():
    reading = read(table("Частота;Тяжесть", "1;1", "6;4"), method="frequency_matrix")
    assert (rows(reading, "level"), len(reading.warnings)) == ([("high",), ("negligible",)], 1)


def test_a_blank_factor_after_measures_stays_as_it_is_and_a_rise_is_queried():
    reading = read(table("В;Т;В;Т", "4;5;2;", "4;5;-;-", "1;1;4;5"))
    assert rows(reading, "residual_score") == [(10,), (None,), (20,)]
    assert [warning.row for warning in reading.warnings] == [5]
