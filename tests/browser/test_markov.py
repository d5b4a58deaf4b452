"""A state graph is typed in, and its figures and equations are read."""

from playwright.sync_api import expect

from core.services import analyses


def paste(page, table, text):
    cell = page.locator(f"fieldset[name={table}] textarea").first
    cell.focus()
    cell.evaluate(
        """(cell, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            const options = { clipboardData, bubbles: true, cancelable: true };
            cell.dispatchEvent(new ClipboardEvent("paste", options));
        }""",
        text,
    )


def test_an_engineer_pastes_a_graph_and_reads_its_equations(page, world, sign_in):
    model = analyses.create(world.root, {"kind": "markov", "unit": world.bay, "title": "Насос"})
    sign_in(world.assessor, model.type.url("edit", model.pk))
    paste(page, "states", "Исправен\tРаботает\nРемонт\tОтказала")
    paste(page, "transitions", "Исправен\tРемонт\t1·10^-2\nРемонт\tИсправен\t0,5")
    expect(page.locator("#preview .verdict")).to_contain_text("коэффициент готовности равен 0,9804")
    page.get_by_role("button", name="Сохранить", exact=True).click()
    expect(page.get_by_text("Сохранено как версия 2")).to_be_visible()
    page.goto(page.url.removesuffix("edit/"))
    expect(page.locator(".state-graph .state")).to_have_count(2)
    expect(page.get_by_text("dP₁/dt = −0,5·P₁ + 0,01·P₀")).to_be_visible()
