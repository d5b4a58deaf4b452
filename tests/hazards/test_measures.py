from datetime import timedelta
from decimal import Decimal

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from core import clock
from core.errors import Refused
from core.services import records
from hazards.models import Measure
from hazards.register_filter import RegisterFilter
from hazards.services import measures
from tests.helpers import cells, report
from tests.world import hazard_of, row

HIGH = row("Noise", 9, 9, residual={"likelihood": 1})


def matches(world, **query):
    return RegisterFilter(query, user=world.reader).rows.exists()


def cancel(world, measure):
    return measures.update(world.assessor, measure, {"status": "cancelled"}, None)


def test_an_unacceptable_risk_is_called_out_until_a_measure_is_under_way(world):
    card = world.card(HIGH, row("Dust"), approved=True)
    assert [e.hazard for e in RegisterFilter({"uncovered": "1"}, user=world.reader).rows] == ["Noise"]
    measure = world.measure(hazard_of(card))
    assert not matches(world, uncovered="1")
    cancel(world, measure)
    assert matches(world, uncovered="1")


def test_a_risk_still_unacceptable_after_its_measure_and_a_new_rating_is_called_out_again(world):
    card = world.card(HIGH, approved=True)
    world.measure(hazard_of(card), done=True)
    assert not matches(world, uncovered="1")
    world.approve(world.save(card, row("Noise", 8, 9)))
    assert matches(world, uncovered="1")


def test_completing_a_measure_does_not_change_the_rating(world):
    world.measure(hazard_of(world.card(HIGH, approved=True)), done=True)
    assert matches(world, level="high")


def test_cancelling_a_measure_takes_the_forecast_away_until_it_is_confirmed_or_changed(world):
    card = world.card(HIGH, approved=True)
    first = world.measure(hazard_of(card))
    assert matches(world, after="1", level="low")
    cancel(world, first)
    assert matches(world, after="1", level="high")
    world.save(card, HIGH | {"controls": "Plugs"})
    assert matches(world, after="1", level="high"), "a new draft must not bring it back"
    with pytest.raises(Refused, match="Plan a measure"):
        measures.confirm_forecast(world.assessor, hazard_of(card))
    second = world.measure(hazard_of(card))
    measures.confirm_forecast(world.assessor, hazard_of(card))
    assert matches(world, after="1", level="low")
    measures.update(world.assessor, second, {"hazards": []}, None)
    world.save(card, HIGH | {"residual": {"likelihood": 2}})
    assert matches(world, after="1", level="medium")


def test_a_shared_measure_shows_each_unit_only_its_own_hazards(world):
    ours, theirs = world.card(), world.card(row("Their secret"), unit=world.store)
    measure = world.measure(hazard_of(ours), theirs.hazards.get(), unit=world.plant)
    client = world.client(world.admin)
    assert client.get(f"/api/v1/measures/{measure.pk}/").data["hazards"] == [hazard_of(ours).pk]
    for url in (measure.get_absolute_url(), f"/records/hazards.measure/{measure.pk}/history/"):
        assert "Fit a guard" in client.get(url).text
        assert "Their secret" not in client.get(url).text
    assert client.get(f"/measures/{measure.pk}/edit/").status_code == 403
    with pytest.raises(Refused, match="is outside"):
        world.measure(theirs.hazards.get(), unit=world.shop)


def test_the_form_takes_a_cost_as_people_type_it(world):
    hazard = hazard_of(world.card())
    typed = {
        "title": "Guard",
        "kind": "ppe",
        "unit": world.bay.pk,
        "due_on": "2030-01-01",
        "status": "planned",
    }
    world.client(world.assessor).post("/measures/new/", typed | {"cost": "1 200,50", "hazards": [hazard.pk]})
    assert (Measure.objects.get().cost, list(hazard.planned.all())) == (
        Decimal("1200.50"),
        [Measure.objects.get()],
    )


def test_a_measure_is_done_on_a_date_that_has_come_and_archived_only_when_closed(world):
    measure = world.measure()
    for done_on in (None, clock.today() + timedelta(days=1)):
        with pytest.raises(Refused) as caught:
            measures.update(world.assessor, measure, {"status": "done", "done_on": done_on}, None)
        assert caught.value.field == "done_on"
    with pytest.raises(Refused, match="Complete or cancel"):
        records.archive(world.assessor, measure)


def test_evidence_is_a_download_and_never_a_page(world):
    measure, client = world.measure(), world.client(world.assessor)
    sent = {"done_on": clock.today(), "seen_version": 1, "file": SimpleUploadedFile("акт.html", b"<script>")}
    client.post(f"/measures/{measure.pk}/complete/", sent)
    answer = client.get(f"/measures/{measure.pk}/evidence/{measure.evidence.get().pk}/")
    assert (answer["Content-Type"], answer.getvalue()) == ("application/octet-stream", b"<script>")
    assert answer["Content-Disposition"].startswith("attachment")


def test_evidence_that_is_too_big_leaves_the_measure_open(world, settings):
    settings.MAX_UPLOAD_BYTES = 3
    measure = world.measure()
    with pytest.raises(Refused, match="larger than"):
        measures.complete(world.assessor, measure, 1, SimpleUploadedFile("a", b"1234"), done_on=clock.today())
    assert Measure.objects.get().status == "planned"


def test_the_plan_has_ratings_before_and_after_and_each_cost_once(world):
    card = world.card(HIGH, row("Dust"))
    world.measure(*card.hazards.all(), cost=500)
    lines = [line for line in cells(report(world.client(world.reader), "/measures/report/")) if line[0] == 1]
    assert [(line[5], *line[9:14]) for line in lines] == [
        (500, "Noise", 324, "High", 36, "Low"),
        (None, "Dust", 48, "Low", None, None),
    ]
