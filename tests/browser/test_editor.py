import pytest
from playwright.sync_api import expect

from tests.world import fresh, row

PASTE = """(field, text) => {
  const clipboardData = new DataTransfer();
  clipboardData.setData("text/plain", text);
  field.dispatchEvent(new ClipboardEvent("paste", {clipboardData, bubbles: true, cancelable: true}));
}"""


@pytest.fixture
def card(world, sign_in):
    card = world.card(row("Первая"), row("Вторая"))
    sign_in(world.assessor, f"/cards/{card.pk}/edit/")
    return card


def saved(page, card, *fields):
    page.keyboard.press("Control+s")
    expect(page.get_by_text("Сохранено.", exact=True)).to_be_visible()
    return list(fresh(card).latest.entries.values_list(*fields))


def test_rows_are_typed_moved_deleted_and_brought_back_from_the_keyboard(page, card):
    page.get_by_label("Подробности").uncheck()
    page.get_by_label("Опасность, Строка 2").focus()
    page.keyboard.press("Enter")
    page.keyboard.type("Третья")
    for typed in ("8", "21", "", "", "2"):
        page.keyboard.press("Tab")
        page.keyboard.type(typed)
    for key in ("ArrowRight", "Alt+ArrowDown", "ArrowDown", "ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_label("Сейчас, ПВОФ, Строка 3")).to_have_attribute("placeholder", "9")
    for key in ("Alt+Shift+ArrowUp", "Control+Shift+Delete", "Control+z", "ArrowUp", "Control+Shift+Delete"):
        page.keyboard.press(key)
    assert saved(page, card, "hazard", "score") == [("Третья", 9 * 6 * 2 * 2), ("Вторая", 48)]


def test_cells_from_excel_paste_into_the_visible_columns(page, card):
    for group in ("Подробности", "Исходные данные"):
        page.get_by_label(group).uncheck()
    field = page.get_by_label("Опасность, Строка 2")
    field.focus()
    field.evaluate(PASTE, '"Две\nстроки ""А"""\t1\t1\t2\t3\t6\tЭкран\r\n"Б" в кавычках\t2\t2\t2\t2\t16\t\r\n')
    expected = [("Первая", 48, ""), ('Две\nстроки "А"', 6, "Экран"), ('"Б" в кавычках', 16, "")]
    assert saved(page, card, "hazard", "score", "measures") == expected


def test_a_refused_save_marks_the_cell_and_keeps_what_was_typed(page, card):
    page.get_by_label("Существующие меры, Строка 2").fill("Каска")
    page.get_by_label("Сейчас, ВВ, Строка 2").fill("12")
    page.keyboard.press("Control+s")
    expect(page.get_by_role("alert")).to_contain_text("Строка 2, Сейчас, ВВ: Значения 12 нет на шкале")
    page.get_by_label("Сейчас, ВВ, Строка 2").fill("2")
    assert saved(page, card, "controls", "score") == [("", 48), ("Каска", 32)]


def test_a_colleagues_change_is_replaced_only_on_purpose(world, page, card):
    page.get_by_label("Существующие меры, Строка 1").fill("Моё")
    world.save(card, row("Первая", controls="Чужое"), user=world.approver)
    page.keyboard.press("Control+s")
    expect(page.locator("#conflict")).to_contain_text("approver")
    assert fresh(card).latest.entries.get().controls == "Чужое"
    page.get_by_role("button", name="Заменить моим вариантом").click()
    expect(page.get_by_role("row", name="Первая")).to_contain_text("Моё")


def test_a_rating_can_be_typed_as_words(page, card):
    page.get_by_label("Сейчас, СП, Строка 1").fill("смерт")
    page.keyboard.press("Tab")
    assert saved(page, card, "severity") == [(9,), (4,)]
