"""The form editor, on life data, as a Russian-speaking engineer uses it."""

from playwright.sync_api import expect

from core.models import Analysis
from core.services import analyses
from reliability.models import Component

PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  field.dispatchEvent(new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def test_pasted_times_are_mended_fitted_and_saved_to_the_library(page, world, sign_in):
    world.assessor.language = "ru"
    world.assessor.save()
    analysis = analyses.create(world.root, {"kind": "life_data", "unit": world.bay, "title": "Редукторы"})
    sign_in(world.assessor, analysis.type.url("edit", analysis.pk))
    expect(page.get_by_label("Изделий в начале")).to_be_hidden()
    first = page.get_by_label("Наработка, ч, Строка 1")
    first.focus()
    first.evaluate(PASTE, "100\tотказ\n\t\nдвести\t\n0,3e3\tПриостановка\n")
    expect(page.locator("td.fault textarea")).to_have_value("двести")
    page.locator("#gaps button").click()
    expect(page.get_by_label("Наработка, ч, Строка 3")).to_be_focused()
    page.locator("td.fault textarea").fill("200")
    page.get_by_label("Закон распределения", exact=True).select_option("exponential")
    expect(page.locator("#preview .verdict")).to_contain_text("до отказа равна 300 ч")
    expect(page.locator("#preview .chart .main-svg").first).to_be_visible()

    analyses.update(world.root, Analysis.objects.get(), {"description": "Changed meanwhile"}, None)
    page.get_by_role("button", name="Сохранить и открыть результаты").click()
    page.locator("#conflict button").click()
    page.get_by_role("link", name="Сохранить в библиотеку компонентов").click()
    page.get_by_role("button", name="Сохранить", exact=True).click()
    expect(page.get_by_text("Оценка по наработкам: Редукторы, версия 2")).to_be_visible()
    assert round(Component.objects.get().mean_life, 3) == 300
