"""Stored analyses, tried on fault trees: editions, runs, jobs and the API."""

from datetime import timedelta

import pytest
from django.conf import settings
from django.core.exceptions import PermissionDenied

from core import clock
from core.calc import registry
from core.errors import Conflict, Refused
from core.models import Analysis, Job, Run
from core.services import analyses, jobs, records
from tests.helpers import run_last_job
from tests.reliability.trees import cooling, posted, stored, wide


def save(world, tree, document, version=None):
    return analyses.update(world.assessor, tree, {"document": document}, version)


def test_a_small_document_is_calculated_as_it_is_saved(world):
    run = stored(world).current.runs.get()
    assert run.result["probability"] == pytest.approx(0.154)
    assert run.program_version == settings.VERSION


def test_each_change_makes_an_edition_and_the_old_one_keeps_its_result(world):
    tree = save(world, stored(world), cooling(0.5))
    found = {edition.number: edition.runs.get().result["probability"] for edition in tree.editions.all()}
    assert found == pytest.approx({1: 0.154, 2: 0.53})


def test_saving_the_same_figures_spelt_another_way_makes_no_edition(world):
    tree = save(world, stored(world), cooling("1·10^-1"))
    assert (tree.edition, tree.version) == (1, 1)


def test_a_save_over_someone_elses_change_is_refused(world):
    tree = stored(world)
    save(world, tree, cooling(0.5), 1)
    with pytest.raises(Conflict):
        save(world, tree, cooling(0.7), 1)
    answer = world.client(world.assessor).post(f"/fault-trees/{tree.pk}/edit/", posted(cooling(0.7), 1))
    assert (answer.status_code, answer.json()["version"]) == (409, 2)
    assert tree.editions.count() == 2


def test_going_back_adds_an_edition_and_loses_none(world):
    tree = save(world, stored(world), cooling(0.5))
    world.client(world.assessor).post(f"/fault-trees/{tree.pk}/versions/1/restore/", {"version": 2})
    tree.refresh_from_db()
    assert [(one.number, one.restored_from) for one in tree.editions.all()] == [(3, 1), (2, None), (1, None)]
    assert tree.current.document["events"]["W"]["probability"] == 0.1


def test_going_back_from_a_stale_page_changes_nothing(world):
    tree = save(world, stored(world), cooling(0.5))
    world.client(world.assessor).post(f"/fault-trees/{tree.pk}/versions/1/restore/", {"version": 1})
    assert tree.editions.count() == 2


def test_an_unfinished_edition_never_shows_the_result_of_the_one_before(world):
    tree = save(world, stored(world), cooling(""))
    client = world.client(world.reader)
    for url in ("/fault-trees/", tree.get_absolute_url()):
        text = client.get(url).text
        assert "0.154" not in text and "nfinished" in text
    answer = world.api(world.reader).get(f"/api/v1/analyses/{tree.pk}/").json()
    assert (answer["finished"], answer["summary"]) == (False, None)
    assert [gap["field"] for gap in answer["gaps"]] == ["events.W.probability"]


def test_an_old_run_says_that_it_is_of_an_earlier_version(world):
    tree = stored(world)
    run = tree.current.runs.get()
    save(world, tree, cooling(0.5))
    text = world.client(world.reader).get(run.get_absolute_url()).text
    assert "0.154" in text and "This is the earlier version 1" in text


def test_a_run_is_not_found_through_another_analysis(world):
    mine, theirs = stored(world), stored(world, unit=world.store).current.runs.get()
    assert world.client(world.reader).get(f"/fault-trees/{mine.pk}/runs/{theirs.pk}/").status_code == 404
    assert world.api(world.reader).get(f"/api/v1/analyses/{mine.pk}/runs/{theirs.pk}/").status_code == 404


def test_a_large_document_runs_in_the_worker_and_its_run_outlives_the_job(world):
    tree = stored(world, wide(1300, 0.001))
    assert not Run.objects.exists()
    url = f"/api/v1/analyses/{tree.pk}/editions/1/calculate/"
    first, second = (world.api(world.assessor).post(url) for _press in range(2))
    assert (first.status_code, first.json()["id"]) == (202, second.json()["id"])
    save(world, tree, cooling())
    job = run_last_job()
    with clock.set_to(clock.now() + timedelta(days=31)):
        jobs.sweep()
    assert not Job.objects.exists()
    run = Run.objects.get(pk=job.result["run"])
    assert (run.edition.number, run.edition.is_current) == (1, False)
    assert run.result["probability"] == pytest.approx(1 - 0.999**1300)


def test_a_stopped_calculation_leaves_no_run(world):
    tree, client = stored(world, wide()), world.client(world.assessor)
    assert "<progress" in client.post(f"/fault-trees/{tree.pk}/versions/1/calculate/", follow=True).text
    text = client.post(f"/fault-trees/{tree.pk}/versions/1/stop/", follow=True).text
    assert "The calculation was stopped." in text
    assert run_last_job().status == "cancelled" and not Run.objects.exists()


def test_a_job_is_refused_if_the_analysis_has_left_its_owners_reach(world):
    tree = stored(world, wide())
    analyses.calculate(world.assessor, tree.current)
    analyses.update(world.chief, tree, {"unit": world.store}, None)
    assert run_last_job().status == "refused" and not Run.objects.exists()


def test_an_analysis_moves_only_where_the_user_assesses_and_never_to_another_organisation(world):
    tree = stored(world)
    with pytest.raises(PermissionDenied):
        analyses.update(world.assessor, tree, {"unit": world.store}, None)
    with pytest.raises(Refused, match="cannot leave"):
        analyses.update(world.root, tree, {"unit": world.rival}, None)


def test_an_archived_analysis_is_neither_changed_nor_run(world):
    tree = records.archive(world.assessor, stored(world))
    with pytest.raises(Refused, match="archive"):
        save(world, tree, cooling(0.5))
    with pytest.raises(Refused, match="archive"):
        analyses.calculate(world.assessor, tree.current)


def test_an_analysis_goes_to_the_archive_and_returns_with_its_unit(world):
    stored(world)
    records.archive(world.chief, world.bay)
    assert not Analysis.objects.live().exists()
    records.restore(world.chief, world.bay)
    assert Analysis.objects.live().exists()


def test_history_shows_the_figure_that_changed(world):
    tree = save(world, stored(world), cooling(0.5))
    text = world.client(world.reader).get(f"/records/core.analysis/{tree.pk}/history/").text
    assert (
        "of the event: 0.1" in text and "of the event: 0.5" in text and "P1" not in text.partition("<main")[2]
    )


def test_a_copy_starts_from_the_current_document(world):
    tree = save(world, stored(world), cooling(0.5))
    world.client(world.assessor).post(f"/fault-trees/{tree.pk}/copy/", {"title": "If", "unit": world.bay.pk})
    assert Analysis.objects.get(title="If").current.document == tree.current.document


@pytest.mark.parametrize(
    "document",
    ["[]", "7", "{", '{"kind": "matrix"}', '{"top": "T", "time": NaN}', "[" * 100_000],
    ids=range(6),
)
def test_what_is_no_document_of_the_kind_is_refused(world, document):
    tree = stored(world)
    answer = world.client(world.assessor).post(
        f"/fault-trees/{tree.pk}/edit/", {"document": document, "version": 1}
    )
    assert answer.status_code == 400 and answer.json()["error"]["message"]


@pytest.mark.parametrize("title", ["a\x00b", "\ud800"], ids=["nul", "surrogate"])
def test_text_that_a_database_cannot_hold_is_refused(world, title):
    with pytest.raises(Refused, match="cannot be stored"):
        stored(world, cooling(title=title))


def test_the_api_creates_changes_runs_and_restores(world):
    api = world.api(world.assessor)
    new = {"kind": "fault_tree", "unit": world.bay.pk, "title": "Cooling", "document": cooling()}
    made = api.post("/api/v1/analyses/", new).json()
    url = f"/api/v1/analyses/{made['id']}/"
    assert made["summary"]["probability"] == pytest.approx(0.154)
    assert api.patch(url, {"document": cooling(0.5)}).json()["error"]["field"] == "version"
    assert api.patch(url, made | {"document": cooling(0.5), "comment": "Worse"}).json()["edition"] == 2
    run = api.post(f"{url}editions/2/calculate/").json()
    assert run["result"]["probability"] == pytest.approx(0.53)
    assert registry.calculate(run["document"], settings.DOMAIN_APPS) == run["result"]
    assert api.post(f"{url}editions/1/restore/", {"version": 2}).json()["document"] == made["document"]
    assert [row["is_current"] for row in api.get(f"{url}runs/").json()["results"]] == [
        True,
        False,
        False,
        False,
    ]
    assert api.patch(url, {"kind": "matrix", "version": 3}).json()["error"]["field"] == "kind"
    assert api.get("/api/v1/analyses/?kind=fault-tree").status_code == 400
