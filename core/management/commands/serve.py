import http.client
import os
import socket
from argparse import ArgumentParser
from datetime import timedelta
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import OperationalError, connection
from filelock import FileLock, Timeout

from core import demo
from core.services import jobs, setup
from core.supervisor import ChildFailed, supervise

HOST = "127.0.0.1"


class Command(BaseCommand):
    help = "Migrate the database, then run the web server, the worker and the scheduler until Ctrl-C."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--demo", action="store_true", help="load an invented plant, once")

    def handle(self, *args: Any, port: int, **options: Any) -> None:
        _require_free(port)
        url = os.environ.get("RISKARTA_URL", f"http://{HOST}:{port}").rstrip("/")
        # Celery warns root of pickled tasks, and ours are JSON.
        environment = {"PYTHONWARNINGS": "ignore:::celery.platforms", **os.environ, "RISKARTA_URL": url}
        try:
            with FileLock(settings.HOME / "serve.lock", timeout=0):
                self._prepare(options["demo"])
                supervise(_commands(port), environment, lambda: self._greet(port, url))
        except Timeout:
            raise CommandError(f"Riskarta is already running on the data in {settings.HOME}.") from None
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from None
        except ChildFailed as error:
            raise CommandError(str(error)) from None

    def _prepare(self, with_demo: bool) -> None:
        setup.migrate()
        if with_demo:
            demo.load()
        if settings.CELERY_BROKER_URL.startswith("sqla+"):
            # This queue has no worker but ours, so whatever was running is dead. Job rows refill it.
            settings.QUEUE_FILE.unlink(missing_ok=True)
            jobs.open_queue()
            jobs.sweep(silence=timedelta(0))

    def _greet(self, port: int, url: str) -> bool:
        probe = http.client.HTTPConnection(HOST, port, timeout=5)
        try:
            probe.request("GET", "/healthz")
            probe.getresponse()
        except OSError:
            return False
        finally:
            probe.close()
        lines = [f"Riskarta is running at {url}/ (Ctrl-C stops it). Data: {settings.HOME}"]
        if setup.is_pending():
            lines += [
                "Create the first administrator / Создайте первого администратора:",
                url + setup.link_path(),
            ]
        self.stdout.write("\n".join(lines))
        self.stdout.flush()
        connection.close()
        return True


def _require_free(port: int) -> None:
    # Granian shares a port with another Granian instead of failing, so look first.
    try:
        socket.create_server((HOST, port)).close()
    except (OSError, OverflowError) as error:
        raise CommandError(f"Port {port} cannot be used ({error}). Choose another with --port.") from None


def _commands(port: int) -> dict[str, list[str]]:
    celery = ["celery", "--quiet", "--app", "config.celery"]
    web = f"--interface wsgi --host {HOST} --port {port} --blocking-threads 8 --log-level error"
    # Threads, because Windows cannot fork; heavy calculations get a process of their own anyway.
    worker = "--pool threads --concurrency 3 --without-gossip --without-mingle --without-heartbeat"
    return {
        "web server": ["granian", *web.split(), "--workers-kill-timeout", "2", "config.wsgi:application"],
        "worker": [*celery, "worker", *worker.split()],
        "scheduler": [*celery, "beat", "--schedule", str(settings.HOME / "schedule")],
    }
