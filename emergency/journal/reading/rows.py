"""A table's rows as the values of accidents."""

import re
from datetime import datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from core.tables import Row, Table, read_table, values
from core.tables.footers import is_signing
from core.tables.headings import words
from core.tables.plain import taken_for_signature
from core.worksheets.rows import checked
from emergency.journal import cells, tables
from emergency.journal.models import Accident
from emergency.journal.models.accidents import MOST_PEOPLE
from emergency.journal.reading import amounts, moments
from emergency.journal.reading.headings import TABLES, columns, wordings

_TEXTS = ("title", "place", "description", "response", "inspection", "permit", "order", "conclusions")
_DAYS = ("on", "inspected_on", "permitted_on", "restarted_on", "investigate_by", "act_on")


def table_of(file: bytes, name: str) -> Table:
    """The common reader knows a signature only by a blank date, and here one often starts in that column."""
    table = read_table(file, name, columns())
    for row in table.rows[::-1]:
        if re.search(r"\d", values.display(row.cells["on"])) or not is_signing(row.source.rows[row.row - 1]):
            break
        table.rows.pop().warn("", taken_for_signature())
    return table


class Reader:
    """Turns rows into an accident's values, but for those that name other records."""

    def __init__(self, file_name: str) -> None:
        self.file_name = file_name
        choices = {"kind": dict(Accident.Kind.choices), "scene": dict(Accident.Scene.choices)}
        self.choices = {
            name: {key: [*wordings(label), key] for key, label in labels.items()}
            for name, labels in (choices | {"zone": tables.ZONES, "group": tables.CAUSE_GROUPS}).items()
        }
        self._kinds: dict[tuple[str, int], str] = {}

    def read(self, row: Row) -> dict[str, Any]:
        contained = moments.moment(row, "contained_at")
        _count_injuries(row)
        found: dict[str, Any] = dict(zip(("on", "time"), moments.moment(row, "on"), strict=True))
        found["time"] = moments.time_of_day(row) or found["time"]
        if row.valid and not found["on"]:
            row.error("on", _("A value is required."))
        found |= {name: row.date(name) for name in _DAYS[1:]}
        found |= {name: row.text(name) for name in _TEXTS}
        found |= {name: row.count(name, MOST_PEOPLE) for name in ("dead", "injured", "disrupted")}
        found |= {name: row.choice(name, self.choices[name]) or "" for name in ("zone", "scene")}
        found |= {table.key: self._table(row, table) for table in TABLES}
        found |= {
            "kind": row.choice("kind", self.choices["kind"]) or self._kind(row),
            "act": row.code("act"),
            "no_stop": bool(row.yes_no("no_stop")),
            "damage": amounts.roubles(row),
            "minimum_wage": amounts.scaled(row.number("minimum_wage", 0, 10**8, large=True), 1),
            "downtime": amounts.downtime(row),
            "contained_at": contained[0]
            and timezone.make_aware(datetime.combine(contained[0], contained[1] or time.min)),
        }
        if found["injured"] is None:
            found["injured"] = _injured(row, found["dead"])
        title = values.one_line(found["title"] or found["description"] or found["place"])
        if len(title) > 300:
            found["description"] = "\n".join(filter(None, [found["title"], found["description"]]))
            title = f"{title[:299]}…"
        return found | {"title": title}

    def _table(self, row: Row, table: Any) -> list[dict[str, Any]]:
        try:
            return checked(table, cells.read(table, row.text(table.key, 32_767), self.choices["group"]))
        except ValidationError as error:
            row.error(table.key, error.messages[0])
            return []

    def _kind(self, row: Row) -> str:
        """Which journal the table is, going by its headings, its title, its sheet or its file."""
        place = (row.sheet, row.header.top)
        if place not in self._kinds:
            above = row.source.rows[max(0, row.header.top - 8) : row.header.top]
            titles = [" ".join(map(values.display, line)) for line in reversed(above)]
            headings = " ".join(" ".join(path) for path in row.header.paths)
            signs = {"accident": r"авари[ия]\b|аварий\b|accident", "incident": "инцидент|incident"}
            for text in map(words, (headings, *titles, row.sheet, self.file_name)):
                if len(kinds := [kind for kind, sign in signs.items() if re.search(sign, text)]) == 1:
                    break
            else:
                kinds = ["accident"]
                row.warn(
                    "",
                    _(
                        "The file does not say which rows are incidents. "
                        "Those without a kind were read as accidents."
                    ),
                )
            self._kinds[place] = kinds[0]
        return self._kinds[place]


def _count_injuries(row: Row) -> None:
    """Under “Injuries” our export lists records, and other journals count people."""
    cell = row.cells.get("injuries", "")
    if not row.has("injured") and (values.is_none(cell) or values.display(cell).isdigit()):
        row.places = {**row.places, "injured": row.places["injuries"]}
        row.cells |= {"injured": cell, "injuries": ""}


def _injured(row: Row, dead: int | None) -> int | None:
    """From “Пострадало”, which in some journals includes the dead."""
    count = row.count("casualties", MOST_PEOPLE)
    if not count or not dead:
        return count
    if not re.search(
        r"\b(в т ч|в том числе|из них|of whom|пострада\w+)\b", words(" ".join(row.heading("dead")))
    ):
        row.warn("casualties", _("This number was taken not to include the dead. Check it."))
        return count
    if count < dead:
        row.error("casualties", _("Must be at least %(ge)s.") % {"ge": dead})
    return max(count - dead, 0)
