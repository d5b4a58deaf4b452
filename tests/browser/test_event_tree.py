"""From a new event tree, built by clicks, to its report and its F/N curve."""

import io

import openpyxl
import pytest
from playwright.sync_api import expect

from core.models import Analysis
from tests.helpers import report
from tests.riskcalc.eventtrees.trees import either, stored

expect.set_options(timeout=20_000)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def click(page, place, part=".box"):
    page.locator(f'.tree-canvas[aria-busy=false] [data-place="{place}"] {part}').click()


def outcome(page, place, *values):
    click(page, place, "[data-act=outcome]")
    for value in values:
        page.keyboard.insert_text(value)
        page.keyboard.press("Enter")


def test_an_officer_draws_an_event_tree_and_gets_its_report_and_curve(page, world, sign_in):
    stored(world, either(E1=("Сирена", 0.1), E2=("Датчик", 0.2)), "Отказ оповещения", "fault_tree")
    sign_in(world.assessor, "/event-trees/new/")
    page.get_by_label("Название").fill("Пролив")
    page.get_by_label("Подразделение").select_option(str(world.bay.pk))
    press(page, "Создать")
    expect(page.get_by_label("Частота инициирующего события")).to_be_focused()
    page.keyboard.insert_text("0,02")

    click(page, "n", "[data-act=addBranching]")
    page.keyboard.insert_text("Воспламенение")
    for index, chance in enumerate(("0,25", "0,75")):
        page.locator("#branches").get_by_label("Вероятность").nth(index).fill(chance)
    outcome(page, "n-1", "Пролив собран", "0", "0")
    click(page, "n-0", "[data-act=addBarrier]")
    page.keyboard.insert_text("Пена")
    page.get_by_label("Вероятность отказа, от 0 до 1").fill("0,1")
    click(page, "n-0-0", "[data-act=addBarrier]")
    press(page, "Взять из дерева отказов")
    page.get_by_role("button", name="Отказ оповещения").click()
    expect(page.get_by_label("Название барьера")).to_have_value("Отказ оповещения")
    press(page, "Поставить этот барьер на все открытые ветви")
    press(page, "Удалить")
    page.keyboard.press("Control+z")
    outcome(page, "n-0-0-0", "Потушен", "0", "100")
    click(page, "n-0-0-1", "[data-act=outcome]")
    press(page, "Потушен")
    outcome(page, "n-0-1-0", "Пожар", "1", "1000")
    outcome(page, "n-0-1-1", "Катастрофа", "10", "1000")

    alarm_fails = 1 - 0.9 * 0.8
    fire, disaster = (0.02 * 0.25 * 0.1 * share for share in (1 - alarm_fails, alarm_fails))
    expect(page.locator("#verdict")).to_contain_text("«Катастрофа», имеет частоту 0,00014 в год")
    press(page, "Сохранить и открыть результаты")
    expect(page.locator(".verdict")).to_contain_text(f"{fire + 10 * disaster:.4g}".replace(".", ","))

    address = page.locator("form", has_text="Отчёт в Excel").get_attribute("action")
    book = openpyxl.load_workbook(io.BytesIO(report(world.client(world.assessor), address)))
    found = {row[0]: row[1] for row in book.worksheets[1].iter_rows(min_row=5, max_row=8, values_only=True)}
    assert found == pytest.approx(
        {"Пролив собран": 0.015, "Потушен": 0.0045, "Пожар": fire, "Катастрофа": disaster}
    )

    press(page, "Построить кривую F/N")
    expect(page.locator(".chart .scatterlayer .trace").first).to_be_attached()
    curve = Analysis.objects.get(kind="societal_risk").current.runs.get().result["fn"]
    assert curve == [[1, pytest.approx(fire + disaster)], [10, pytest.approx(disaster)]]
