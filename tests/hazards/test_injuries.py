from datetime import date

import pytest

from core.errors import Refused
from core.models import Action
from core.services import records
from hazards.models import Injury
from hazards.services import injuries, workflow
from hazards.services.importing.injuries import import_injuries
from tests.helpers import csv, report, text_of
from tests.world import fresh, hazard_of, row

HEADER = "Дата;Рабочее место;Опасность;Тяжесть;Дней нетрудоспособности;Цвет"


def test_an_injury_flags_its_card_until_a_later_revision_is_approved(world):
    card, other = world.card(approved=True), world.card(approved=True)
    workflow.move(world.assessor, world.save(card, row(severity=5)), None, Action.SUBMIT)
    world.injury(hazard_of(card))
    assert (fresh(card).flag, fresh(other).flag) == ("injury", "")
    assert workflow.move(world.approver, card, None, Action.APPROVE).flag == "injury"
    assert world.approve(workflow.review(world.assessor, card, None, {}, [])).flag == ""


def test_an_injury_with_no_hazard_flags_the_workplace_and_is_pointed_out_at_review(world):
    card = world.card(approved=True)
    injuries.create(world.assessor, {"workplace": card.workplace, "on": date.today(), "severity": "light"})
    assert fresh(card).flag == "injury"
    assert "names no hazard" in world.client(world.assessor).get(f"/cards/{card.pk}/review/").text


def test_the_hazard_must_be_the_workplaces_own(world):
    with pytest.raises(Refused, match="not on a card of this workplace"):
        world.injury(hazard_of(world.card()), workplace=world.workplace("Elsewhere"))


def test_the_log_proposes_ratings(world):
    hazard = hazard_of(world.card())
    world.injury(hazard, days_lost=6)
    assert world.api(world.reader).get(f"/api/v1/hazards/{hazard.pk}/").data["supported"] == {
        "likelihood": 4,
        "severity": 4,
    }


def test_only_those_who_keep_the_log_see_names(world):
    injury = world.injury(hazard_of(world.card()), person="Private Name")

    def sightings(user):
        client, api = world.client(user), f"/api/v1/injuries/{injury.pk}/"
        urls = [
            injury.get_absolute_url(),
            f"/records/hazards.injury/{injury.pk}/history/",
            api,
            f"{api}history/",
        ]
        texts = [client.get(url).text for url in [*urls, "/api/v1/injuries/"]]
        return ["Private Name" in text for text in [*texts, text_of(report(client, "/injuries/report/"))]]

    assert all(sightings(world.assessor))
    assert not any(sightings(world.reader))
    assert world.api(world.reader).get("/api/v1/injuries/?q=private").data["count"] == 0


def test_rates_count_registered_accidents_of_the_period_over_the_subtree(world):
    hazard = hazard_of(world.card(workplace=world.workplace(headcount=150)))
    world.workplace("Fitter", world.shop, headcount=450)
    world.workplace("Lighting up", world.shop, headcount=99, kind="process")
    world.injury(hazard, on=date(2025, 1, 1), days_lost=10)
    world.injury(hazard, on=date(2025, 12, 31), days_lost=20)
    world.injury(hazard, on=date(2025, 6, 1), severity="fatal")
    world.injury(hazard, on=date(2025, 6, 1), severity="minor", registered=False)
    world.injury(hazard, on=date(2024, 12, 31), days_lost=99)
    records.archive(world.approver, world.injury(hazard, on=date(2025, 6, 1), days_lost=99))
    rates = injuries.unit_rates(world.reader, date(2025, 1, 1), date(2025, 12, 31))
    assert [(r.unit.name, r.frequency, r.severity, r.uncounted) for r in rates] == [
        ("Shop", 5, 15, 0),
        ("Bay", 20, 15, 0),
    ]


def test_there_is_no_frequency_rate_while_a_headcount_is_missing(world):
    world.workplace("Counted", headcount=10)
    world.injury(hazard_of(world.card()), on=date(2025, 6, 1))
    rates = injuries.unit_rates(world.reader, date(2025, 1, 1), date(2025, 12, 31))
    assert {(r.accidents, r.frequency) for r in rates} == {(1, None)}


def test_whether_an_injury_is_registered_follows_its_severity(world):
    hazard = hazard_of(world.card())
    assert [world.injury(hazard, severity=s).registered for s in ("minor", "light")] == [False, True]
    with pytest.raises(Refused, match="always a registered one"):
        world.injury(hazard, severity="fatal", registered=False)


def test_a_rating_below_the_record_is_pointed_out_and_can_be_raised_at_review(world):
    card, client = world.card(approved=True), world.client(world.assessor)
    world.injury(hazard_of(card), severity="severe")
    assert "lower than the injury log supports" in client.get(card.get_absolute_url()).text
    client.post(f"/cards/{card.pk}/review/", {"version": card.version, "raise": hazard_of(card).pk})
    assert fresh(card).latest.entries.values_list("likelihood", "severity").get() == (5, 5)
    assert "lower than the injury log supports" not in client.get(card.get_absolute_url()).text


def test_an_import_reports_every_fault_and_stores_nothing_unless_told_to_skip(world):
    world.card(row("Шум"), workplace=world.workplace("Токарь"))
    file = csv(
        HEADER,
        "03.04.2025;токарь;шум;лёгкий;7;",
        "вчера;Токарь;Шум;лёгкий;;",
        "03.04.2025;Нет;;плохо;;",
        "03.04.2025;Токарь;Пыль;тяжёлый;-1;",
    )
    result = import_injuries(world.assessor, world.shop, file, "log.csv")
    assert sorted((e.row, e.column) for e in result.errors) == [
        (3, "A"),
        (4, "B"),
        (4, "D"),
        (5, "C"),
        (5, "E"),
    ]
    assert ([w.column for w in result.warnings], Injury.objects.count()) == (["F"], 0)
    assert import_injuries(world.assessor, world.shop, file, "log.csv", skip_bad=True).added == 1
    assert Injury.objects.values_list("on", "hazard__name", "days_lost", "registered").get() == (
        date(2025, 4, 3),
        "Шум",
        7,
        True,
    )


def test_two_people_hurt_alike_are_two_rows_and_a_second_import_adds_none(world):
    world.workplace("Токарь")
    file = csv(HEADER, *["03.04.2025;Токарь;;микротравма;;"] * 2)
    assert [import_injuries(world.assessor, world.shop, file, "log.csv").added for _ in range(2)] == [2, 0]


@pytest.mark.parametrize("language", ["ru", "en"])
def test_an_exported_log_imports_back_whole(world, language):
    hazard = hazard_of(world.card(row(code="1.10"), workplace=world.workplace("Turner")))
    for severity in Injury.Severity.values:
        world.injury(
            hazard,
            severity=severity,
            days_lost=3,
            act="7/2025",
            person="A. B.",
            description="=1+1",
        )
    client = world.client(world.assessor)
    client.cookies["django_language"] = language
    world.card(workplace=world.workplace("Turner", world.unit("Bay", world.unit("Shop", world.rival))))
    result = import_injuries(world.outsider, world.rival, report(client, "/injuries/report/"), "log.xlsx")
    ours, theirs = (
        [i.snapshot() for i in Injury.objects.within(u).order_by("severity")]
        for u in (world.plant, world.rival)
    )
    assert (result.errors, theirs) == ([], ours)
    assert [w.sheet for w in result.warnings] in (["Injury rates"], ["Показатели травматизма"])
