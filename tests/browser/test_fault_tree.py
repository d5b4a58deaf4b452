"""The fault tree editor and the results page, as a Russian-speaking officer uses them."""

import math
from xml.etree import ElementTree

from playwright.sync_api import expect

from core.services import analyses
from reliability.calc.mef import reader
from tests.reliability.trees import OPEN_PSA, component, cooling, single, stored

expect.set_options(timeout=20_000)


def node(page, name):
    return page.locator(f'.node[data-name="{name}"]')


def select(page, name):
    page.get_by_role("button", name="Вписать").click()
    node(page, name).first.locator(".box").click()
    expect(page.get_by_label("Код", exact=True)).to_have_value(name)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(page, values):
    for label, value in values.items():
        page.get_by_label(label).locator("visible=true").fill(value)


def add(page, gate, handle, label, probability=None):
    select(page, gate)
    node(page, gate).get_by_text(handle).click()
    page.keyboard.insert_text(label)
    if probability:
        fill(page, {"Вероятность, от 0 до 1": probability})


def reads(page, probability):
    expect(page.locator("#verdict")).to_contain_text(f"равна {probability:.4g}.".replace(".", ",", 1))


def saved(page, tree):
    press(page, "Сохранить")
    expect(page.locator("#saved")).to_contain_text("Сохранено")
    tree.refresh_from_db()
    return tree.current.document


def test_an_officer_builds_a_tree_by_clicking_and_reads_its_probability(page, world, sign_in):
    sign_in(world.assessor, "/fault-trees/new/")
    page.get_by_label("Название").fill("Нет охлаждения")
    page.get_by_label("Подразделение").select_option(str(world.bay.pk))
    press(page, "Создать")
    expect(page.locator("#remarks")).to_contain_text("пока нет причин")
    page.get_by_label("Логика").select_option("and")
    add(page, "G1", "+ И/ИЛИ", "Отказ первой линии")
    add(page, "G1", "+ И/ИЛИ", "Отказ второй линии")
    add(page, "G2", "+ событие", "Пропало электропитание насосной станции <b>№ 1</b>", "1·10^-2")
    add(page, "G2", "+ событие", "Отказ насоса 1", "0,2")
    add(page, "G3", "+ событие", "Отказ насоса 2", "0,3")
    press(page, "+ Имеющееся")
    page.locator("#reuse").get_by_role("button", name="Пропало электропитание").click()
    # The power cut is one event in both lines: 0.01 + 0.99 × 0.2 × 0.3.
    reads(page, 0.0694)
    expect(node(page, "G2").locator(".caption")).to_have_text("0,208")

    press(page, "Сохранить и открыть результаты")
    expect(page.locator("#top-probability")).to_have_text("0,0694")
    expect(page.locator("#single-points")).to_contain_text("Пропало электропитание")
    page.locator(".cuts").get_by_role("button", name="Отказ насоса 1").click()
    expect(page.locator(".node.marked > title")).to_have_text(["Отказ насоса 1 (E2)", "Отказ насоса 2 (E3)"])
    page.get_by_role("radio", name="По Бирнбауму").check()
    expect(page.locator("[data-measure=birnbaum] .bartext").first).to_have_text("0,94")
    with page.expect_download() as download:
        press(page, "Скачать SVG")
    texts = [part.text or "" for part in ElementTree.parse(download.value.path()).findall(".//{*}text")]
    assert "0,0694" in texts and "Пропало электропитание насосной станции <b>№ 1</b>" in " ".join(texts)


def test_the_keyboard_moves_deletes_and_undoes_and_a_loop_is_refused(page, world, sign_in):
    tree = stored(world)
    sign_in(world.assessor, f"/fault-trees/{tree.pk}/edit/")
    reads(page, 0.154)
    page.locator(".tree-canvas").focus()
    for keys, probability in [
        ("ArrowDown m ArrowRight Enter", 0.1 * 0.2 * 0.3),
        ("ArrowLeft Delete", 0.1 * 0.2),
        ("Control+z Control+z", 0.154),
        ("Control+y", 0.1 * 0.2 * 0.3),
    ]:
        for key in keys.split():
            page.keyboard.press(key)
        reads(page, probability)
    select(page, "P")
    press(page, "Перенести")
    node(page, "P").locator(".box").click()
    expect(page.locator("#objection")).to_contain_text("внутрь него самого")
    page.get_by_label("Код", exact=True).fill("__proto__")
    assert saved(page, tree)["gates"]["__proto__"]["inputs"] == ["P1", "P2", "W"]


def test_laws_standby_modes_repair_and_groups_reach_the_engine(page, world, sign_in):
    component(world, "Насос", rate=0.01, repair_time=1 / 0.09)
    tree = stored(world, single(probability=0.5))
    sign_in(world.assessor, f"/fault-trees/{tree.pk}/edit/")
    select(page, "A")
    page.get_by_label("Чем задано событие").select_option("weibull")
    expect(page.locator(".invalid")).to_have_count(2)
    fill(page, {"Параметр формы": "2", "Параметр масштаба": "2 000"})
    reads(page, 1 - math.exp(-0.25))

    page.get_by_label("Чем задано событие").select_option("exponential")
    page.get_by_text("Количество, ремонт").click()
    fill(page, {"Интенсивность отказов λ": "1e-3"})
    page.get_by_label("Есть резерв").check()
    reads(page, 1 - 2 * math.exp(-1))
    page.get_by_label("Есть резерв").uncheck()
    page.get_by_label("Несколько режимов").check()
    for key, value in {"0.share": "0,25", "1.rate": "0", "1.share": "0,75"}.items():
        page.locator(f'[data-key="modes.{key}"]').fill(value)
    fill(page, {"Число таких элементов": "2"})
    reads(page, 1 - math.exp(-0.5))

    fill(page, {"Число таких элементов": ""})
    press(page, "Взять из библиотеки компонентов")
    press(page, "с восстановлением")
    reads(page, 0.1)
    page.get_by_text("Отказы по общей причине").click()
    page.get_by_label("Группа отказов по общей причине").select_option(label="Новая группа")
    fill(page, {"Доля отказов по общей причине": "0,1"})
    press(page, "+ Исходное событие")
    page.get_by_text("Отказы по общей причине").click()
    page.get_by_label("Группа отказов по общей причине").select_option(index=1)
    select(page, "T")
    page.get_by_label("Логика").select_option("at_least")
    reads(page, 0.01 + 0.99 * 0.09**2)
    assert saved(page, tree)["events"]["A"]["source"] == "Насос. Handbook"


def test_a_failed_save_keeps_the_work_and_open_psa_expressions_survive(page, world, sign_in):
    imported = reader.read(OPEN_PSA.encode())
    tree = stored(world, imported)
    sign_in(world.assessor, f"/fault-trees/{tree.pk}/edit/")
    select(page, "pump")
    expect(page.locator("#formula")).to_have_text("exponential(mul(lambda; 2); t)")
    fill(page, {"Что происходит": "Насос встал"})
    page.route("**/edit/", lambda route: route.abort(), times=1)
    press(page, "Сохранить")
    expect(page.locator("#save-fault")).to_contain_text("сервер не ответил")
    analyses.update(world.approver, tree, {"document": cooling()}, None)
    press(page, "Сохранить")
    expect(page.locator("#conflict")).to_contain_text("approver")
    page.locator("#conflict button").click()
    expect(page.locator("#saved")).to_contain_text("версия 3")
    imported["events"]["pump"]["label"] = "Насос встал"
    assert saved(page, tree) == imported


def test_a_very_deep_tree_opens_and_its_last_event_can_be_found(page, world, sign_in):
    depth = 3000
    gates = {f"G{n}": {"op": "or", "inputs": [f"E{n}", f"G{n + 1}"]} for n in range(depth)}
    gates[f"G{depth}"] = {"op": "and", "inputs": ["E0", "Shared"]}
    gates["Shared"] = {"op": "not", "inputs": ["E1"]}
    gates["G0"]["inputs"].append("Shared")
    events = {f"E{n}": {"probability": 1e-5} for n in range(depth)}
    tree = stored(world, {"top": "G0", "gates": gates, "events": events})
    sign_in(world.reader, tree.get_absolute_url())
    page.get_by_label("Найти в дереве").fill(f"G{depth}")
    page.keyboard.press("Enter")
    expect(node(page, f"G{depth}")).to_be_visible()
    assert page.locator(".node").count() < 100
    page.locator("[data-shape=transfer]").click()
    expect(node(page, "E1").last).to_be_visible()
    expect(node(page, "G0")).to_be_visible()
