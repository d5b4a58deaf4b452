"""The classification schemes that apply in an organisation, ready and its own, on a page and in Excel."""

from collections.abc import Sequence
from dataclasses import replace
from typing import IO, Any

from django.utils.text import capfirst
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core import clock
from core.filters import ScopedFilter
from core.formatting import shown
from core.ledgers import Column, Ledger
from core.ledgers.reports import write_records
from core.models import Unit, User
from core.workbooks import Book
from core.worksheets import Block, Heading, Listing, Sentence
from core.worksheets.report import WIDTHS, add_blocks
from emergency.journal import classes, tables
from emergency.journal.filters import SchemeFilter
from emergency.journal.forms import SchemeForm
from emergency.journal.models import ClassScheme

_READY = _(
    "A ready scheme, compiled from secondary sources. Check it against the decree before you rely on it."
)


def _organisations(user: User) -> Any:
    roots = Unit.objects.live().filter(parent=None)
    return roots if user.is_superuser else roots.filter(pk=user.organisation_id or 0)


def _timeline(root: Unit) -> list[Block]:
    current = classes.in_force(root, clock.today())
    found: list[Block] = []
    for scheme in classes.timeline(root):
        title, since = scheme.name, gettext("applies from %(date)s") % {"date": shown(scheme.since)}
        notes = [Sentence(capfirst(since))]
        if scheme == current:
            notes.append(Sentence(_("Applies today"), "verdict"))
        if scheme == current and scheme.is_stale_on(clock.today()):
            notes.append(Sentence(classes.stale(scheme), "warning"))
        if not scheme.record:
            notes.append(Sentence(_READY, "help"))
        found += [Heading(title), *notes, replace(levels(scheme.document), title=title, inline=True)]
    return found


def _write(file: IO[bytes], found: ScopedFilter) -> None:
    """What the page shows: every scheme with its limits, or under a filter the organisation's own."""
    if found.applied():
        write_records(file, found)
        return
    title = str(Schemes.plural)
    with Book(file) as book:
        for root in _organisations(found.user):
            sheet = book.sheet(str(root), WIDTHS, landscape=False, footer=title)
            made = gettext("Made on %(date)s") % {"date": shown(clock.today())}
            sheet.title(title, f"{root}. {made}")
            add_blocks(book, sheet, _timeline(root), title)


class Schemes(Ledger):
    key, prefix = "class_scheme", "emergency/schemes"
    form, filter = SchemeForm, SchemeFilter
    name, plural, new_title = (
        _("Classification scheme"),
        _("Classification schemes"),
        _("Enter current limits"),
    )
    intro = _(
        "An event is classed under the latest scheme that had begun by its date. "
        "Adding, editing or archiving a scheme classes the events of its period anew at once."
    )
    empty = _("The organisation has no schemes of its own, so the ready ones apply.")
    columns = [Column("name", 50), Column("since"), Column("damage_in"), Column("organisation", 30)]
    related = ("organisation",)
    list_writer = staticmethod(_write)
    list_template = "emergency/journal/schemes.html"

    def list_context(self, found: ScopedFilter) -> dict[str, Any]:
        timelines = []
        for root in _organisations(found.user):
            current = classes.in_force(root, clock.today())
            schemes = [(one, one == current, levels(one.document)) for one in classes.timeline(root)]
            stale = current and current.is_stale_on(clock.today()) and classes.stale(current)
            timelines.append((root, found.user.can(ClassScheme.write_role, root), stale, schemes))
        return {"timelines": timelines, "ready_note": _READY}

    def blocks(self, record: ClassScheme, user: User) -> Sequence[Block]:
        return [self.facts(record, "organisation", "since", "damage_in"), levels(record.document)]


def _limit(value: Any) -> str:
    if value is None:
        return gettext("No limit")
    return classes.figure(value) if isinstance(value, str) else f"≤\u00a0{classes.figure(value)}"


def levels(document: dict[str, Any]) -> Listing:
    rows = document["levels"]
    used = [name for name in tables.CRITERIA if name in rows[0]]
    lines = [[row["name"], *(_limit(row.get(name)) for name in used)] for row in rows]
    headings = [_("Class of emergency"), *(classes.criterion(name, document["damage_in"]) for name in used)]
    return Listing(tables.LEVELS.label, headings, lines)
