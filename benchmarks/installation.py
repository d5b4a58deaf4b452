"""Makes the installations that pages.py and load.py run on, and keeps them for the next run.

“imported” is an invented register just as `riskarta import_cards` leaves it. “used” is a copy of it after
a year's work: approvals, earlier revisions, forecasts, measures and injuries. “demo” adds the demo plant to
that, so that the dashboard has every kind of due list to make.
"""

import os
import random
import shutil
import subprocess
import sys
from collections import defaultdict
from datetime import timedelta
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import psycopg
import register_data

ORGANISATION = "Завод"
RISKARTA = shutil.which("riskarta", path=Path(sys.executable).parent) or "riskarta"


def workbook(folder: Path, rows: int) -> Path:
    path = folder / f"register-{rows}.xlsx"
    if not path.exists():
        register_data.write(path, rows)
    return path


class Installation:
    """On SQLite, or with `server` (a PostgreSQL URL) in a database named rk_pages_…, which it replaces."""

    def __init__(self, folder: Path, server: str, rows: int, state: str) -> None:
        self.folder, self.server, self.rows, self.state = folder, server, rows, state
        self.name = f"rk_pages_{rows}_{state}"
        self.home = folder / f"{'postgres' if server else 'sqlite'}-{rows}-{state}"
        url = server and urlsplit(server)._replace(path=f"/{self.name}").geturl()
        self.environment = os.environ | {
            "RISKARTA_HOME": str(self.home),
            "DATABASE_URL": url,
            "REDIS_URL": "",
            "EMAIL_URL": "",
            "DJANGO_SETTINGS_MODULE": "config.settings",
        }

    def make(self) -> "Installation":
        """Any state but those two is a copy of “used”."""
        if (self.home / "ready").exists():
            return self
        print(f"Making {self.home.name}", file=sys.stderr)
        self.drop()
        if self.state == "imported":
            self._administer(f"CREATE DATABASE {self.name}")
            file = workbook(self.folder, self.rows)
            self.run(RISKARTA, "import_cards", file, "--organisation", ORGANISATION)
        else:
            state = "imported" if self.state == "used" else "used"
            source = Installation(self.folder, self.server, self.rows, state).make()
            self._administer(f"CREATE DATABASE {self.name} TEMPLATE {source.name}")
            shutil.copytree(source.home, self.home, ignore=shutil.ignore_patterns("ready"))
        self.run(sys.executable, __file__, self.state)
        (self.home / "ready").touch()
        return self

    def drop(self) -> None:
        self._administer(f"DROP DATABASE IF EXISTS {self.name}")
        shutil.rmtree(self.home, ignore_errors=True)

    def run(self, *command: object) -> str:
        arguments = list(map(str, command))
        return subprocess.check_output(arguments, env=self.environment, text=True)

    def _administer(self, statement: str) -> None:
        if self.server:
            with psycopg.connect(self.server, autocommit=True) as connection:
                connection.execute(statement)


def _add_users() -> None:
    from core.models import Grant, Role, Unit, User

    User.objects.create(username="everything", is_superuser=True)
    shop = Unit.objects.exclude(parent=None).earliest("pk")
    for name, unit, role in (("organisation", shop.root, Role.ADMINISTRATOR), ("shop", shop, Role.READER)):
        user = User.objects.create(username=name, organisation=shop.root)
        Grant.objects.create(user=user, unit=unit, role=role)


def _approve(draw: random.Random) -> None:
    """Seven cards in ten are approved, two of them for the second time. One in twenty awaits approval."""
    from django.db import connection

    from core import clock
    from core.models import State
    from hazards.models import Card, Entry, Revision

    earlier = []
    for index, revision in enumerate(Revision.objects.all()):
        this = Revision.objects.filter(pk=revision.pk)
        moment = clock.now() - timedelta(days=draw.uniform(1, 380))
        if index % 10 < 7:
            this.update(state=State.APPROVED, approved_at=moment, number=1 + (index % 10 < 2))
            due = (moment + timedelta(days=365)).date()
            Card.objects.filter(pk=revision.card_id).update(approved_at=moment, review_due_on=due)
        elif index % 20 == 7:
            this.update(state=State.IN_REVIEW, submitted_at=moment)
        if index % 10 < 2:
            revision.pk, revision.state, revision.is_latest = None, State.SUPERSEDED, False
            revision.approved_at, revision.superseded_at = moment - timedelta(days=365), moment
            earlier.append(revision)
    Revision.objects.bulk_create(earlier)
    names = [field.column for field in Entry._meta.fields if field.name not in ("id", "revision")]
    own, copied = (", ".join(f'{table}"{name}"' for name in names) for table in ("", "e."))
    with connection.cursor() as cursor:
        cursor.execute(
            f"INSERT INTO hazards_entry (revision_id, {own}) SELECT past.id, {copied} FROM hazards_entry e "
            "JOIN hazards_revision r ON r.id = e.revision_id "
            "JOIN hazards_revision past ON past.card_id = r.card_id AND NOT past.is_latest ORDER BY e.id"
        )


def _forecast() -> None:
    from hazards.models import Entry, Revision
    from hazards.services import content

    scheme = Revision.objects.earliest("pk").method_version.scheme
    alike = defaultdict(list)
    for pk, ratings in Entry.objects.exclude(measures="").values_list("pk", "ratings"):
        alike[tuple(ratings.items())].append(pk)
    for ratings, ids in alike.items():
        lower = {"likelihood": max(1, dict(ratings)["likelihood"] - 2)}
        rated = Entry()
        rated.set_ratings(*content.rate_row(scheme, {"ratings": dict(ratings), "residual": lower}))
        forecast = {name: value for name, value in vars(rated).items() if name.startswith("residual")}
        Entry.objects.filter(pk__in=ids).update(**forecast)


def _plan(draw: random.Random) -> None:
    """A measure for each card, against up to three of its worst hazards, and an injury for one in ten."""
    from core import clock
    from hazards.models import Card, Entry, Injury, Measure

    worst = defaultdict(list)
    for card, hazard in (
        Entry.objects.latest_only().order_by("-level").values_list("revision__card", "identity")
    ):
        worst[card].append(hazard)
    cards, today = list(Card.objects.values_list("pk", "workplace", "workplace__unit")), clock.today()
    measures: list[Any] = []
    for index, (card, _workplace, unit) in enumerate(cards):
        status = Measure.Status.values[index % 4]
        due = today + timedelta(days=draw.randint(-30, 200) if index > 1 else 2 * index - 1)
        done = {"done_on": today, "completed_at": clock.now()} if status == Measure.Status.DONE else {}
        title = f"Установить ограждение № {card}"
        measures.append(
            Measure(unit_id=unit, title=title, kind="engineering", due_on=due, status=status, **done)
        )
        measures[-1].index()
    Measure.objects.bulk_create(measures)
    served: Any = Measure.hazards.through
    served.objects.bulk_create(
        served(measure=measure, hazard_id=hazard)
        for measure, (card, *_rest) in zip(measures, cards, strict=True)
        for hazard in worst[card][: draw.randint(1, 3)]
    )
    Injury.objects.bulk_create(
        Injury(workplace_id=workplace, hazard_id=worst[card][0], on=today, severity="light", days_lost=3)
        for card, workplace, _unit in cards[::10]
    )


def _use() -> None:
    from django.db import connection, transaction

    draw = random.Random(1)
    with transaction.atomic():
        _forecast()
        _approve(draw)
        _plan(draw)
    if connection.vendor == "postgresql":
        # Over a year, autovacuum would have let new rows take the room of the replaced ones.
        with connection.cursor() as cursor:
            cursor.execute("VACUUM FULL hazards_entry")
            cursor.execute("VACUUM ANALYZE")


if __name__ == "__main__":
    import django

    django.setup()
    from core import demo
    from core.services import setup

    setup.migrate()
    if step := {"imported": _add_users, "used": _use, "demo": demo.load}.get(sys.argv[1]):
        step()
