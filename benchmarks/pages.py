"""Times the register, search, matrix and dashboard, beside the same pages over 100 rows.

    python benchmarks/pages.py FOLDER [--rows 10000 100000] [--postgres URL] [--repeats N] [--every-request]

FOLDER keeps the data for the next run; --drop deletes it. Requests go through Django's test client, so a
time has all the work of the server and none of the network or the browser. Prints a Markdown table.
"""

import argparse
import importlib
import json
import math
import sys
import time
from collections import defaultdict
from datetime import date, timedelta
from pathlib import Path
from typing import Any

from installation import Installation

PEER = 100
STATES = ("imported", "used", "demo")
USERS = ("everything", "organisation", "shop")
# In every row; in one row of twenty; in a handful; in none.
WORDS = ("инв", "груз", "иот-377 наряд", "криптон")


def requests(rows: int) -> dict[str, list[str]]:
    """Each group's addresses, for a user who sees `rows` rows."""
    from hazards.models import Card, Entry
    from hazards.register_filter import SORTS

    entry: Any = Entry.objects.earliest("pk")
    card, version = Card.objects.earliest("pk"), entry.revision.method_version
    shop, past = f"unit={card.owner.pk}", f"on={date.today() - timedelta(days=40)}"
    filters = ["", shop, past, "state=approved", "level=medium", "fatal=1", "uncovered=1", "hazard=паден"]
    filters += [f"method={version.method_id}", f"workplace={card.workplace_id}", f"named={entry.identity_id}"]
    filters += [f"method_version={version.pk}&after=1&likelihood=2&severity=3"]
    sorts = [f"sort={sign}{key}" for key in SORTS for sign in ("", "-")]
    deep = [f"sort={key}&page={max(1, rows // size)}" for key in SORTS for size in (100, 50)]
    searches = [f"q={word}" for word in WORDS]
    groups = {
        "register": ("/register/", [*filters, *sorts]),
        "register, deep pages": ("/register/", deep),
        "search": ("/register/", searches),
        "matrix": ("/matrix/", filters),
        "matrix of a search": ("/matrix/", searches),
        "dashboard": ("/", ["", "", "", shop]),
        "API register": ("/api/v1/register/", ["", past, "sort=place", f"page={max(1, rows // 200)}"]),
        "API search": ("/api/v1/register/", searches),
        "API matrix": ("/api/v1/register/", ["matrix/", f"matrix/?{past}", "ranking/"]),
        "API dashboard": ("/api/v1/dashboard/", [""]),
        "other lists": ("/", ["cards/", "measures/", "injuries/", "injuries/rates/", "units/"]),
        "API other lists": ("/api/v1/", ["cards/", "measures/", "injuries/", "workplaces/"]),
        "forms": ("/", ["injuries/new/", f"cards/{card.pk}/copy/", "measures/hazards/?find=груз"]),
    }
    return {
        name: [path + ("?" if query and "/" not in query else "") + query for query in queries]
        for name, (path, queries) in groups.items()
    }


def measure(repeats: int, only: list[str]) -> list[dict[str, Any]]:
    """Runs in a process of its own for each installation."""
    importlib.import_module("config.wsgi")  # sets Django up as the web server does
    from django.conf import settings
    from django.db import connection
    from django.test import Client

    from core.models import User
    from core.services import setup
    from hazards.models import Entry, Revision

    setup.migrate()
    settings.REQUESTS_PER_MINUTE = 10**9
    found, queries, warm = [], [], set()

    def counted(execute: Any, *arguments: Any) -> Any:
        queries.append(1)
        return execute(*arguments)

    def timed(client: Any, url: str) -> dict[str, Any]:
        queries.clear()
        with connection.execute_wrapper(counted):
            start, cpu = time.perf_counter(), time.process_time()
            status = client.get(url).status_code
            took = {"wall": time.perf_counter() - start, "cpu": time.process_time() - cpu}
        assert status == 200, f"{url} answers {status}"
        return took | {"url": url, "queries": len(queries)}

    saved = Revision.objects.filter(is_latest=True).earliest("pk")
    for user in User.objects.filter(username__in=USERS).order_by("pk"):
        client = Client(headers={"Host": "localhost", "Accept-Language": "ru"})
        client.force_login(user, "django.contrib.auth.backends.ModelBackend")
        for group, urls in requests(Entry.objects.for_user(user).latest_only().count()).items():
            if (only and group not in only) or (group == "forms" and user.username == "shop"):
                continue
            if group not in warm:
                # It imports modules, compiles templates and, once, reads the register into memory.
                first = timed(client, urls[0])
                found += (
                    [] if warm else [first | {"group": "a process's first request", "user": "", "index": 0}]
                )
                warm.add(group)
            for index, url in [*enumerate(urls)] * repeats:
                # As if somebody had just saved a card, so that nothing is left ready by the request before.
                saved.save()
                found.append(timed(client, url) | {"group": group, "user": user.username, "index": index})
    return found


def percentile(times: list[float], share: float) -> float:
    return sorted(times)[math.ceil(share * len(times)) - 1]


def _print(results: dict[int, list[dict[str, Any]]], clock: str, every_request: bool) -> None:
    """The times of a group are those of its slowest user: a reader of one shop would flatter them."""
    cells: dict[str, dict[int, dict[str, list[Any]]]] = defaultdict(dict)
    for rows, found in results.items():
        for one in found:
            line = f"{one['group']} {one['index']}, {one['user']}" if every_request else one["group"]
            cells[line].setdefault(rows, defaultdict(list))[one["user"]].append(one)
    print("| page |", *(f"{rows:,} rows: p50 | p95 | queries |" for rows in results), "slowest request |")
    print("|---" * (2 + 3 * len(results)) + "|")
    for line, sizes in cells.items():
        shown = []
        for users in sizes.values():
            times = [[1000 * one[clock] for one in found] for found in users.values()]
            shown += [f"{max(percentile(some, share) for some in times):.0f}" for share in (0.5, 0.95)]
            everyone = [one for found in users.values() for one in found]
            shown.append(str(max(one["queries"] for one in everyone)))
        slowest = max(everyone, key=lambda one: one[clock])
        print("|", " | ".join([line, *shown, f"`{slowest['url']}`, {1000 * slowest[clock]:.0f}"]), "|")


def main() -> None:
    parser = argparse.ArgumentParser(description="Time the register's pages at several sizes.")
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rows", type=int, nargs="+", default=[10_000, 100_000])
    parser.add_argument("--postgres", default="", metavar="URL", help="a server to make databases on")
    parser.add_argument("--states", nargs="+", choices=STATES, default=STATES)
    parser.add_argument("--repeats", type=int, default=1)
    parser.add_argument("--only", nargs="+", default=[], metavar="PAGE")
    parser.add_argument("--every-request", action="store_true", help="a line for each address and user")
    parser.add_argument("--cpu", action="store_true", help="this process's CPU time, for a busy machine")
    parser.add_argument("--drop", action="store_true", help="delete the data instead")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    for state in options.states:
        results = {}
        for rows in sorted({PEER, *options.rows}):
            installation = Installation(options.folder.resolve(), options.postgres, rows, state)
            if options.drop:
                installation.drop()
                continue
            command = (sys.executable, __file__, "--measure", options.repeats, *options.only)
            results[rows] = json.loads(installation.make().run(*command))
        if results:
            print(f"\n{'PostgreSQL' if options.postgres else 'SQLite'}, {state}; milliseconds\n")
            _print(results, "cpu" if options.cpu else "wall", options.every_request)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--measure"]:
        print(json.dumps(measure(int(sys.argv[2]), sys.argv[3:])))
    else:
        main()
