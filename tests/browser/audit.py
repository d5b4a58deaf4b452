"""What can be said of a page without looking at it."""

from axe_playwright_python.sync_playwright import Axe

PHONE = {"width": 390, "height": 800}
_CHARTS_DRAWN = "[...document.querySelectorAll('.chart')].every(one => one.querySelector('svg'))"


def faults(page, url, with_axe=True):
    """Console errors, serious faults of accessibility, and a page wider than a phone."""
    found, size = [], page.viewport_size

    def listen(said):
        if said.type == "error":
            found.append(said.text)

    page.on("console", listen)
    assert page.goto(url).status == 200, url
    page.wait_for_function(f"() => {_CHARTS_DRAWN}")
    if with_axe:
        for fault in Axe().run(page).response["violations"]:
            if fault["impact"] in ("serious", "critical"):
                found.append(f"{fault['id']}: {fault['nodes'][0]['html'][:200]}")
    page.set_viewport_size(PHONE)
    if not _comes_true(page, f"document.documentElement.scrollWidth <= {PHONE['width']}"):
        found.append("wider than a phone")
    page.set_viewport_size(size)
    page.remove_listener("console", listen)
    return [f"{url}: {fault}" for fault in found]


def _comes_true(page, condition):
    """Charts follow the window's size after a pause."""
    for _ in range(30):
        if page.evaluate(condition):
            return True
        page.wait_for_timeout(100)
    return False
