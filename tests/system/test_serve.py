import json
import shutil
import signal
import socket
import subprocess
import uuid
from urllib.parse import urlsplit

import psutil
import psycopg
import pytest
import redis

from tests.helpers import text_of
from tests.needs import POSTGRES_URL, require
from tests.system.server import RISKARTA, environment, free_port, serve, wait_for


def test_serve_starts_from_nothing_stops_cleanly_and_keeps_its_data(tmp_path):
    with serve(tmp_path) as server:
        assert json.loads(server.get("/healthz"))["status"] == "ok"
        (web,) = {
            c.laddr.ip
            for p in psutil.Process(server.process.pid).children(True)
            for c in p.net_connections()
            if c.status == "LISTEN"
        }
        assert web == "127.0.0.1"
        server.become_administrator()
        cookies = server.cookies
        second = subprocess.run(
            [*RISKARTA, "serve", "--port", str(free_port())],
            env=environment(tmp_path / "данные 1"),
            capture_output=True,
            text=True,
            timeout=60,
        )
        assert "already running" in second.stderr
        assert server.stop(signal.SIGTERM) == (0, [])
    with serve(tmp_path) as server:
        assert "/setup/" not in server.output
        for cookie in cookies:
            server.cookies.set_cookie(cookie)
        assert json.loads(server.get("/api/v1/units/"))["results"][0]["name"] == "Works"
        assert server.stop(signal.SIGINT) == (0, [])


def test_a_port_in_use_is_refused_in_plain_words(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        command = [*RISKARTA, "serve", "--port", str(taken.getsockname()[1])]
        done = subprocess.run(command, env=environment(tmp_path), capture_output=True, text=True, timeout=60)
    assert (done.returncode, "Choose another with --port" in done.stderr) == (1, True)


@pytest.fixture
def postgres_url():
    try:
        admin = psycopg.connect(POSTGRES_URL, autocommit=True, connect_timeout=3)
    except psycopg.OperationalError:
        require(False, "PostgreSQL")
    name = f"riskarta_test_{uuid.uuid4().hex}"
    with admin:
        admin.execute(f"CREATE DATABASE {name} ENCODING 'UTF8' TEMPLATE template0")
        yield urlsplit(POSTGRES_URL)._replace(path=f"/{name}").geturl()
        admin.execute(f"DROP DATABASE {name} WITH (FORCE)")


@pytest.fixture
def redis_url(tmp_path):
    require(shutil.which("redis-server"), "Redis")
    port = free_port()
    command = ["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.DEVNULL) as process:
        wait_for(lambda: psutil.Process(process.pid).net_connections(), "Redis")
        yield f"redis://127.0.0.1:{port}/0"
        process.terminate()


def test_a_job_goes_through_redis_to_a_real_worker_on_postgresql(tmp_path, postgres_url, redis_url):
    with serve(tmp_path, "--demo", DATABASE_URL=postgres_url, REDIS_URL=redis_url) as server:
        server.become_administrator()
        assert "Токарь" in text_of(server.report("/api/v1/register/report/"))
        assert redis.from_url(redis_url).info("commandstats")["cmdstat_lpush"]["calls"] >= 1
        assert not list(tmp_path.rglob("*.sqlite3"))
        assert server.stop() == (0, [])
