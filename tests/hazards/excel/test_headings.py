import pytest

from hazards.excel.reading import field_choices
from tests.hazards.excel.support import clean, places, read, rows

HEADINGS = {
    "unit": "Наименование структурного подразделения|Цех, участок|Department / Area|ОТДЕЛ",
    "code": "Код опасности|№ опасности по перечню|ID|Hazard ID",
    "event": "Опасное событие|Наименование опасного события|Возможные последствия"
    "|Who might be harmed and how?|Последствия воздействия опасности"
    "|Описание риска|Potential consequences|Риск",
    "source": "Источник опасности|Оборудование (источник опасности)|Equipment|Source of the hazard",
    "controls": "Существующие меры управления|Применяемые меры безопасности|Меры управления (существующие)"
    "|What are you already doing to control the risks?|Current control measures|Controls in place",
    "measures": "Мероприятия по снижению уровня риска|Дополнительные меры управления|Меры управления риском"
    "|What further action do you need to take?|Additional controls|Risk control measures"
    "|Рекомендуемые действия",
    "level": "Уровень риска|Категория риска|Risk level|Класс профессионального риска",
    "score": "Итоговый рейтинг|Индекс профессионального риска (ИПР)|Risk rating (L x S)|Оценка риска, баллы|Р"
    "|Величина риска|Вероятность × тяжесть|Результирую-\nщий рейтинг|Risk score",
    "notes": "Примечание|Comments",
    "": "Ответственный за мероприятия|Срок выполнения мероприятий|Дата выявления опасности|Action by whom?",
}


@pytest.mark.parametrize(
    ("heading", "field"), [(name, key) for key, names in HEADINGS.items() for name in names.split("|")]
)
def test_a_heading_is_recognised(heading, field):
    value = 6 if field == "score" else "Какой-то текст"
    reading = read(
        [["Профессия", "Опасность", "Вероятность", "Тяжесть", heading], ["Маляр", "Шум", 2, 3, value]]
    )
    assert reading.sheets[0].columns[-1].field == field
    assert len(reading.unrecognised_columns) == (not field)


@pytest.mark.parametrize(
    "headings",
    [
        "Наименование опасности|Вероятность возникновения опасности|Тяжесть последствий",
        "Опасный и (или) вредный производственный фактор|Коэффициент вероятности|Серьёзность",
        "Идентифицированные опасности|Вeроят-ность, В|Степень тяжести ущерба",
        "Опасное событие|B|T",
        "Hazard description|Probability (P)|Consequence",
        "Hazards|P|S",
        "Вид опасности|Частота|Последствия",
    ],
)
def test_the_essential_columns_go_by_many_names(headings):
    reading = clean(read([["Job", *headings.split("|")], ["Маляр", "Шум", 2, 3]]))
    assert rows(reading, "hazard", "ratings") == [("Шум", {"likelihood": 2, "severity": 3})]


@pytest.mark.parametrize(
    ("header", "values"),
    [
        ("Вероятность;Тяжесть;Вероятность;Тяжесть", "4;5;2;3"),
        ("Вероятность после мер;Тяжесть после мер;Вероятность;Тяжесть", "2;3;4;5"),
        (
            "Вероятность (от 1 до 5);Тяжесть (от 1 до 5);Вероятность (от 1 до 5);Тяжесть (от 1 до 5)",
            "4;5;2;3",
        ),
        ("L1;S1;L2;S2", "4;5;2;3"),
        ("Риск до и после мер;;;\n;;После;;До;\n;;В;Т;В;Т", "2;3;4;5"),
        ("Initial likelihood;Residual likelihood;Initial severity;Residual severity", "4;2;5;3"),
        ("До мероприятий;;После мероприятий;\n;;В;Т;В;Т", "4;5;2;3"),
        ("Residual risk;;Risk before controls;\n;;L;S;L;S", "2;3;4;5"),
        ("Вероятность;;Тяжесть;\n;;до;после;до;после", "4;2;5;3"),
        ("Оценка риска;;;\n;;До;;После;\n;;В;Т;В;Т", "4;5;2;3"),
    ],
)
def test_before_and_after_are_told_apart(header, values):
    reading = clean(read(f"Профессия;Опасность;{header}\nМаляр;Шум;{values}\n"))
    assert rows(reading, "ratings", "residual_ratings") == [
        ({"likelihood": 4, "severity": 5}, {"likelihood": 2, "severity": 3})
    ]


def test_a_description_beside_the_points_is_not_a_rating_after_measures():
    text = "Job;Hazard;Вероятность;;Тяжесть;\n;;описание;балл;описание;балл\nA;B;Часто;4;Травма;3\n"
    assert rows(read(text), "score", "residual_score") == [(12, None)]


def test_a_heading_merged_over_a_code_and_a_name_gives_both():
    table = [["Профессия", "Опасность", None, "В", "Т"], ["Маляр", "9.1", "Пары", 2, 3]]
    assert rows(clean(read(table, ["B1:C1"])), "code", "hazard") == [("9.1", "Пары")]


def test_the_user_can_map_a_table_that_nothing_recognises():
    table = [["Опись"], ["Где", "Что", "Раз", "Два", "Прочее"], ["Кухня", "Нож", 2, 3, "x"]]
    unmapped = read(table)
    assert len(unmapped.errors) == 1
    assert [(c.letter, c.heading, c.sample) for c in unmapped.sheets[0].columns][:2] == [
        ("A", "Где", "Кухня"),
        ("B", "Что", "Нож"),
    ]
    mapping = {"A": "workplace", "B": "hazard", "C": "likelihood", "D": "severity", "E": ""}
    assert set(mapping.values()) - {""} <= dict(field_choices()).keys()
    mapped = clean(read(table, header_rows={"Лист1": 2}, columns={"Лист1": mapping}))
    assert rows(mapped, "workplace", "hazard", "score") == [("Кухня", "Нож", 6)]


def test_two_columns_cannot_be_mapped_to_one_rating():
    reading = read(
        [["Job", "Hazard", "L", "S"], ["A", "B", 2, 3]], columns={"Лист1": dict.fromkeys("CD", "severity")}
    )
    assert (places(reading.errors), reading.cards) == (["D1"], [])
