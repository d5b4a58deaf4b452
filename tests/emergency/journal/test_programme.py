from datetime import timedelta

from django.urls import reverse

from core import clock
from emergency.programme.models import Work
from hazards.services import measures
from tests.helpers import report, text_of


def test_a_work_is_a_measure_and_is_late_by_it_or_by_a_checkpoint(world):
    api, today, url = world.api(world.assessor), clock.today(), "/api/v1/programme-works/"
    new = {"unit": world.shop.pk, "name": "Pump", "failures": [{"failure": "Leak"}, {"failure": "Seizure"}]}
    programme = api.post("/api/v1/programmes/", new).json()
    new = {"programme": programme["id"], "stage": "operation", "title": "Check the seal", "due_on": today}
    assert api.post(url, new | {"failures": ["none"]}).status_code == 400
    assert api.post(url, new | {"checkpoints": [{"what": "No date"}]}).status_code == 400
    assert api.post(url, new | {"failures": [programme["failures"][0]["id"]]}).status_code == 201
    work = Work.objects.get()
    assert list(type(work.measure).objects.values_list("title", "unit")) == [
        ("Check the seal", world.shop.pk)
    ]

    def due():
        return [api.get(f"{one}?due=1").json()["count"] for one in (url, "/api/v1/programmes/")]

    assert due() == [0, 0]
    with clock.set_to(clock.now() + timedelta(days=2)):
        assert due() == [1, 1]
    assert api.patch(f"{url}{work.pk}/", {"version": 1, "title": "Twice"}).status_code == 400
    missed = [{"what": "Trial run", "on": str(today - timedelta(days=1))}]
    assert api.patch(f"{url}{work.pk}/", {"version": 1, "checkpoints": missed}).status_code == 200
    assert due() == [1, 1]
    measures.complete(world.assessor, work.measure, None, None, done_on=today)
    assert due() == [0, 0]

    existing = {"programme": programme["id"], "stage": "design", "measure": world.measure().pk}
    assert [api.post(url, existing).status_code for _time in range(2)] == [201, 400]
    book = text_of(report(world.client(world.reader), reverse("programme_workbook", args=[programme["id"]])))
    assert book.index("Fit a guard") < book.index("Check the seal")
    for words in ("Seizure\n—\n—\n—\nNo work addresses it", "Trial run", "Done"):
        assert words in book


def test_a_sub_unit_edits_its_work_without_seeing_or_losing_the_programmes_failures(world):
    api = world.api(world.chief)
    new = {"unit": world.plant.pk, "name": "Pump", "failures": [{"failure": "Leak"}, {"failure": "Seizure"}]}
    programme = api.post("/api/v1/programmes/", new).json()
    leak, seizure = (row["id"] for row in programme["failures"])
    new = {"programme": programme["id"], "stage": "design", "measure": world.measure().pk, "failures": [leak]}
    pk = api.post("/api/v1/programme-works/", new).json()["id"]

    client, url = world.client(world.assessor), reverse("programme_work_edit", args=[pk])
    assert "Seizure" in world.client(world.chief).get(url).text
    assert "Seizure" not in client.get(url).text
    page = client.post(url, {"seen_version": 1, "stage": "repair"}, follow=True).text
    assert f'href="{reverse("programme", args=[programme["id"]])}"' not in page
    assert list(Work.objects.values_list("stage", "failures")) == [("repair", [leak])]
    change = {"version": 2, "failures": [seizure]}
    assert world.api(world.assessor).patch(f"/api/v1/programme-works/{pk}/", change).status_code == 400


def test_the_form_of_a_work_leads_to_a_new_programme_while_there_is_none(world):
    page = world.client(world.assessor).get(reverse("programme_work_add")).text
    assert "you have none yet" in page and f'href="{reverse("programme_add")}"' in page
