"""Schemathesis against the project's own schema, on a real server with the demo: no 500 and no crashed job.

RISKARTA_TEST_EFFORT multiplies the requests that each operation gets.
"""

import os
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest

from tests.guards.findings import EFFORT
from tests.needs import POSTGRES_URL
from tests.system.server import RISKARTA, environment, serve

ISSUE_TOKEN = """
from core.models import User
from core.services import tokens
user = User.objects.create_superuser(username="fuzzer")
print(tokens.issue(user, user, "fuzzer")[1])
"""
# These go last, since they can archive the whole plant or revoke the token in use.
DESTRUCTIVE = "^/api/v1/(units|users)/"


@contextmanager
def database(engine):
    if engine == "sqlite":
        yield {}
        return
    name = f"rk_guards_{os.getpid()}"
    with psycopg.connect(POSTGRES_URL, autocommit=True) as server:
        server.execute(f"CREATE DATABASE {name}")
        try:
            yield {"DATABASE_URL": urlsplit(POSTGRES_URL)._replace(path=f"/{name}").geturl()}
        finally:
            server.execute(f"DROP DATABASE {name} WITH (FORCE)")


def fuzz(server, token, folder, *choice):
    command = [Path(sys.executable).with_name("schemathesis"), "run", "schema.yaml", "--url", server.url]
    command += [*choice, "--header", f"Authorization: Bearer {token}", "--checks", "not_a_server_error"]
    command += ["--phases", "fuzzing", "--max-examples", str(5 * EFFORT)]
    command += ["--seed", str(EFFORT), "--no-shrink", "--suppress-health-check", "all", "--warnings", "off"]
    command += ["--generation-database", "none", "--request-timeout", "120", "--no-color"]
    direct = os.environ | {"NO_PROXY": "127.0.0.1", "no_proxy": "127.0.0.1"}
    done = subprocess.run(command, cwd=folder, env=direct, capture_output=True, text=True)
    print(done.stdout[-6000:], done.stderr[-2000:])
    return done.returncode


@pytest.mark.parametrize("engine", ["sqlite", "postgres"])
def test_no_request_crashes_the_api(tmp_path, engine):
    with (
        database(engine) as variables,
        serve(tmp_path, "--demo", RISKARTA_REQUESTS_PER_MINUTE="0", **variables) as server,
    ):
        home = environment(tmp_path / "данные 1", **variables)
        issued = subprocess.check_output([*RISKARTA, "shell", "-c", ISSUE_TOKEN], env=home, text=True)
        token = issued.split()[-1]
        # Schemathesis would wait only ten seconds for it.
        schema = server.get("/api/v1/schema/", None, {"Authorization": f"Bearer {token}"})
        (tmp_path / "schema.yaml").write_bytes(schema)
        statuses = [fuzz(server, token, tmp_path, "--exclude-path-regex", DESTRUCTIVE)]
        assert server.get("/api/v1/units/", None, {"Authorization": f"Bearer {token}"})
        statuses.append(fuzz(server, token, tmp_path, "--include-path-regex", DESTRUCTIVE))
        assert "Traceback" not in server.output, server.output[-20_000:]
        assert statuses == [0, 0]
