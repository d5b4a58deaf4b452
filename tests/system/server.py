"""A real `riskarta serve`, and a plain HTTP user of it."""

import http.cookiejar
import json
import os
import re
import signal
import socket
import subprocess
import sys
import time
import urllib.parse
import urllib.request
from contextlib import contextmanager, suppress

import psutil

from tests.world import PASSWORD

RISKARTA = [sys.executable, "-m", "config"]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_for(check, what, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := check()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.2)
    return found


def environment(home, **more):
    kept = {name: value for name, value in os.environ.items() if name != "DJANGO_SETTINGS_MODULE"}
    return kept | {"RISKARTA_HOME": str(home)} | more


class Server:
    def __init__(self, process, port, log):
        self.process, self.url, self.log = process, f"http://127.0.0.1:{port}", log
        self.cookies = http.cookiejar.CookieJar()
        handlers = urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor(self.cookies)
        self.opener = urllib.request.build_opener(*handlers)

    @property
    def output(self):
        return self.log.read_text("utf-8")

    @property
    def setup_link(self):
        return re.search(r"http\S+/setup/\S+", self.output)[0]

    def get(self, path, *body_and_headers):
        request = urllib.request.Request(urllib.parse.urljoin(self.url, path), *body_and_headers)
        with self.opener.open(request, timeout=60) as response:
            return response.read()

    def post(self, path, form=None):
        token = next(cookie.value for cookie in self.cookies if cookie.name == "csrftoken")
        return self.get(path, urllib.parse.urlencode(form or {}).encode(), {"X-CSRFToken": token})

    def become_administrator(self):
        self.get(self.setup_link)
        form = {
            "organisation_name": "Works",
            "username": "first",
            "password1": PASSWORD,
            "password2": PASSWORD,
        }
        return self.post(self.setup_link, form).decode()

    def report(self, path):
        """Order a report through the API, wait for the worker, and fetch the file."""
        url = json.loads(self.post(path))["url"]
        wait_for(lambda: json.loads(self.get(url))["status"] not in ("queued", "running"), "the worker")
        job = json.loads(self.get(url))
        assert job["status"] == "done", self.output
        return self.get(job["download"])

    def stop(self, how=signal.SIGTERM):
        """The exit status, and whatever processes were left behind."""
        family = psutil.Process(self.process.pid).children(recursive=True)
        self.process.send_signal(how)
        status = self.process.wait(30)
        return status, [p for p in psutil.wait_procs(family, 3)[1] if p.status() != psutil.STATUS_ZOMBIE]


@contextmanager
def serve(folder, *flags, command=RISKARTA, **variables):
    port, log = free_port(), folder / "serve.log"
    with log.open("wb") as output:
        process = subprocess.Popen(
            [*command, "serve", "--port", str(port), *flags],
            env=environment(folder / "данные 1", **variables),
            cwd=folder,
            stdout=output,
            stderr=output,
            start_new_session=True,
        )
    server = Server(process, port, log)
    try:
        wait_for(lambda: "is running at" in server.output or process.poll() is not None, "the server")
        assert process.poll() is None, server.output
        yield server
    finally:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()
