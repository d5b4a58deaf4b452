"""The readiness board: for each emergency, is there a valid plan, was it practised, does the equipment work?

Every reader gets the same answer. Drills and equipment of units that the reader may not see count too,
but their names, dates and number are left out.
"""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import IO, Any, NamedTuple
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from core import clock, workbooks
from core.calc.dates import add_months
from core.formatting import shown
from core.ledgers import Tag
from core.ledgers.reports import cell_of
from core.models import Role, State, Unit, User
from core.services import reports
from core.workbooks import Column
from emergency.planning import plans
from emergency.planning.models import Emergency, Plan, settings_of
from emergency.planning.models.settings import WITH_SETTINGS
from emergency.readiness.filters import BoardFilter
from emergency.readiness.models import Drill, Equipment

_MOST_NAMED = 3


class Link(NamedTuple):
    text: str
    url: str


class Cell(NamedTuple):
    status: Tag
    detail: str = ""
    # Where the answer comes from, and what this user can do about a gap or a date that is near.
    url: str = ""
    remedy: Link | None = None

    @property
    def ok(self) -> bool:
        return self.status.tone != "bad"


class Row(NamedTuple):
    emergency: Emergency
    plan: Cell
    drill: Cell
    equipment: Cell

    @property
    def cells(self) -> tuple[Cell, Cell, Cell]:
        return self.plan, self.drill, self.equipment

    @property
    def ready(self) -> bool:
        return all(cell.ok for cell in self.cells)

    @property
    def status(self) -> Tag:
        return (
            Tag(pgettext("board", "Ready"), "good")
            if self.ready
            else Tag(pgettext("board", "Not ready"), "bad")
        )


def rows(user: User, unit: Unit | None = None) -> list[Row]:
    """A row for each live emergency that the user may see, in a fixed number of queries."""
    found = Emergency.objects.for_user(user).live()
    return judged(user, found.within(unit) if unit else found)


def judged(user: User, found: Any) -> list[Row]:
    """`found` is a queryset of emergencies that the user may see."""
    emergencies = list(found.select_related(WITH_SETTINGS))
    planned = plans.by_emergency(user, emergencies)
    drills = _serving(Drill.objects.defer("participants", "steps", "findings", "search"), found)
    equipment = _serving(Equipment.objects.order_by(*Equipment.SOONEST_FIRST), found)
    return [
        Row(
            one,
            _plan(user, one, planned[one.pk]),
            _drill(user, one, drills[one.pk]),
            _equipment(user, one, equipment[one.pk]),
        )
        for one in emergencies
    ]


def _serving(records: Any, emergencies: Any) -> dict[int, list[Any]]:
    """Each emergency's live drills or equipment, whoever may see them."""
    name = records.model._meta.model_name
    links = records.model.emergencies.through.objects.filter(emergency__in=emergencies.values("pk"))
    served, found = defaultdict(list), defaultdict(list)
    for record, emergency in links.values_list(name, "emergency"):
        served[record].append(emergency)
    for record in records.live().filter(pk__in=links.values(name)).select_related(WITH_SETTINGS):
        for emergency in served[record.pk]:
            found[emergency].append(record)
    return found


def _url(route: str, *args: int, **query: Any) -> str:
    return reverse(route, args=args) + (f"?{urlencode(query)}" if query else "")


def _offer(user: User, record: Any, text: str, url: str) -> Link | None:
    return Link(text, url) if user.can(Role.ASSESSOR, record.unit) else None


def _new(user: User, emergency: Emergency, text: str, route: str, **more: Any) -> Link | None:
    return _offer(
        user, emergency, text, _url(route, unit=emergency.unit_id, emergencies=emergency.pk, **more)
    )


def _plan(user: User, emergency: Emergency, found: Sequence[Plan]) -> Cell:
    if not found:
        remedy = _offer(user, emergency, _("Write a plan"), _url("plan_add", emergency=emergency.pk))
        return Cell(Tag(_("No plan"), "bad"), remedy=remedy)
    plan, url = found[0], found[0].get_absolute_url()
    until = _("Until %(date)s") % {"date": shown(plan.valid_until)} if plan.valid_until else ""
    detail = ". ".join(filter(None, [plan.name, plan.get_flag_display(), until]))
    if plan.standing == Plan.Standing.VALID:
        remedy = None
    elif plan.latest.state == State.IN_REVIEW:
        remedy = Link(_("Waiting for approval"), url)
    elif plan.latest.state == State.DRAFT:
        remedy = _offer(user, plan, _("Finish the draft"), url)
    else:
        remedy = _offer(user, plan, _("Revise the plan"), _url("plan_edit", plan.pk))
    return Cell(plan.status, detail, url, remedy)


def _drill(user: User, emergency: Emergency, found: Sequence[Drill]) -> Cell:
    """The latest drill that was held decides, so a failure cancels an earlier pass."""
    settings, today = settings_of(emergency.unit), clock.today()
    last = max((one for one in found if one.held_on), key=lambda one: (one.on, one.pk), default=None)
    until = add_months(last.on, settings.drill_months) if last else today
    if not last:
        status = Tag(_("Never practised"), "bad")
    elif last.failed:
        status = Tag(_("The last drill was failed"), "bad")
    elif until < today:
        status = Tag(_("Practised too long ago"), "bad")
    elif until <= today + settings.notice:
        status = Tag(_("A drill is needed soon"), "warning")
    else:
        status = Tag(_("Practised"), "good")
    words, url = [], ""
    if last and user.can(Role.READER, last.unit):
        words, url = [_("Held on %(date)s") % {"date": shown(last.on)}], last.get_absolute_url()
        words += [] if last.failed else [_("Counts until %(date)s") % {"date": shown(until)}]
    elif last:
        words = [_("By a drill of a unit that you may not see")]
    coming = next((one for one in found if one.is_open and user.can(Role.READER, one.unit)), None)
    if coming:
        text = _("The drill of %(date)s is overdue") if coming.is_overdue else _("The next is on %(date)s")
        words.append(text % {"date": shown(coming.planned_on)})
    remedy = None
    if coming and coming.planned_on <= max(
        until if status.tone == "warning" else today, today + settings.notice
    ):
        remedy = _offer(user, coming, _("Record the result"), _url("drill_result", coming.pk))
    remedy = remedy or _new(user, emergency, _("Schedule a drill"), "drill_add", name=emergency.name)
    needed = status.tone != "good" or (coming and coming.is_overdue)
    return Cell(status, ". ".join(words), url, remedy if needed else None)


def _equipment(user: User, emergency: Emergency, found: Sequence[Equipment]) -> Cell:
    if not found:
        remedy = _new(user, emergency, _("Add equipment"), "equipment_add")
        return Cell(Tag(_("No equipment listed"), "bad"), remedy=remedy)
    seen = [item for item in found if user.can(Role.READER, item.unit)]
    wanting = [item for item in seen if item.standing != Equipment.Standing.READY]
    if not all(item.is_ready for item in found):
        status = Tag(_("Not all of it is ready"), "bad")
    elif wanting:
        status = Tag(Equipment.Standing.DUE.label, "warning")
    else:
        status = Tag(_("Inspected and working"), "good")
    counts = {"ready": sum(item.is_ready for item in seen), "total": len(seen)}
    words = [_("Ready: %(ready)s of %(total)s") % counts] if seen else []
    words += [f"{item}: {str(item.standing.label).lower()}" for item in wanting[:_MOST_NAMED]]
    if len(wanting) > _MOST_NAMED:
        words.append(_("And %(count)s more") % {"count": len(wanting) - _MOST_NAMED})
    if seen and not wanting:
        words.append(_("The next inspection is due by %(date)s") % {"date": shown(seen[0].next_on)})
    if len(seen) < len(found):
        words.append(_("Equipment of units that you may not see also counts"))
    inspect = _url("equipment_inspect", emergency=emergency.pk, due=1)
    offers = (_offer(user, item, _("Record an inspection"), inspect) for item in wanting)
    url = _url("equipment_list", emergency=emergency.pk) if seen else ""
    return Cell(status, ". ".join(words), url, next(filter(None, offers), None))


def title() -> str:
    return _("Readiness board")


def headings() -> list[str]:
    """Of a row's `cells`."""
    return [_("Response plan"), _("Drill"), _("Equipment")]


def papers(unit: Unit | None) -> list[Link]:
    """What an inspector asks for: the addresses that order the Excel reports of a unit."""
    own = {"unit": unit.pk} if unit else {}
    # The plant's commission, teams and call lists serve its shops too.
    shared = own | {"above": 1} if unit and unit.parent_id else own
    year = {"year": clock.today().year}
    return [
        Link(_("List of emergencies"), _url("emergency_report", **own)),
        Link(_("List of the plans"), _url("plan_report", **own)),
        Link(_("Schedule of drills for %(year)s") % year, _url("drill_schedule_report", **own)),
        Link(_("Journal of drills"), _url("drill_report", **own)),
        Link(_("Emergency equipment"), _url("equipment_report", **own)),
        Link(_("Members of the commission"), _url("commission_report", **shared)),
        Link(_("Minutes and decisions"), _url("meeting_report", **shared)),
        Link(_("Response teams"), _url("team_report", **shared)),
        Link(_("Call lists"), _url("call_list_report", **shared)),
        Link(_("Accidents and incidents"), _url("accident_report", **own)),
    ]


def verdict(found: Sequence[Row]) -> str:
    if not found:
        return _("No emergencies are listed here, so readiness cannot be judged.")
    ready = sum(row.ready for row in found)
    if ready == len(found):
        return _("Ready for every listed emergency: each has a valid plan, a drill and checked equipment.")
    gaps = Counter(at for row in found for at, cell in enumerate(row.cells) if not cell.ok)
    lacks = [_("without a valid plan: %s"), _("not practised: %s"), _("without checked equipment: %s")]
    return _("Ready for %(ready)s of the %(total)s listed emergencies; %(gaps)s.") % {
        "ready": ready,
        "total": len(found),
        "gaps": ", ".join(text % gaps[at] for at, text in enumerate(lacks) if gaps[at]),
    }


def write(file: IO[bytes], found: BoardFilter) -> None:
    board = judged(found.user, found.rows)
    columns = [
        Column(_("Potential emergency"), 26),
        Column(_("Unit"), 16),
        Column(_("Readiness"), 13),
        *(
            Column(name, width, group=heading)
            for heading in headings()
            for name, width in ((_("State"), 15), (_("Grounds"), 25))
        ),
    ]
    lines = (
        [
            row.emergency.name,
            str(row.emergency.unit),
            cell_of(row.status),
            *(value for cell in row.cells for value in (cell_of(cell.status), cell.detail)),
        ]
        for row in board
    )
    subtitle = f"{reports.subtitle(found)}. {verdict(board)}"
    workbooks.write_table(file, title(), columns, lines, subtitle=subtitle)
