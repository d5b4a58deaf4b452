import pytest

from tests.hazards.excel.support import clean, places, read, rows

PLACE = ["Цех", "Профессия", "Опасность"]
ROW = ["А", "Маляр", "Шум"]


@pytest.mark.parametrize(
    "headings",
    [
        "П.В.О.Ф.|Ч.Р.|В.В.|С.П.|РР",
        "Длительность (ПВОФ)|Кол-во (ЧР)|Возможность травмы (ВВ)|Возможный исход (СП)|ПВОФ×ЧР×ВВ×СП",
        "Экспозиция (ПВОФ)|Оценка численности работников, балл|Вероятн.|Степ. поврежд.|R = ПВОФ*ЧР*ВВ*СП",
    ],
)
def test_the_four_factors_are_known_by_their_symbols_anywhere(headings):
    assert rows(clean(read([PLACE + headings.split("|"), [*ROW, 3, 2, 4, 5, 120]])), "score") == [(120,)]


@pytest.mark.parametrize(
    "header",
    [
        "1. Цех|2. Профессия|3. Опасность|4. Вероятность|5. Тяжесть|6. Риск",
        "Ц е х|Профес\nсия|Наимено\nвание опас\nности|Вероят\nность события|Тяжесть|В×Т",
        "Unit / department|Job / position|Hazard identified|How likely?|Injury severity|Overall risk",
        "Цех / Shop|Job|Опасность / Hazard|Вероятность / Likelihood|Тяжесть / Severity|Риск / Risk",
        "Производство|Специальность|Источник опасности|P|S|Р",
        "Подразде-|Рабочее|Наименование|Вероят-|Тяжесть|Уровень//ление|место|опасности|ность|травмы|риска",
        "Цех|Профессия|Опасность|Вероятность|Тяжесть|Риск//А|Б|В|1|2|3",
    ],
)
def test_a_header_is_read_however_it_was_typed(header):
    reading = clean(read([*(line.split("|") for line in header.split("//")), [*ROW, 2, 3, 6]]))
    assert rows(reading, "unit", "workplace", "hazard", "score", "residual_score") == [(*ROW, 6, None)]


def test_a_heading_that_only_mentions_a_rating_gives_way_to_the_rating():
    reading = read([[*PLACE, "Обоснование вероятности", "Вероятность", "Тяжесть"], [*ROW, 1, 2, 3]])
    assert (rows(reading, "score"), [c.column for c in reading.unrecognised_columns]) == ([(6,)], ["D"])


@pytest.mark.parametrize(
    ("heading", "method"),
    [("Воздействие", "fine_kinney"), ("Частота воздействия", "fine_kinney"), ("Exposure, hours", "matrix")],
)
def test_exposure_is_a_factor_unless_it_is_in_hours(heading, method):
    reading = read([[*PLACE, "Вероятность", heading, "Последствия"], [*ROW, 3, 2, 3]])
    assert rows(reading, "method") == [(method,)]


def test_unread_numbers_among_the_ratings_are_queried():
    assert places(read([[*PLACE, "В", "Кэ", "Т"], [*ROW, 3, 2, 3]]).warnings) == ["E1"]


def test_a_column_of_minutes_is_named_as_the_cause():
    reading = read([[*PLACE, "Время воздействия, мин", "ЧР", "ВВ", "СП"], [*ROW, 5, 2, 4, 5]])
    assert (reading.cards, places(reading.errors)) == ([], ["1", "D1"])


@pytest.mark.parametrize(("hours", "points"), [("30 мин", 1), ("2 ч 30 мин", 3)])
def test_a_cell_may_spell_out_its_minutes(hours, points):
    reading = clean(read([[*PLACE, "Часы", "ЧР", "ВВ", "СП"], [*ROW, hours, 1, 1, 1]]))
    assert rows(reading, "score") == [(points,)]


@pytest.mark.parametrize(("cell", "score"), [("В3", 3), ("3 средняя", 3), ("Rare", 1), ("Almost certain", 5)])
def test_a_rating_may_carry_its_symbol_or_a_usual_name(cell, score):
    assert rows(clean(read([[*PLACE, "В", "Т"], [*ROW, cell, 1]])), "score") == [(score,)]


def test_a_risk_in_per_cent_is_not_checked_as_a_score():
    assert rows(clean(read([[*PLACE, "Q", "p", "Риск, %"], [*ROW, 7, 9, 77.8]])), "score") == [(63,)]
