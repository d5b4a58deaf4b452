from datetime import date

import pytest

from hazards.excel import collecting
from tests.core.tables.files import xlsx
from tests.hazards.excel.support import clean, places, read, rows

HEADER = ["№", "Опасность", "Вероятность", "Тяжесть", "Меры управления"]
WHERE = ("unit", "workplace", "hazard")


@pytest.mark.parametrize(
    "head",
    [
        [["Подразделение:", None, "Цех № 2"], ["Рабочее место (профессия):", None, "Маляр"]],
        [["Структурное подразделение: Цех № 2"], ["Профессия/должность: Маляр"]],
        [["Подразделение: Цех № 2   Рабочее место: Маляр"]],
        [["Подразделение", "Цех № 2", "Должность", "Маляр"]],
        [["Подразделение ____Цех № 2____\nПрофессия – Маляр"]],
        [["Подразделение", "Профессия"], ["Цех № 2", "Маляр"], []],
        [["Цех № 2"], ["(наименование подразделения)"], ["Карта оценки рисков на рабочем месте: Маляр"]],
        [["Department:", "Цех № 2"], ["Job title:", "Маляр"], ["Assessed by:", "Engineer"]],
    ],
)
def test_the_head_block_names_the_place(head):
    assert rows(clean(read([*head, HEADER, [1, "Пары", 2, 3]])), *WHERE) == [("Цех № 2", "Маляр", "Пары")]


def test_the_head_block_gives_the_cards_details():
    head = [
        ["Организация: ООО «Образец»", None, None, "УТВЕРЖДАЮ"],
        [None, None, None, "Директор"],
        [None, None, None, "_______ И.О. Фамилия"],
        ["Карта оценки рисков № 7-А"],
        ["Рабочее место:", "Пост окраски", "Профессия:", "Маляр"],
        ["Численность работников:", "4 чел.", "Дата оценки:", "14.03.2026"],
    ]
    [card] = clean(read([*head, HEADER, [1, "Пары", 2, 3]])).cards
    assert (card.organisation, card.number, card.workplace) == ("ООО «Образец»", "7-А", "Пост окраски")
    assert (card.job_title, card.headcount, card.assessed_on) == ("Маляр", 4, date(2026, 3, 14))
    assert (card.approver_position, card.approver_name) == ("Директор", "И.О. Фамилия")
    assert (card.equipment, card.entries[0].event, card.entries[0].measures) == (None, None, "")


def test_cards_stacked_on_one_sheet_stay_apart():
    def card(number, workplace):
        head = [[f"Карта оценки рисков № {number}"], ["Профессия:", workplace], HEADER, [1, 2, 3, 4, 5]]
        foot = [["Председатель комиссии", None, "______"], [None, "(должность)", "(подпись)"], []]
        return [*head, [1, "Шум", 2, 3], [2], *foot]

    reading = clean(read([["Цех:", "Литейный"], *card(1, "Маляр"), *card(2, "Сварщик")]))
    assert rows(reading, "unit", "workplace", "card_number") == [
        ("Литейный", "Маляр", "1"),
        ("Литейный", "Сварщик", "2"),
    ]


def test_a_stacked_card_without_a_workplace_does_not_inherit_the_previous_one():
    table = [
        ["Профессия: Маляр"],
        HEADER,
        [1, "Шум", 2, 3],
        ["Карта оценки рисков"],
        HEADER,
        [1, "Пары", 2, 3],
    ]
    reading = read(table)
    assert rows(reading, "workplace") == [("Маляр",), ("Лист1",)]
    assert len(reading.warnings) == 1


def test_a_header_repeated_on_the_next_page_keeps_the_place():
    header = ["Цех", "Профессия", "Опасность", "В", "Т"]
    reading = clean(read([header, ["А", "Маляр", "Шум", 2, 3], header, [None, None, "Пары", 1, 1]]))
    assert rows(reading, *WHERE) == [("А", "Маляр", "Шум"), ("А", "Маляр", "Пары")]


def test_section_rows_name_units_and_workplaces():
    table = [
        HEADER,
        ["Механический цех"],
        ["Участок сборки"],
        ["Рабочее место: Слесарь"],
        [1, "Шум", 2, 3],
        ["Склад"],
        ["Кладовщик"],
        ["Механические опасности"],
        [2, "Падение груза", 2, 4],
        ["Грузчик"],
        [3, "Тяжести", 2, 4],
    ]
    reading = read(table, ["A2:E2", "A3:E3", "A6:E6", "A7:E7"])
    assert rows(reading, *WHERE) == [
        ("Механический цех › Участок сборки", "Слесарь", "Шум"),
        ("Склад", "Кладовщик", "Падение груза"),
        ("Склад", "Грузчик", "Тяжести"),
    ]
    assert (reading.errors, places(reading.warnings)) == ([], ["A7", "8", "A10"])


def test_blanks_carry_the_place_down_but_not_into_another_shop():
    text = "Цех;Участок;Профессия;Опасность;В;Т\nА;1-й;Маляр;a;1;4\n;;;b;1;1\n;-//-;Слесарь;c;то же;1\n"
    reading = read(text + "Б;;Повар;d;1;1\nВ;;;e;1;1\n")
    assert rows(reading, *WHERE) == [
        ("А › 1-й", "Маляр", "a"),
        ("А › 1-й", "Маляр", "b"),
        ("А › 1-й", "Слесарь", "c"),
        ("Б", "Повар", "d"),
    ]
    assert places(reading.errors) == ["C6"]


def test_a_merged_hazard_covers_its_events_and_gathers_its_measures():
    table = [
        ["Профессия", "Опасность", "Опасное событие", "В", "Т", "Мероприятия"],
        ["Маляр", "Высота", "Падение", 2, 5, "Привязь"],
        [None, None, None, None, None, "Ознакомление с инструкцией под подпись"],
        [None, None, "Падение предмета", 3, 3, "Каска"],
    ]
    assert rows(clean(read(table, ["B2:B4", "C2:C3", "D2:D3", "E2:E3"])), "hazard", "score", "measures") == [
        ("Высота", 10, "Привязь\nОзнакомление с инструкцией под подпись"),
        ("Высота", 9, "Каска"),
    ]


@pytest.mark.parametrize(
    "row",
    [
        [2, "Пыль"],
        [None, "Пыль"],
        [2, "Пыль", None, 3],
        [2, None, 2, 3],
        [2, 8.1, 2, 3],
        [2, "Пыль", "=C3", 3],
        [2, "#REF!", 2, 3],
        [2, "Пыль", "2-3", 3],
        [2, "Пыль", "1 раз в год", 3],
        [2, "Пыль", True, 3],
        [2, "Пыль", "___", 3],
        [2, "Председатель не назначен", "часто", "сильно"],
        [2, "Риск: пыль", "часто", "сильно"],
        [2, "п" * 4001, 2, 3],
    ],
)
def test_a_row_that_cannot_be_rated_is_an_error_and_borrows_nothing(row):
    reading = read([["Профессия: Маляр"], HEADER, [1, "Шум", 2, 3], row, [3, "Пары", 1, 1]])
    assert rows(reading, "hazard") == [("Шум",), ("Пары",)]
    assert {error.row for error in reading.errors} == {4}


def test_a_hazard_under_the_signatures_is_still_read_and_other_text_is_reported():
    foot = [["Составил ______"], [None, "Какой-то текст"], [2, "Total collapse", 1, 5], ["Итого", None, 3, 8]]
    reading = read([["Профессия: Маляр"], HEADER, [1, "Шум", 2, 3], *foot])
    assert rows(reading, "hazard") == [("Шум",), ("Total collapse",)]
    assert places(reading.warnings) == ["5"]


def test_the_place_falls_back_on_the_options_and_then_on_the_files_name():
    text = "Опасность;В;Т\nЖар;2;3\n"
    assert rows(clean(read(text, unit="А › Б", workplace="Печь")), *WHERE) == [("А › Б", "Печь", "Жар")]
    assert (rows(read(text), "workplace"), len(read(text).warnings)) == ([("Кузнец",)], 1)


def test_a_hidden_sheet_is_read_only_when_it_is_chosen():
    table = [["Job", "Hazard", "L", "S"], ["A", "Noise", 2, 3]]
    content = xlsx(table, more={"old": table}, hidden=["old"])
    assert (rows(read(content), "sheet"), len(read(content).warnings)) == ([("Лист1",)], 1)
    assert rows(clean(read(content, sheets=["old"])), "sheet") == [("old",)]


def test_codes_survive_what_excel_did_to_them():
    table = [["Job", "Code", "Hazard", "L", "S"], ["A", 1.1, "a", 2, 3], ["A", date(2026, 2, 13), "b", 2, 3]]
    reading = read(xlsx(table, formats={"B2": "0.00"}))
    assert (rows(reading, "code"), places(reading.warnings)) == ([("1.10",), ("13.2",)], ["B3"])


def test_the_limits_of_a_card_are_placed_errors(monkeypatch):
    monkeypatch.setattr(collecting, "MAX_ENTRIES", 1)
    reading = read(f"Job;Hazard;L;S\nA;a;2;3\nA;b;2;3\n{'x' * 201};c;2;3\n")
    assert places(reading.errors) == ["B3", "A4"]


def test_a_legend_under_the_table_is_not_taken_for_hazards():
    legend = [["Вероятность", None, "Тяжесть"], [1, "Редко", 1, 1], [2, "Иногда", 2, 2]]
    reading = read([["Профессия: Маляр"], HEADER, [1, "Шум", 2, 3], [], *legend])
    assert (rows(reading, "hazard"), reading.errors, places(reading.warnings)) == ([("Шум",)], [], ["5"])


def test_rows_of_units_and_of_column_numbers_belong_to_the_header():
    text = "Job;Hazard;Likelihood;Severity;Risk;Notes\n;;-;-;-;\n1;2;3;4;5;new\nA;Noise;2;3;6;\n"
    assert rows(clean(read(text)), "hazard") == [("Noise",)]


def test_a_second_group_of_ratings_with_an_unknown_name_is_queried():
    reading = read("Job;Hazard;Summer;;Winter;\n;;L;S;L;S\nA;Ice;2;3;2;2\n")
    assert (rows(reading, "residual_score"), places(reading.warnings)) == ([(4,)], ["E1"])
