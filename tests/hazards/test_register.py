from datetime import timedelta

import pytest

from core import clock
from core.services import records
from hazards.register_filter import RegisterFilter
from hazards.services import overview
from tests.helpers import report, text_of
from tests.world import row


def names(user, **query):
    return [entry.hazard for entry in RegisterFilter(query, user=user).rows]


def listed(client, url):
    return [entry.hazard for entry in client.get(url).context["rows"]]


def cell(hazard, likelihood, severity, /, **residual):
    return {
        "hazard": hazard,
        "ratings": {"likelihood": likelihood, "severity": severity},
        "residual": residual,
    }


@pytest.mark.parametrize("words", ["разлет", "РАЗЛЁТ СТРУЖ", "стружки токарь", "100%"])
def test_search_ignores_case_and_yo(world, words):
    world.card(
        row("Разлёт стружки", controls="100% очки"), row("Шум 100"), workplace=world.workplace("Токарь")
    )
    assert names(world.reader, q=words) == ["Разлёт стружки"]


def test_the_register_filters_and_sorts_across_methods(world):
    rated = world.card(row("Noise", 5, 9), row("Dust", 1, 1))
    world.card(cell("Ice", 5, 5), method="matrix", unit=world.store)
    chief = world.chief
    assert names(chief) == ["Ice", "Noise", "Dust"]
    assert names(chief, sort="-hazard") == ["Noise", "Ice", "Dust"]
    assert names(chief, unit=world.shop.pk) == names(chief, workplace=rated.workplace_id) == ["Noise", "Dust"]
    assert names(chief, method=rated.latest.method_version.method_id, level="negligible") == ["Dust"]
    assert names(chief, hazard="OIS") == ["Noise"]
    assert names(chief, fatal="1") == ["Ice", "Noise"]
    assert names(chief, fatal="0") == names(chief)


def test_a_filter_that_is_not_understood_shows_nothing_and_says_why(world):
    world.card()
    for url in ("/register/", "/matrix/"):
        page = world.client(world.reader).get(f"{url}?on=yesterday")
        assert "Enter a valid date" in page.text
        assert "Noise" not in page.text


def test_the_register_stands_as_it_did_on_a_past_date(world):
    def ago(days):
        return clock.set_to(clock.now() - timedelta(days=days))

    with ago(30):
        card = world.card(row("A"), approved=True)
    with ago(20):
        world.approve(world.save(card, row("A"), row("B")))
    with ago(10):
        records.archive(world.approver, card)
    with ago(5):
        records.restore(world.approver, card)
    world.save(card, row("A"), row("B"), row("C"))
    stood = {
        days: "".join(names(world.reader, on=clock.today() - timedelta(days=days)))
        for days in (31, 30, 21, 20, 10, 6, 5)
    }
    assert stood == {31: "", 30: "A", 21: "A", 20: "AB", 10: "", 6: "", 5: "AB"}
    assert (names(world.reader), names(world.reader, state="approved")) == (["A", "B", "C"], ["A", "B"])
    assert "Approved revisions in force" in world.client(world.reader).get("/register/?state=approved").text


def test_each_cell_of_the_matrix_links_to_its_hazards_now_and_after(world):
    world.card(cell("A", 4, 5, likelihood=2), cell("B", 4, 5), cell("C", 2, 5), method="matrix")
    world.card(row("Another method", 4, 5))
    client = world.client(world.reader)
    figures = client.get("/matrix/").context

    def clicked(side, likelihood, severity):
        return sorted(listed(client, figures[side]["data"][0]["customdata"][likelihood - 1][severity - 1]))

    assert (clicked("now", 4, 5), clicked("now", 2, 5)) == (["A", "B"], ["C"])
    assert (clicked("after", 4, 5), clicked("after", 2, 5)) == (["B"], ["A", "C"])
    assert "<b>2</b>" in figures["now"]["data"][0]["text"][3][4]


def test_the_four_factor_matrix_is_likelihood_by_severity_in_the_colour_of_the_worst(world):
    long = {"duration": 9, "headcount": 9, "likelihood": 3, "severity": 4}
    world.card(row("Brief"), row("Long", ratings=long))
    (matrix,) = overview.matrices(RegisterFilter({}, user=world.reader).selection())
    assert matrix.now == {(3, 4): (2, 5)}


def test_one_critical_risk_outranks_any_number_of_lesser_ones(world):
    world.card(cell("Ice", 4, 4), cell("ICE", 3, 5), cell("Dust", 4, 4), method="matrix")
    world.card(cell("Fire", 5, 5), method="matrix", unit=world.store)
    ranking = world.api(world.chief).get("/api/v1/register/ranking/").data
    assert [unit["name"] for unit in ranking["units"]] == ["Store", "Shop › Bay"]
    assert [(h["name"], h["levels"]["high"]) for h in ranking["hazards"]] == [
        ("Fire", 0),
        ("Ice", 2),
        ("Dust", 1),
    ]


def test_reports_hold_the_filtered_rows_in_the_users_language(world):
    world.card(row("Noise", 9, 9), row("Dust", 1, 1))
    client = world.client(world.reader)
    client.cookies["django_language"] = "ru"
    text = text_of(report(client, "/register/report/?level=high"))
    assert "Noise" in text
    assert "Уровень: Высокий" in text
    assert "Dust" not in text
    assert "Высокий" in text_of(report(client, "/matrix/report/"))


def test_the_filter_of_fatal_outcomes_says_what_it_leaves_out(world):
    client = world.client(world.reader)
    assert ["15 and 40" in client.get(f"/register/{query}").text for query in ("?fatal=1", "")] == [
        True,
        False,
    ]
