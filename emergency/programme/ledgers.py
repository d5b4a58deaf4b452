from collections.abc import Sequence
from typing import Any

from django.db.models import Prefetch
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.filters import ScopedFilter
from core.formatting import shown
from core.ledgers import Column, Ledger, Tag
from core.ledgers.ledger import value_of, words
from core.models import User
from core.worksheets import Block, Facts, Heading, Listing
from core.worksheets.blocks import panels
from emergency.programme import works
from emergency.programme.filters import ProgrammeFilter, WorkFilter
from emergency.programme.forms import ProgrammeForm, WorkForm
from emergency.programme.models import CHECKPOINTS, FAILURES, Programme, Work

_TITLE = Column(str, 30, _("Work to be done"))
_OWNER = Column(lambda work: work.measure.responsible, 17, _("Owner"))
_DUE = Column(lambda work: work.measure.due_on, 11, _("Due date"))
_STATE = Column("state", 16, _("Status"))
_DETAILS = [
    Column("addressed", 22, _("Failures addressed")),
    _OWNER,
    Column("performers", 17),
    Column("documents", 22),
    _DUE,
    _STATE,
]


def _progress(programme: Any) -> Tag:
    counted = [work for work in programme.seen_works if work.measure.status != "cancelled"]
    late = sum(work.state.tone == "bad" for work in counted)
    figures = {"done": sum(bool(work.measure.done_on) for work in counted), "all": len(counted), "late": late}
    if late:
        return Tag(gettext("Done %(done)s of %(all)s; overdue: %(late)s") % figures, "bad")
    return Tag(gettext("Done %(done)s of %(all)s") % figures)


def works_of(programme: Programme, user: User) -> list[Work]:
    """In the order of the life cycle. An archived programme shows those that were archived with it."""
    rows = programme.works.for_user(user).filter(archived_at=programme.archived_at).select_related("measure")
    return sorted(rows, key=lambda work: Work.Stage.values.index(work.stage))


class Works(Ledger):
    key, prefix = "programme_work", "emergency/programmes/works"
    form, filter, service = WorkForm, WorkFilter, works
    name, plural, new_title = _("Work of a programme"), _("Works of the programmes"), _("New work")
    intro = _("Each work is a measure: its status, owner and dates are kept in the risk management plan.")
    empty = _("There are no works yet. Open a programme and add its first.")
    columns = [_TITLE, Column("programme"), Column("stage"), _OWNER, _DUE, _STATE]
    sheet_columns = [Column("programme", 24), Column("stage", 17), _TITLE, *_DETAILS]
    related = ("programme", "measure__unit")
    list_template = "emergency/journal/programmes.html"
    template = "emergency/journal/work.html"
    form_template = "emergency/journal/work_form.html"

    def blocks(self, record: Work, user: User) -> Sequence[Block]:
        columns = [Column("programme"), Column("stage"), *_DETAILS]
        facts = Facts([(self.label(one), words(value_of(record, one.value))) for one in columns])
        return [facts, *self.tables(record, "checkpoints")]

    def context(self, record: Work, user: User) -> dict[str, Any]:
        return {"sees_programme": record.programme.is_seen_by(user)}


class Programmes(Ledger):
    key, prefix = "programme", "emergency/programmes"
    form, filter = ProgrammeForm, ProgrammeFilter
    name, plural, new_title = _("Reliability programme"), _("Reliability programmes"), _("New programme")
    intro = _(
        "What is done at each stage of an object's life to prevent its typical failures, by whom and when."
    )
    empty = _("There are no programmes yet. Name the object and its typical failures, then add the works.")
    columns = [Column("name", 50), Column("unit", 30), Column(_progress, 30, _("Programme's works"))]
    list_template = "emergency/journal/programmes.html"
    template = "emergency/journal/programme.html"

    def rows(self, found: ScopedFilter) -> Any:
        seen = Work.objects.for_user(found.user).live().select_related("measure")
        return super().rows(found).prefetch_related(Prefetch("works", seen, "seen_works"))

    def blocks(self, record: Programme, user: User) -> Sequence[Block]:
        return [self.facts(record, "unit", "subject", "targets")]

    def context(self, record: Programme, user: User) -> dict[str, Any]:
        found = works_of(record, user)
        return {"works": found, "tables": panels(_titled(_failures(record, found), _checkpoints(found)))}

    def sheet_blocks(self, record: Programme, user: User) -> Sequence[Block]:
        found, ledger = works_of(record, user), Works()
        columns = [Column("stage"), _TITLE, *_DETAILS]
        lines = [
            [number, *(words(value_of(work, one.value)) for one in columns)]
            for number, work in enumerate(found, 1)
        ]
        listed = Listing(_("Programme's works"), ["№", *map(ledger.label, columns)], lines)
        return [*self.blocks(record, user), *_titled(_failures(record, found), listed, _checkpoints(found))]

    def signers(self, record: Any = None) -> Sequence[tuple[str, str]]:
        return (
            [(gettext("Programme drawn up by"), ""), (gettext("Programme approved by"), "")] if record else ()
        )


def _titled(*tables: Listing) -> list[Block]:
    found: list[Block] = []
    for table in tables:
        found += [Heading(table.title), table] if table.rows else []
    return found


def _failures(programme: Programme, found: list[Work]) -> Listing:
    """Each with the numbers of the works against it, so that one with none stands out."""
    rows = []
    for row in programme.failures:
        against = (
            n for n, w in enumerate(found, 1) if row["id"] in w.failures and w.measure.status != "cancelled"
        )
        numbers = ", ".join(f"№\u00a0{number}" for number in against) or gettext("No work addresses it")
        rows.append([*(row.get(column.key) for column in FAILURES.columns), numbers])
    return Listing(FAILURES.label, [*(one.label for one in FAILURES.columns), _("Programme's works")], rows)


def _checkpoints(found: list[Work]) -> Listing:
    points = [(number, row) for number, work in enumerate(found, 1) for row in work.checkpoints]
    rows = [
        [
            f"№\u00a0{number}",
            *(shown(row.get(one.key) and one.write(row[one.key])) for one in CHECKPOINTS.columns),
        ]
        for number, row in sorted(points, key=lambda point: point[1]["on"])
    ]
    return Listing(
        CHECKPOINTS.label, [_("Work to be done"), *(one.label for one in CHECKPOINTS.columns)], rows
    )


LEDGERS: list[Ledger] = [Programmes(), Works()]
