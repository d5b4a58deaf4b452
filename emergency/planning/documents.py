"""A plan's revision, and the tables of other records, as pages and workbooks show them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core import clock
from core.formatting import shown
from core.links import reasons
from core.models import Job, State, User
from core.services import jobs, reports
from core.workbooks import BOLD, CENTRED, HEADING, PLAIN, TEXT, Book, Cell, Sheet
from core.worksheets import Block, Heading, Json, Listing, Table
from core.worksheets.blocks import listing
from core.worksheets.report import sign
from emergency.planning import phones
from emergency.planning.models import Plan, PlanRevision
from emergency.planning.models.tables import ACTIONS, LEVELS, NOTIFY

OUT_OF_DATE = gettext_lazy("The frequency of an emergency that this plan covers is out of date.")


class Stage(NamedTuple):
    """One level of development."""

    title: str
    signs: str
    actions: list[Json]


def stages(revision: PlanRevision) -> list[Stage]:
    found = (
        Stage(f"{label}: {reach}", getattr(revision, f"signs_{level}"), getattr(revision, f"actions_{level}"))
        for level, (label, reach) in LEVELS.items()
    )
    return [stage for stage in found if stage.signs or stage.actions]


def dialled(rows: Sequence[Json]) -> list[Json]:
    return [row | {"phone": phones.linked(row["phone"])} if "phone" in row else row for row in rows]


def numbered(table: Table, rows: Sequence[Json], links: bool) -> list[Block]:
    if not rows:
        return []
    plain = listing(table, dialled(rows) if links else rows)
    lines = [[number, *row] for number, row in enumerate(plain.rows, 1)]
    return [Heading(table.label), Listing(table.label, [_("No."), *plain.headings], lines)]


def stale_emergencies(revision: PlanRevision) -> set[str]:
    """The addresses of those that it covers whose frequency is out of date."""
    return set() if revision.state == State.SUPERSEDED else reasons.stale_among(revision.emergencies.all())


def warnings(revision: PlanRevision) -> list[str]:
    """Why this paper may not be relied on."""
    plan = revision.plan
    found = [_("This plan is in the archive and is not in force.")] if plan.archived_at else []
    if revision.state == State.SUPERSEDED:
        return [*found, _("This revision has been replaced and is not in force.")]
    if revision.state != State.APPROVED:
        return [*found, _("DRAFT. It has not been approved and is not in force.")]
    if revision.valid_until and revision.valid_until < clock.today():
        found.append(_("EXPIRED. It was valid until %(date)s.") % {"date": shown(revision.valid_until)})
    if plan.flag:
        found.append(_("This plan is marked for revision."))
    if stale_emergencies(revision):
        found.append(str(OUT_OF_DATE))
    return found


def head(revision: PlanRevision) -> list[tuple[str, Any]]:
    approved = revision.approved_at and f"{shown(revision.approved_on)}, {revision.approved_by}"
    pairs = [
        (_("Unit"), revision.facts["unit"]),
        (_("Emergencies covered"), "\n".join(revision.facts["emergencies"])),
        (_("Who leads the response"), revision.leader),
        (_("Revision"), f"{revision.number} ({revision.get_state_display().lower()})"),
        (_("Approval"), approved),
        (_("Valid until"), revision.valid_until and shown(revision.valid_until)),
    ]
    return [(label, value) for label, value in pairs if value]


def order_workbook(user: User, revision: PlanRevision) -> Job:
    return jobs.start(user, _workbook, revision.name, plan=revision.plan_id, revision=revision.number)


def _workbook(job: Job) -> None:
    plan = Plan.objects.for_user(job.user).get(pk=job.params["plan"])
    revision = plan.revisions.get(number=job.params["revision"])
    with jobs.output(job, reports.file_name(job.title[:100])) as file, Book(file) as book:
        footer = f"{revision} ({revision.get_state_display().lower()}). {revision.name}"
        sheet = book.sheet(_("Response plan"), [5, 55, 28, 34, 11], landscape=True, footer=footer)
        sheet.title(revision.name, _("Made on %(date)s") % {"date": shown(clock.today())})
        for warning in warnings(revision):
            sheet.text(warning, BOLD._replace(size=14))
        for label, value in head(revision):
            sheet.line([Cell(label, TEXT, 2), Cell(value, TEXT, 3)])
        for stage in stages(revision):
            _heading(sheet, stage.title)
            sheet.heading(f"{_('Signs')}: {stage.signs or '—'}", PLAIN)
            _table(sheet, ACTIONS["a"], stage.actions, [1, 1, 1, 1])
        if revision.notify:
            _heading(sheet, _("Whom to notify"))
            _table(sheet, NOTIFY, revision.notify, [1, 1, 2])
        attached = "\n".join(file.name for file in revision.files.all())
        texts = {_("Evacuation"): revision.evacuation, _("Notes"): revision.notes, _("Attachments"): attached}
        for label, text in texts.items():
            if text:
                _heading(sheet, label)
                sheet.text(text)
        sign(sheet, _("Drawn up by"), _("Approved by"))


def _heading(sheet: Sheet, text: str) -> None:
    sheet.gap()
    sheet.heading(text, BOLD._replace(size=12))


def _table(sheet: Sheet, table: Table, rows: Sequence[Json], spans: list[int]) -> None:
    columns = list(zip(table.columns, spans, strict=True))

    def line(number: int, row: Json) -> list[Cell]:
        cells = (Cell(row.get(one.key), CENTRED if one.type == "number" else TEXT, n) for one, n in columns)
        return [Cell(number, CENTRED), *cells]

    headings = [Cell(_("No."), HEADING), *(Cell(str(one.label), HEADING, span) for one, span in columns)]
    sheet.table(headings, (line(number, row) for number, row in enumerate(rows, 1)))
