from datetime import timedelta

import pytest

from core import clock
from core.calc import progress
from core.errors import Refused
from core.models import Job
from core.services import jobs, users
from tests.helpers import run_last_job

calls = []


def handler(job):
    calls.append(job.pk)
    with jobs.output(job, 'Цех "1"/2\r\n.xlsx') as file:
        file.write(b"content")
        match job.params["how"]:
            case "refuse":
                raise Refused("No.", "file")
            case "crash":
                raise KeyError("internal")
            case "cancel":
                job.cancel_requested = True
                progress.report(0.5)
    return {"answer": 42}


def start(world, how="well"):
    return jobs.start(world.reader, handler, "A job", how=how)


def test_a_job_delivered_twice_runs_once(world):
    job = start(world)
    jobs.run(str(job.pk))
    job = run_last_job()
    assert (calls.count(job.pk), job.status, job.result) == (1, "done", {"answer": 42})
    assert job.file_name == "Цех  1 2.xlsx"


@pytest.mark.parametrize(
    ("how", "status", "error"),
    [
        ("refuse", "refused", {"field": "file", "message": "No."}),
        ("crash", "crashed", None),
        ("cancel", "cancelled", None),
    ],
)
def test_a_job_that_does_not_finish_says_how_and_leaves_no_file(world, how, status, error):
    start(world, how)
    job = run_last_job()
    assert (job.status, job.error, bool(job.file)) == (status, error, False)


def test_a_job_cancelled_in_the_queue_never_runs(world):
    jobs.cancel(job := start(world))
    assert run_last_job().status == "cancelled"
    assert job.pk not in calls


def test_the_sweep_ends_silent_jobs_resends_lost_ones_and_drops_old_ones(world):
    silent, alive, lost, old = (start(world) for _ in range(4))
    for job, values in (
        (silent, {"status": "running", "heartbeat_at": clock.now() - timedelta(minutes=6)}),
        (alive, {"status": "running", "heartbeat_at": clock.now()}),
        (lost, {"created_at": clock.now() - timedelta(minutes=2)}),
        (old, {"status": "done", "created_at": clock.now() - timedelta(days=31)}),
    ):
        Job.objects.filter(pk=job.pk).update(**values)
    jobs.sweep()
    assert dict(Job.objects.values_list("pk", "status")) == {
        silent.pk: "crashed",
        alive.pk: "running",
        lost.pk: "done",
    }


def test_old_reports_go_when_a_role_is_taken_away(world):
    start(world)
    url, client = f"/jobs/{run_last_job().pk}/download/", world.client(world.reader)
    assert client.get(url).getvalue() == b"content"
    users.revoke(world.admin, world.reader.grants.get())
    assert client.get(url).status_code == 404
