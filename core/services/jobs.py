"""Starting, running and ending jobs.

A handler is a function of the job. It returns a JSON result, may call `core.calc.progress.report`,
and writes a file for download inside `with output(job, name) as file`.
"""

import logging
import pkgutil
import re
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta
from functools import partial
from typing import IO, Any

from celery import current_app
from django.conf import settings
from django.core.exceptions import ObjectDoesNotExist, PermissionDenied
from django.core.files import File
from django.db import DatabaseError, connection, transaction
from django.utils import translation
from django.utils.translation import gettext as _

from core import clock
from core.calc import progress
from core.errors import Refused
from core.models import Job, Upload, User

log = logging.getLogger(__name__)

SILENCE = timedelta(minutes=5)
KEEP = timedelta(days=30)


class Cancelled(Exception):
    pass


def name_of(code: Any) -> str:
    return f"{code.__module__}:{code.__name__}"


def start(user: User, handler: Callable[[Job], Any], title: str, **params: Any) -> Job:
    job = Job.objects.create(
        user=user,
        handler=name_of(handler),
        title=title[:500],
        params=params,
        language=translation.get_language(),
    )
    # If the queue is down the row still waits, and `sweep` sends it again.
    transaction.on_commit(lambda: _send(str(job.pk)), robust=True)
    return job


def _send(job_id: str) -> None:
    from core.tasks import run_job

    run_job.delay(job_id)


def open_queue() -> None:
    """Create the queue, so that processes that start together do not race to do it."""
    with current_app.connection_for_write() as broker:
        broker.default_channel.queue_declare(current_app.conf.task_default_queue)


def cancel(job: Job) -> None:
    rows = Job.objects.filter(pk=job.pk)
    rows.filter(status=Job.Status.QUEUED).update(status=Job.Status.CANCELLED, finished_at=clock.now())
    rows.filter(status=Job.Status.RUNNING).update(cancel_requested=True)


def run(job_id: str) -> None:
    """Safe to call twice: only the call that claims the row does the work."""
    rows = Job.objects.filter(pk=job_id)
    if not rows.filter(status=Job.Status.QUEUED).update(status=Job.Status.RUNNING, heartbeat_at=clock.now()):
        return
    job = rows.select_related("user").get()
    with translation.override(job.language), _watched(job):
        outcome = _outcome(job)
    rows.update(finished_at=clock.now(), file=job.file.name or "", file_name=job.file_name, **outcome)


def _outcome(job: Job) -> dict[str, Any]:
    try:
        return {"status": Job.Status.DONE, "result": pkgutil.resolve_name(job.handler)(job), "progress": 100}
    except Cancelled:
        return {"status": Job.Status.CANCELLED}
    except Refused as refusal:
        return {"status": Job.Status.REFUSED, "error": refusal.as_json()}
    except (PermissionDenied, ObjectDoesNotExist) as error:
        message = (
            str(error) if isinstance(error, PermissionDenied) else _("You no longer have access to this.")
        )
        return {"status": Job.Status.REFUSED, "error": Refused(message).as_json()}
    except Exception:
        log.exception("Job %s crashed", job.pk)
        return {"status": Job.Status.CRASHED}


@contextmanager
def _watched(job: Job) -> Iterator[None]:
    """Pass progress out and cancellation in.

    A thread with its own connection does it, so it works while the handler is inside a transaction.
    """
    stop = threading.Event()

    def listen(fraction: float) -> None:
        job.progress = max(job.progress, min(99, int(fraction * 100)))
        if job.cancel_requested:
            raise Cancelled

    watcher = threading.Thread(target=partial(_beat, job, stop), daemon=True)
    if not getattr(settings, "CELERY_TASK_ALWAYS_EAGER", False):
        watcher.start()
    token = progress.listener.set(listen)
    try:
        yield
    finally:
        progress.listener.reset(token)
        stop.set()


def _beat(job: Job, stop: threading.Event) -> None:
    rows = Job.objects.filter(pk=job.pk, status=Job.Status.RUNNING)
    while not stop.wait(0.5):
        try:
            job.cancel_requested = rows.filter(cancel_requested=True).exists()
            rows.update(progress=job.progress, heartbeat_at=clock.now())
        except DatabaseError as error:
            log.warning("Job %s could not report progress: %s", job.pk, error)
    connection.close()


@contextmanager
def output(job: Job, name: str) -> Iterator[IO[bytes]]:
    """The file becomes the job's download only if the block ends well."""
    with tempfile.TemporaryFile() as file:
        yield file
        stem, suffix = re.sub(r'[\x00-\x1f\\/:*?"<>|]+', " ", name).rsplit(".", 1)
        job.file_name = f"{stem[:120].strip()}.{suffix}"
        job.file.save(job.file_name, File(file), save=False)


def sweep(silence: timedelta = SILENCE) -> None:
    """End jobs whose worker died, send lost ones again, and clear out old files."""
    now = clock.now()
    dead = Job.objects.filter(status=Job.Status.RUNNING, heartbeat_at__lte=now - silence)
    dead.update(status=Job.Status.CRASHED, finished_at=now)
    waiting = Job.objects.filter(status=Job.Status.QUEUED, created_at__lte=now - silence / 5)
    for job_id in waiting.values_list("pk", flat=True):
        _send(str(job_id))
    for model in (Job, Upload):
        for old in model.objects.filter(created_at__lt=now - KEEP):
            old.file.delete(save=False)
            old.delete()
