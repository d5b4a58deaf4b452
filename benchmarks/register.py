"""Times `import_cards` beside `pandas.read_excel`, and `export_register` beside `DataFrame.to_excel`.

    python benchmarks/register.py [--rows 10000 100000] [--database postgres://127.0.0.1/postgres]

Every figure is of a whole process. With a PostgreSQL server's URL, databases of the benchmark's own are made
there and dropped; otherwise SQLite is used. After each import the stored rows are compared with the file's.
"""

import argparse
import json
import os
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from itertools import zip_longest
from pathlib import Path
from threading import Event
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import psycopg
import register_data

IMPORT_LIMIT, EXPORT_LIMIT, EXPORT_MEMORY = 1.5, 1.0, 300
PAIRS, SHORT = 5, 10_000
CASES = ("excel", "again", "export", "own", "openpyxl")
_RISKARTA = ("-m", "config")
_READ = "import sys, pandas; pandas.read_excel(sys.argv[1], engine='openpyxl')"
_CELLS = """
import sys, pandas
pandas.read_excel(sys.argv[1], engine="calamine", header=None).to_pickle(sys.argv[2])
"""
_WRITE = """
import sys, pandas
pandas.read_pickle(sys.argv[1]).to_excel(sys.argv[2], engine="openpyxl", header=False, index=False)
"""
_ORGANISATION = """
from core.models import User
from core.services import units
units.organisation_named(User.system("benchmark"))
"""
_STORED = """
SELECT u.name, w.name, e.code, e.hazard, e.event, e.source, e.controls, e.score, e.measures,
       CAST(e.ratings AS text)
FROM hazards_entry e JOIN hazards_revision r ON r.id = e.revision_id JOIN hazards_card c ON c.id = r.card_id
JOIN hazards_workplace w ON w.id = c.workplace_id JOIN core_unit u ON u.id = w.unit_id
-- A workplace's name ends with its place in the file.
ORDER BY CAST(substr(w.name, length(rtrim(w.name, '0123456789')) + 1) AS integer), e.position
"""


class Cost(NamedTuple):
    wall: float
    cpu: float
    megabytes: float


class Installation:
    """A migrated installation with an empty organisation, to which it can be reset."""

    def __init__(self, folder: Path, server: str) -> None:
        self.home, self.server, self.name = folder / "home", server, f"rk_import_{os.getpid()}"
        self.url = server and urlsplit(server)._replace(path=f"/{self.name}").geturl()
        # Both sides get compiled bytecode, as any installed package has.
        own = {"RISKARTA_HOME": self.home, "DATABASE_URL": self.url, "PYTHONDONTWRITEBYTECODE": ""}
        own = {"PYTHONPYCACHEPREFIX": folder / "bytecode"} | dict(os.environ) | own
        self.environment = {name: str(value) for name, value in own.items()}

    def run(self, *arguments: object) -> Cost:
        start = time.perf_counter()
        command = [sys.executable, "-P", *map(str, arguments)]
        with subprocess.Popen(command, env=self.environment, stdout=subprocess.DEVNULL) as process:
            _pid, status, used = os.wait4(process.pid, 0)
        if status:
            sys.exit(f"Failed: {command}")
        return Cost(time.perf_counter() - start, used.ru_utime + used.ru_stime, used.ru_maxrss / 1024)

    def create(self) -> None:
        self._on_server(f"CREATE DATABASE {self.name}")
        self.run(*_RISKARTA, "migrate")
        self.run(*_RISKARTA, "shell", "-c", _ORGANISATION)
        self._on_server(f"CREATE DATABASE {self.name}_empty TEMPLATE {self.name}")
        shutil.copytree(self.home, self.home.with_name("empty"))

    def reset(self) -> None:
        self._on_server(
            f"DROP DATABASE {self.name}", f"CREATE DATABASE {self.name} TEMPLATE {self.name}_empty"
        )
        shutil.rmtree(self.home)
        shutil.copytree(self.home.with_name("empty"), self.home)

    def drop(self) -> None:
        self._on_server(*(f"DROP DATABASE IF EXISTS {self.name}{end} WITH (FORCE)" for end in ("", "_empty")))

    def connect(self) -> Any:
        file = self.home / "riskarta.sqlite3"
        return closing(psycopg.connect(self.url) if self.url else sqlite3.connect(file, timeout=600))

    def _on_server(self, *statements: str) -> None:
        for statement in statements if self.server else ():
            with psycopg.connect(self.server, autocommit=True) as server:
                server.execute(statement.encode())


def longest_wait(site: Installation, done: Event) -> float:
    """Write to the organisation's row five times a second, as another user's save would."""
    longest = 0.0
    with site.connect() as database:
        while not done.wait(0.2):
            start = time.perf_counter()
            database.execute("UPDATE core_unit SET name = name WHERE parent_id IS NULL")
            longest = max(longest, time.perf_counter() - start)
            database.commit()
    return longest


def is_stored(site: Installation, count: int) -> bool:
    """Rows are streamed: a process starts with the peak memory of the one that started it."""
    with site.connect() as database:
        cursor = database.cursor("stored") if site.url else database.cursor()
        with closing(cursor):
            found = ((*row[:-1], json.loads(row[-1])) for row in cursor.execute(_STORED))
            return all(ours == given for ours, given in zip_longest(found, _expected(count)))


def _expected(count: int) -> Iterator[tuple[object, ...]]:
    for row in register_data.rows(count):
        ratings = {key: getattr(row, key) for key in ("duration", "headcount", "likelihood", "severity")}
        texts = (row.unit, row.workplace, row.code, row.hazard, row.event, row.source, row.controls)
        yield *texts, row.score, row.measures, ratings


def time_import(site: Installation, name: str, file: Path, count: int, afresh: bool = True) -> bool:
    """A short run is at the mercy of the machine's pace, so of several pairs the median ratio is shown."""
    pairs = [_one_pair(site, file, afresh) for _ in range(PAIRS if count <= SHORT else 1)]
    ours, peer, wait = sorted(pairs, key=lambda pair: pair[0].wall / pair[1].wall)[len(pairs) // 2]
    same = is_stored(site, count)
    show(count, name, ours, peer, f"{wait:.2f} s" if same else "THE STORED ROWS DIFFER")
    return same and ours.wall <= IMPORT_LIMIT * peer.wall


def _one_pair(site: Installation, file: Path, afresh: bool) -> tuple[Cost, Cost, float]:
    if afresh:
        site.reset()
    peer, done = site.run("-c", _READ, file), Event()
    with ThreadPoolExecutor() as pool:
        wait = pool.submit(longest_wait, site, done)
        try:
            ours = site.run(*_RISKARTA, "import_cards", file)
        finally:
            done.set()
    return ours, peer, wait.result()


def time_export(site: Installation, file: Path, count: int) -> bool:
    ours = site.run(*_RISKARTA, "export_register", file)
    site.run("-c", _CELLS, file, cells := file.with_suffix(".pickle"))
    peer = site.run("-c", _WRITE, cells, file.with_name("peer.xlsx"))
    show(count, "export", ours, peer, "")
    return ours.wall <= EXPORT_LIMIT * peer.wall and ours.megabytes < EXPORT_MEMORY


def show(count: int, name: str, ours: Cost, peer: Cost, wait: str) -> None:
    ratios = f"{ours.wall / peer.wall:.2f} | {ours.cpu / peer.cpu:.2f}"
    times = f"{ours.wall:.1f} s | {peer.wall:.1f} s"
    print(f"| {count:,} | {name} | {times} | {ratios} | {ours.megabytes:.0f} MB | {wait} |", flush=True)


def measure(site: Installation, folder: Path, count: int, cases: list[str]) -> Iterator[bool]:
    foreign, export = folder / "foreign.xlsx", folder / "export.xlsx"
    if set(cases) - {"openpyxl"}:
        site.run(register_data.__file__, foreign, "--rows", count)
        yield time_import(site, "import, saved by Excel", foreign, count)
    if "again" in cases:
        yield time_import(site, "the same file again", foreign, count, afresh=False)
    if {"export", "own"} & set(cases):
        yield time_export(site, export, count)
    if "own" in cases:
        yield time_import(site, "import of that export", export, count)
    if "openpyxl" in cases:
        site.run(register_data.__file__, foreign, "--rows", count, "--saved-by", "openpyxl")
        yield time_import(site, "import, saved by openpyxl", foreign, count)


def warm_up(site: Installation, file: Path) -> None:
    """Run everything once on a small file, so that no timed run compiles bytecode."""
    register_data.write(file, register_data.PER_CARD)
    site.run(*_RISKARTA, "import_cards", file)
    site.run(*_RISKARTA, "export_register", file)
    site.run(
        "-c", _READ + _CELLS + _WRITE.replace("sys.argv[1]", "sys.argv[2]"), file, file.with_stem("copy")
    )


def main() -> int:
    parser = argparse.ArgumentParser(description="Time the register's import and export.")
    parser.add_argument("--rows", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument(
        "--database", default="", metavar="URL", help="a PostgreSQL server; SQLite by default"
    )
    parser.add_argument("--cases", nargs="+", choices=CASES, default=CASES)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        site = Installation(folder := Path(name), options.database)
        try:
            site.create()
            warm_up(site, folder / "small.xlsx")
            print("| rows | case | Riskarta | pandas | wall ratio | CPU ratio | memory | a save waits |")
            print("|---" * 8 + "|")
            held = [held for count in options.rows for held in measure(site, folder, count, options.cases)]
        finally:
            site.drop()
    print("Every limit holds." if all(held) else "A LIMIT DOES NOT HOLD.")
    return int(not all(held))


if __name__ == "__main__":
    sys.exit(main())
