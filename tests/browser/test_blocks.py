"""The block diagram editor and the working, as a Russian-speaking engineer uses them."""

from playwright.sync_api import expect

from tests.browser.test_fault_tree import fill, node, press

RELIABILITY = "Вероятность безотказной работы"


def give(page, name, reliability):
    node(page, name).first.locator(".box").click()
    page.get_by_role("textbox", name=RELIABILITY, exact=True).fill(reliability)


def reads(page, reliability):
    expect(page.locator("#verdict")).to_contain_text(f"равна {reliability},")


def test_an_engineer_builds_a_bridge_and_reads_its_working(page, world, sign_in):
    sign_in(world.assessor, "/block-diagrams/new/")
    page.get_by_label("Название").fill("Мостик")
    page.get_by_label("Подразделение").select_option(str(world.bay.pk))
    press(page, "Создать")
    expect(page.locator("#verdict")).to_contain_text("исправить: 1.")
    press(page, "+ Мостик или сеть")
    expect(page.locator("#verdict")).to_contain_text("исправить: 5.")
    for name, reliability in zip("12345", ("0,9", "0,8", "7·10^-1", "0,6", "0,5"), strict=True):
        give(page, name, reliability)
    fill(page, {"Название": "<b>Насос</b>"})
    reads(page, "0,766")
    expect(node(page, "5")).to_contain_text("<b>Насос</b>")

    # A link straight across, made by clicking its nodes, and then shared with element 1: 1 − 0.1·(1 − 0.568).
    for joint in ("вход", "выход"):
        page.locator(f'.joint[data-node="{joint}"]').click()
    press(page, "Заменить элементом, который уже есть в схеме")
    page.locator("#reuse").get_by_role("button", name="1", exact=True).click()
    reads(page, "0,9568")
    for _step in range(2):
        press(page, "Отменить")
    page.locator('.joint[data-node="a"]').click()
    page.get_by_text("Вставить таблицу связей").click()
    page.locator("#pasted").fill("s\tu\t1\ns\tv\t2\nu\tv\t3\nu\tt\t4\nv\tt\t6\t0,5")
    press(page, "Заменить связи")
    expect(page.get_by_label("Выходной узел")).to_have_value("t")
    reads(page, "0,766")

    press(page, "Сохранить и открыть результаты")
    expect(page.locator("#reliability")).to_have_text("P = 0,766")
    page.get_by_role("button", name="1; 2").click()
    expect(page.locator(".node.cut")).to_have_count(2)
    page.get_by_role("link", name="Разложение по особому элементу").click()
    working = page.locator("#working")
    expect(working).to_contain_text("Пусть элемент 3 работает.")
    expect(working).to_contain_text("= 0,7 · 0,784 + 0,3 · 0,724 = 0,766")
    page.get_by_role("link", name="Таблица состояний").click()
    expect(working.locator("tbody tr")).to_have_count(32)
