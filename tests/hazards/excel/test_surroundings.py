import pytest

from tests.hazards.excel.support import clean, places, read, rows

TABLE = [["№", "Опасность", "Вероятность", "Последствия", "Риск"], [1, "Шум", 2, 3, 6]]
CARD = [["Профессия: Маляр"], *TABLE]


@pytest.mark.parametrize(
    "head",
    [
        [["1. Подразделение:", "Склад"], ["2. Рабочее место:", "Маляр"]],
        [["Department / Location:", "Склад"], ["Job / task:", "Маляр"]],
        [["Склад"], ["(подразделение)"], ["Маляр"], ["(наименование профессии (должности))"]],
        [["Место работы:", "Склад"], ["Рабочее место №", 14], ["Профессия:", "Маляр"]],
        [["Цех:", "Склад"], ["Профессия:", "Маляр"], ["Оценку провёл:", "Котов", "Должность:", "Инженер"]],
        [["Site:", "Склад"], ["Task:", "Маляр"], ["Assessed by:", "Smith"], ["Position:", "Engineer"]],
    ],
)
def test_the_head_block_names_the_workplace_and_not_the_assessor(head):
    assert rows(clean(read([*head, [], *TABLE])), "unit", "workplace") == [("Склад", "Маляр")]


def test_numbered_workplaces_with_one_job_title_stay_apart():
    reading = clean(read("Рабочее место;Профессия;Опасность;В;Т\n5;Маляр;Шум;2;3\n6;Маляр;Шум;2;4\n"))
    assert [(card.workplace, card.number) for card in reading.cards] == [("Маляр", "5"), ("Маляр", "6")]


@pytest.mark.parametrize(
    "foot",
    [
        [["Начальник цеха", None, None, "Котов И.И."]],
        [[None, "Специалист по охране труда", None, "А.А. Котова"]],
        [["Подписи членов комиссии:"], [None, "Мастер", "Котов Иван Ильич"]],
        [["С картой ознакомлены:"], ["№", "Ф.И.О.", "Должность", "Подпись"], [1, "Котов И.И.", "Маляр"], [2]],
        [[None, "Средний уровень риска", None, None, 6]],
        [[None, None, None, "Продолжение таблицы 1"]],
    ],
)
def test_signatures_and_summaries_are_passed_over(foot):
    assert rows(clean(read([*CARD, *foot])), "hazard") == [("Шум",)]


def test_an_unrated_hazard_with_a_responsible_person_is_no_signature():
    reading = read("Профессия;Опасность;В;Т;Ответственный\nМаляр;Шум;2;3;\nМастер;Пыль;;;Котов И.И.\n")
    assert places(reading.errors) == ["C3", "D3"]


@pytest.mark.parametrize("title", ["План мероприятий", "Шкала оценки"])
def test_another_table_underneath_is_reported_and_sways_no_column(title):
    reading = read([*CARD, [], [title], *([n, "Шум", "Кожух", "Май", "Мастер"] for n in range(1, 4))])
    assert (rows(reading, "score"), reading.errors, places(reading.warnings)) == ([(6,)], [], ["5"])


def test_a_key_beside_the_table_is_not_the_rating_after_measures():
    reading = read("Job;Hazard;L;S;;L;S\nA;Ice;2;3;;1;1\n;;;;;2;2\n")
    assert (rows(reading, "score", "residual_score"), reading.errors) == ([(6, None)], [])
    assert [column.column for column in reading.unrecognised_columns] == ["F", "G"]


def test_ratings_beyond_an_empty_column_are_queried():
    reading = read("Job;Hazard;L;S;;L;S\nA;Ice;2;3;;1;1\n")
    assert (rows(reading, "residual_score"), places(reading.warnings)) == ([(1,)], ["F1"])


def test_the_headings_of_groups_share_one_warning():
    reading = read(
        [*CARD, ["Химические опасности"], [2, "Пары", 1, 1], ["Прочие опасности"], [3, "Жар", 1, 1]]
    )
    assert (len(rows(reading, "hazard")), places(reading.warnings)) == (3, ["4"])


def test_a_blank_hazard_beside_another_source_is_the_one_above():
    reading = read("Job;Hazard;Equipment;L;S\nA;Noise;Saw;2;3\n;;Drill;1;3\n")
    assert (rows(reading, "hazard"), places(reading.warnings)) == ([("Noise",)] * 2, ["B3"])


def test_an_unrated_hazard_under_the_signatures_is_not_taken_for_a_signer():
    reading = read([*CARD, ["Составил ____"], [2, "Пыль", None, None, None, "Котов И.И."]])
    assert places(reading.warnings) == ["5"]
