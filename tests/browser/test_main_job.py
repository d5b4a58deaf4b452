"""From an empty installation to a report, on a real server with a real worker."""

import openpyxl
from playwright.sync_api import expect

from tests.helpers import cells
from tests.system.server import serve
from tests.world import PASSWORD


def printed_card(path):
    book = openpyxl.Workbook()
    sheet = book.active
    for line in (
        [None] * 5 + ["УТВЕРЖДАЮ"],
        ["Карта идентификации опасностей № 3"],
        ["Подразделение:", "Кузнечный цех"],
        ["Рабочее место:", "Кузнец"],
        [],
        ["№ п/п", "Наименование опасности", "Рейтинги", None, None, None, "Итого-\nвый рейтинг"],
        [None, None, "ПВОФ", "ЧР", "BB", "СП"],
        [1, 2, 3, 4, 5, 6, 7],
        [1, "Окалина", 5, 2, 4, 3, "=C9*D9*E9*F9"],
        [2, "Шум молота", 8, 3, 3, 1, "=C10*D10*E10*F10"],
        [],
        ["Председатель комиссии", "____________"],
    ):
        sheet.append(line)
    for area in ("A2:G2", "A6:A7", "B6:B7", "C6:F6", "G6:G7"):
        sheet.merge_cells(area)
    book.save(path)
    return path


def test_an_officer_sets_up_imports_corrects_looks_at_the_matrix_and_downloads(page, tmp_path):
    with serve(tmp_path) as server:
        page.goto(server.setup_link)
        page.get_by_label("Название организации").fill("Завод")
        page.get_by_label("Логин").fill("officer")
        for field in page.locator("[type=password]").all():
            field.fill(PASSWORD)
        page.get_by_role("button", name="Создать и войти").click()

        page.locator("main").get_by_role("link", name="Загрузка из Excel").click()
        page.get_by_label("Файл").set_input_files(printed_card(tmp_path / "карта.xlsx"))
        page.get_by_role("button", name="Проверить файл").click()
        expect(page.get_by_role("row", name="Кузнечный цех: Кузнец Окалина")).to_contain_text("120 Средний")
        page.get_by_role("button", name="Загрузить").click()
        page.get_by_role("link", name="Открыть результат").click(timeout=60_000)

        page.get_by_role("link", name="Изменить").click()
        page.get_by_label("Сейчас, СП, Строка 1").click()
        page.get_by_role("option", name="Возможен смертельный исход").click()
        expect(page.locator("td.result").first).to_contain_text("360Высокий")
        page.get_by_role("button", name="Сохранить").first.click()
        expect(page.get_by_role("row", name="Окалина")).to_contain_text("360 Высокий")

        page.get_by_role("link", name="Матрица рисков").click()
        label = page.locator(".chart").first.locator(".heatmap-label", has_text="выс.")
        box = label.bounding_box()
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        page.wait_for_url("**/register/**")
        expect(page.locator("tbody tr")).to_have_count(1)

        page.get_by_role("link", name="Кузнец", exact=True).click()
        with page.expect_download() as download:
            page.get_by_role("button", name="Карта для печати (Excel)").click()
        lines = cells(download.value.path().read_bytes())
        assert download.value.suggested_filename.startswith("Карта опасностей — Кузнец")
        assert any("УТВЕРЖДАЮ" in str(cell) for line in lines for cell in line)
        assert any("Окалина" in line and 360 in line for line in lines)
