"""Keeps a few child processes alive, and takes them all down together."""

import logging
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

import psutil

log = logging.getLogger(__name__)

# Short, because a job that is cut off loses nothing: its writes are one transaction.
GRACE_SECONDS = 3
# A child that dies sooner than this cannot start at all, so starting it again would only loop.
SHORTEST_LIFE = 10


class ChildFailed(Exception):
    pass


def supervise(
    commands: Mapping[str, Sequence[str]], environment: Mapping[str, str], when_ready: Callable[[], bool]
) -> None:
    """Run until Ctrl-C or SIGTERM. `when_ready` is polled until it returns true."""
    stop = threading.Event()
    for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), lambda *_: stop.set())

    def launch(name: str) -> tuple[subprocess.Popen, float]:
        # -P keeps the current folder off the path: it may hold a `config` that is not ours.
        command = [sys.executable, "-P", "-m", *commands[name]]
        return subprocess.Popen(command, env=environment, stdin=subprocess.DEVNULL), time.monotonic()

    children = {name: launch(name) for name in commands}
    ready = False
    try:
        while not stop.wait(0.2):
            ready = ready or when_ready()
            for name, (child, started) in children.items():
                # Ctrl-C reaches the children too, and may do so first.
                if child.poll() is None or stop.wait(0.2):
                    continue
                if time.monotonic() - started < SHORTEST_LIFE:
                    raise ChildFailed(f"The {name} stopped with status {child.returncode}.")
                log.error("The %s stopped with status %s; starting it again.", name, child.returncode)
                children[name] = launch(name)
    finally:
        _stop([child for child, _started in children.values()])


def _stop(children: list[subprocess.Popen]) -> None:
    everyone = psutil.Process().children(recursive=True)
    for child in children:
        child.terminate()
    deadline = time.monotonic() + GRACE_SECONDS
    for child in children:
        with suppress(subprocess.TimeoutExpired):
            child.wait(max(0, deadline - time.monotonic()))
    for straggler in everyone:
        with suppress(psutil.Error):
            straggler.kill()
