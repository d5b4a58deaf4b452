"""Writing, approving and flagging plans."""

from collections.abc import Iterable, Mapping
from datetime import date
from typing import Any

from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from core import clock
from core.calc.dates import add_months
from core.errors import Refused, RefusedMany
from core.models import Action, Record, RecordFile, Role, State, Unit, User
from core.services import approval, files, history, records
from emergency.planning.models import Emergency, Plan, PlanRevision, settings_of
from emergency.planning.models.plans import COUNTING, CURRENT
from emergency.planning.models.tables import LEVELS

_SOUNDNESS = ["valid", "expiring", "flagged", "expired", "draft"]


def by_emergency(user: User, emergencies: Iterable[Emergency]) -> dict[int, list[Plan]]:
    """Each emergency's plans, the soundest first.

    A plan counts by its approved revision. One that has never been approved is listed by its draft,
    with the status “draft only”.
    """
    found: dict[int, list[Plan]] = {one.pk: [] for one in emergencies}
    counting = PlanRevision.objects.filter(COUNTING, emergencies__in=list(found))
    for plan in Plan.objects.for_user(user).filter(pk__in=counting.values("plan")).with_state():
        for one in (plan.in_force or plan.latest).emergencies.all():
            if one.pk in found:
                found[one.pk].append(plan)
    return {pk: soundest_first(plans) for pk, plans in found.items()}


def soundest_first(plans: Iterable[Plan]) -> list[Plan]:
    return sorted(plans, key=lambda plan: (_SOUNDNESS.index(plan.standing), plan.name))


def compare(old: PlanRevision, new: PlanRevision) -> list[tuple[str, Any, Any]]:
    return list(new.plan.describe(*history.changed(old.snapshot(), new.snapshot())))


@transaction.atomic
def flag_covering(
    user: User,
    emergencies: Iterable[Emergency],
    why: Plan.Flag,
    comment: str,
    on: date | None = None,
    source: Record | None = None,
) -> list[Plan]:
    """Mark for revision the plans that cover these emergencies, whatever the user's role on them.

    A revision that is with the approver counts too, since it was written before this happened.
    An archived plan is marked in case it is restored, but not returned.
    Versions stay, so that nobody's open editor goes stale.
    If it happened `on` an earlier day, revisions submitted after that day are left alone.
    A `comment` that quotes a `source` gives way to its number where a plan's readers may not all see it.
    """
    end = clock.end_of(on or date.max)
    states = Q(state__in=(State.APPROVED, State.IN_REVIEW), submitted_at__lt=end)
    covering = PlanRevision.objects.filter(states, emergencies__in=[one.pk for one in emergencies])
    flagged = []
    for found in Plan.objects.filter(pk__in=covering.values("plan")).order_by("pk"):
        plan = records.lock(found)
        told = f"№ {source.pk}" if source and not _readers_see(plan, source) else comment
        raised = plan.flags.create(why=why, comment=told)
        plan.flag = why
        plan.save(update_fields=["flag"])
        history.write(user, plan, Action.FLAG, comment=str(raised))
        flagged.append(plan)
    return [plan for plan in flagged if not plan.archived_at]


def _readers_see(plan: Plan, record: Record) -> bool:
    named = PlanRevision.objects.filter(CURRENT, plan=plan).values_list("emergencies__unit__path", flat=True)
    return all(record.owner.path.startswith(path) for path in (plan.unit.path, *named))


def require_inside(unit: Unit, emergencies: Iterable[Emergency]) -> None:
    """So that whoever reads the unit's record may also read its emergencies."""
    for one in emergencies:
        if not one.unit.path.startswith(unit.path):
            message = _("“%(name)s” belongs neither to “%(unit)s” nor to a unit inside it.")
            raise Refused(message % {"name": one, "unit": unit}, "emergencies")
        if one.archived_at:
            raise Refused(_("“%(name)s” is in the archive. Restore it first.") % {"name": one}, "emergencies")


@transaction.atomic
def create(user: User, values: Mapping[str, Any]) -> Plan:
    """`values` hold `unit`, `emergencies`, any of `PlanRevision.CONTENT`, and perhaps a `call_list`."""
    unit = values["unit"]
    records.require(user, Role.ASSESSOR, unit)
    records.require_live(unit)
    plan = Plan.objects.create(unit=unit)
    revision = PlanRevision.objects.create(plan=plan, number=1)
    _fill(revision, {"emergencies": [], **values})
    plan.name = revision.name
    plan.save()
    history.write(user, plan, Action.CREATE, after=revision.snapshot())
    return plan


@transaction.atomic
def update(user: User, plan: Plan, values: Mapping[str, Any], version: int | None) -> Plan:
    """Change the draft. An approved plan gets a new one, even with no change, so that it can be renewed."""
    plan, draft, before = _open(user, plan, version)
    if values.get("unit", plan.unit) != plan.unit:
        raise Refused(_("A plan cannot pass to another unit."), "unit")
    _fill(draft, values)
    return _close(user, plan, draft, before, Action.UPDATE)


@transaction.atomic
def attach(user: User, plan: Plan, file: UploadedFile) -> RecordFile:
    """A file is part of a revision, so it goes to the draft."""
    plan, draft, before = _open(user, plan, None)
    name = files.checked_name(file)
    made = RecordFile.objects.create(record=plan.address, name=name, file=file, added_by=str(user))
    draft.files.add(made)
    _close(user, plan, draft, before, Action.ATTACH)
    return made


@transaction.atomic
def detach(user: User, plan: Plan, file: RecordFile, version: int | None = None) -> Plan:
    """Leave a file out of the draft. Earlier revisions keep it."""
    plan, draft, before = _open(user, plan, version)
    if not draft.files.filter(pk=file.pk).exists():
        raise Refused(_("The latest revision has no such file."), "file")
    draft.files.remove(file)
    return _close(user, plan, draft, before, Action.UPDATE)


def _open(user: User, plan: Plan, version: int | None) -> tuple[Plan, PlanRevision, history.Values]:
    """The locked plan, its draft, and how it stood before."""
    records.require(user, Role.ASSESSOR, plan.owner)
    plan = records.lock(plan, version)
    records.require_live(plan)
    latest = plan.latest
    before = _noted(latest)
    if latest.state == State.IN_REVIEW:
        raise Refused(_("The plan is with the approver. Withdraw it to make changes."), "state")
    if latest.state == State.DRAFT:
        return plan, latest, before
    plan.revisions.update(is_latest=False)
    content = {name: getattr(latest, name) for name in latest.CONTENT}
    draft = plan.revisions.create(number=plan.revisions.count() + 1, **content)
    draft.emergencies.set(latest.emergencies.all())
    draft.files.set(latest.files.all())
    return plan, draft, before


def _noted(revision: PlanRevision) -> history.Values:
    return revision.snapshot() | {"revision": revision.number}


def _close(user: User, plan: Plan, draft: PlanRevision, before: history.Values, action: Action) -> Plan:
    if (after := _noted(draft)) != before:
        if not plan.valid_until:
            plan.name = draft.name
        records.bump(plan)
        history.write(user, plan, action, before, after)
    return records.lock(plan)


def _fill(revision: PlanRevision, values: Mapping[str, Any]) -> None:
    for name in values.keys() & set(revision.CONTENT):
        setattr(revision, name, values[name])
    if call_list := values.get("call_list"):
        revision.notify = [*revision.notify, *(row for row in call_list.calls if row not in revision.notify)]
    records.check(revision, exclude=tuple({one.name for one in revision._meta.fields} - {*revision.CONTENT}))
    revision.save()
    if "emergencies" in values:
        chosen = set(values["emergencies"])
        if not chosen:
            raise Refused(_("Choose at least one emergency."), "emergencies")
        require_inside(revision.plan.unit, chosen - set(revision.emergencies.all()))
        revision.emergencies.set(chosen)


def gaps(revision: PlanRevision) -> list[Refused]:
    """What keeps a draft from being sent for approval."""
    found = []
    for level, (label, _reach) in LEVELS.items():
        signs, actions = getattr(revision, f"signs_{level}").strip(), getattr(revision, f"actions_{level}")
        if actions and not signs:
            message = _("%(level)s has actions, but no signs to recognise it by.")
            found.append(Refused(message % {"level": label}, f"signs_{level}"))
        if signs and not actions:
            message = _("%(level)s has signs, but no actions.")
            found.append(Refused(message % {"level": label}, f"actions_{level}"))
    if not found and not any(getattr(revision, f"actions_{level}") for level in LEVELS):
        found.append(Refused(_("The plan has no actions at any level."), "actions_a"))
    return found


@transaction.atomic
def move(user: User, plan: Plan, version: int | None, action: Action, comment: str = "") -> Plan:
    records.require(user, approval.MOVES[action].role, plan.owner)
    plan = records.lock(plan, version)
    revision = plan.latest
    if action == Action.SUBMIT and revision.state == State.DRAFT and (found := gaps(revision)):
        raise RefusedMany(found)
    if action == Action.APPROVE and revision.state == State.IN_REVIEW:
        revision.names = revision.facts
        revision.valid_until = add_months(clock.today(), 12 * settings_of(plan.unit).plan_years)
        plan.name, plan.valid_until = revision.name, revision.valid_until
        # What happened after the revision was sent for approval has not been taken into account.
        plan.open_flags.filter(raised_at__lte=revision.submitted_at).update(cleared_by=revision)
        plan.flag = plan.open_flags.values_list("why", flat=True).last() or ""
    approval.move(user, plan, revision, action, comment)
    return records.lock(plan)
