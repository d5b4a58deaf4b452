from collections.abc import Callable, Sequence
from typing import Any

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from core.filters import ScopedFilter
from core.formatting import shown
from core.ledgers import Column, Tag
from core.models import User
from core.worksheets import Block, Heading, Listing
from emergency.planning import filters, forms, meetings
from emergency.planning.documents import numbered
from emergency.planning.ledgers.tabs import PEOPLE, Tabbed
from emergency.planning.models import Commission, Meeting
from hazards.models import Measure


def _whole(name: str, label: Any) -> Column:
    """A record's table in one cell of the Excel list."""

    def lines(record: Any) -> str:
        columns = record._meta.get_field(name).table.columns
        rows = (
            [one.write(row[one.key]) for one in columns if one.key in row] for row in getattr(record, name)
        )
        return "\n".join(f"{number}. {', '.join(row)}" for number, row in enumerate(rows, 1))

    return Column(lines, 48, label)


def _count(name: str) -> Callable[[Any], int]:
    return lambda record: len(getattr(record, name))


class WithPeople(Tabbed):
    """On the page, the telephone numbers in its tables can be dialled."""

    tabs = PEOPLE
    plain: Sequence[str]
    grids: Sequence[str]

    def blocks(self, record: Any, user: User, links: bool = True) -> Sequence[Block]:
        found: list[Block] = [self.facts(record, *self.plain)]
        for name in self.grids:
            found += numbered(record._meta.get_field(name).table, getattr(record, name), links)
        return found

    def sheet_blocks(self, record: Any, user: User) -> Sequence[Block]:
        return self.blocks(record, user, links=False)


def _chair(commission: Commission) -> str:
    chairs = (row for row in commission.members if row["seat"] == "chair")
    return "; ".join(f"{row['position']} {row.get('name', '')}".strip() for row in chairs)


class Commissions(WithPeople):
    key, prefix = "commission", "emergency/commission"
    form, filter = forms.CommissionForm, filters.CommissionFilter
    name, new_title = _("Emergency commission"), _("New commission")
    intro = _("The commission keeps the list of emergencies and directs the response to them.")
    empty = _("Enter the commission and its members. Then its meetings can be recorded.")
    plain, grids = ("unit", "order"), ("members",)
    columns = [
        Column("name", 35),
        Column("unit", 25),
        Column("order", 25),
        Column(_chair, 30, pgettext_lazy("commission", "Chair")),
        Column(_count("members"), 10, _("Number of people")),
    ]
    sheet_columns = [*columns[:3], _whole("members", _("Members of the commission"))]
    template = "emergency/planning/commission.html"

    def context(self, record: Commission, user: User) -> dict[str, Any]:
        latest = meetings.with_progress(record.meetings.live())[:10]
        return {"meetings": [(meeting, progress(meeting)) for meeting in latest]}


def progress(meeting: Any) -> Tag | None:
    if meeting.overdue:
        return Tag(_("Overdue"), "bad")
    if meeting.unfinished:
        return Tag(Measure.Status.IN_PROGRESS.label)
    return Tag(Measure.Status.DONE.label, "good") if meeting.finished else None


def _outcome(measure: Measure) -> str:
    status = _("Overdue") if measure.is_overdue else measure.get_status_display()
    return f"{status}, {shown(measure.done_on)}" if measure.done_on else str(status)


class Meetings(Tabbed):
    key, prefix, tabs = "meeting", "emergency/commission/minutes", PEOPLE
    form, filter, service = forms.MeetingForm, filters.MeetingFilter, meetings
    name, new_title = _("Minutes of the commission's meeting"), _("New minutes")
    intro = _("A decision with a due date becomes a measure, and is tracked until it is done.")
    empty = _("No meeting has been recorded. Minutes belong to a commission, so enter that first.")
    columns = [
        Column(str, 26, pgettext_lazy("meeting", "Minutes")),
        Column("commission", 25),
        Column("agenda", 40),
        Column(progress, 16, _("Decisions")),
    ]
    sheet_columns = [
        Column("number", 10),
        Column("held_on", 12),
        *columns[1:3],
        _whole("decisions", _("Decisions")),
        Column(progress, 16, _("Status")),
    ]
    related = ("commission__unit",)
    template = "emergency/planning/meeting.html"

    def rows(self, found: ScopedFilter) -> Any:
        return meetings.with_progress(super().rows(found))

    def blocks(self, record: Meeting, user: User) -> Sequence[Block]:
        return [self.facts(record, "commission", "held_on", "agenda", "present", "discussion")]

    def sheet_blocks(self, record: Meeting, user: User) -> Sequence[Block]:
        rows = [
            [f"{number}. {one.text}", one.who, shown(one.due_on), one.measure and _outcome(one.measure)]
            for number, one in enumerate(meetings.decisions(user, record), 1)
        ]
        headings = [_("Decision"), _("Owner"), _("Due date"), _("Status")]
        listed: list[Block] = [Heading(_("Decisions")), Listing(_("Decisions"), headings, rows)]
        return [*self.blocks(record, user), *(listed if rows else [])]

    def signers(self, record: Any = None) -> Sequence[tuple[str, str]]:
        return [(position, name) for position, name in record.signers] if record else ()

    def context(self, record: Meeting, user: User) -> dict[str, Any]:
        return {"decisions": meetings.decisions(user, record)}


class Teams(WithPeople):
    key, prefix = "team", "emergency/commission/teams"
    form, filter = forms.TeamForm, filters.TeamFilter
    name, new_title = _("Response team"), _("New team")
    intro = _("Volunteer response teams, with their people and kit.")
    empty = _("Enter a team: who is in it, what each does, and where its kit is kept.")
    plain, grids = ("unit", "tasks", "assembly"), ("people", "kit")
    columns = [
        Column("name", 30),
        Column("unit", 22),
        Column("assembly", 25),
        Column(_count("people"), 10, _("Number of people")),
    ]
    sheet_columns = [*columns[:3], _whole("people", _("People of the team")), _whole("kit", _("Kit"))]


class CallLists(WithPeople):
    key, prefix = "call_list", "emergency/commission/calls"
    form, filter = forms.CallListForm, filters.CallListFilter
    name, new_title = _("Call list"), _("New call list")
    intro = _("Whom to call, and in what order. On a phone, tap a number to dial it.")
    empty = _("Enter a call list. A new plan of its unit starts with these calls.")
    plain, grids = ("unit",), ("calls",)
    columns = [Column("name", 30), Column("unit", 25), Column(_count("calls"), 10, _("Number of calls"))]
    sheet_columns = [*columns[:2], _whole("calls", _("Order of calls"))]
