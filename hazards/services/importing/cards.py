"""Importing hazard cards."""

from typing import Any

from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from core.calc import progress
from core.calc.documents import Strict, validate
from core.errors import Refused, RefusedMany
from core.models import Action, Job, Unit, Upload, User
from core.services import jobs, records, units
from core.text import fold
from hazards.excel.reading import Options, Reading, read_cards
from hazards.excel.records import ENTRY_TEXTS
from hazards.models import MethodVersion, Workplace
from hazards.services import cards, content, methods
from hazards.services.importing.merging import given, head_of
from hazards.services.importing.planning import Plan, Step, plan_import


def read(target: Unit, file: bytes, name: str, options: Options) -> Reading:
    return read_cards(file, name, [version.record for version in methods.current(target.root)], options)


class _Given(Strict):
    options: Options


def checked(options: object) -> Options:
    return validate(_Given, {"options": options}).options


def preview(user: User, target: Unit, file: bytes, name: str, options: Options, reason: str = "") -> Plan:
    return plan_import(user, target, read(target, file, name, options), reason)


@transaction.atomic
def store(
    user: User, target: Unit, reading: Reading, name: str, skip_bad: bool = False, reason: str = ""
) -> Plan:
    """All or nothing: with errors, `stored` stays false unless `skip_bad` lets the good rows in."""
    # One import at a time in an organisation, or the same file sent twice would be stored twice.
    records.lock(target.root)
    plan = plan_import(user, target, reading, reason)
    if plan.errors and not (skip_bad and plan.steps):
        return plan
    made = _Made(user)
    new = []
    for done, step in enumerate(plan.steps):
        progress.report(0.5 + 0.3 * done / len(plan.steps))
        workplace = made.workplace(step)
        if step.card and step.change:
            cards.save(user, step.card, step.card.version, step.change, Action.IMPORT, name)
        elif not step.card:
            entries = [
                content.entry_of(position, given(entry, *ENTRY_TEXTS), entry.rating, entry.residual)
                for position, entry in enumerate(step.record.entries, 1)
            ]
            new.append(cards.NewCard(workplace, made.version(step), head_of(step.record), entries))
    created = cards.create_many(user, new, Action.IMPORT, name)
    plan.touched = [step.card for step in plan.steps if step.card] + created
    plan.stored = True
    return plan


class _Made:
    """Makes each missing unit, workplace and method once."""

    def __init__(self, user: User) -> None:
        self.user = user
        self.units: dict[tuple[int, str], Unit] = {}
        self.workplaces: dict[tuple[int, str], Workplace] = {}
        self.versions: dict[int, MethodVersion] = {}

    def workplace(self, step: Step) -> Workplace:
        unit, record = step.spot.unit, step.record
        for name in step.spot.missing:
            if (key := (unit.pk, fold(name))) not in self.units:
                self.units[key] = units.create(self.user, {"name": name, "parent": unit})
            unit = self.units[key]
        values = given(record, "job_title", "headcount", "equipment")
        values |= {"kind": record.workplace_kind} if record.workplace_kind else {}
        key = unit.pk, fold(record.workplace)
        workplace = self.workplaces.get(key, step.workplace)
        if not workplace:
            values |= {"unit": unit, "name": record.workplace}
            workplace = records.create(self.user, Workplace, values, Action.IMPORT)
        elif given(workplace, *values) != values:
            workplace = records.update(self.user, workplace, values, None, Action.IMPORT)
        self.workplaces[key] = workplace
        return workplace

    def version(self, step: Step) -> MethodVersion:
        method = step.record.method
        if not step.version and id(method) not in self.versions:
            added = methods.create(self.user, step.spot.unit, method.scheme.model_dump(), method.key)
            self.versions[id(method)] = added.edition
        return step.version or self.versions[id(method)]


def start(user: User, upload: Upload, skip_bad: bool, reason: str = "") -> Job:
    title = _("Import of “%(file)s”") % {"file": upload.name}
    return jobs.start(
        user, run, title, upload=str(upload.pk), options=upload.options, skip_bad=skip_bad, reason=reason
    )


def run(job: Job) -> dict[str, Any]:
    upload = Upload.objects.for_user(job.user).get(pk=job.params["upload"])
    progress.report(0.05)
    reading = read(upload.unit, upload.read(), upload.name, Options(**job.params["options"]))
    progress.report(0.4)
    plan = store(job.user, upload.unit, reading, upload.name, job.params["skip_bad"], job.params["reason"])
    if not plan.stored:
        raise RefusedMany([Refused(str(problem), "file") for problem in plan.errors])
    listed = f"{reverse('cards')}?unit={upload.unit_id}"
    result = plan.as_json() | {
        "summary": summary(plan),
        "cards": [card.pk for card in plan.touched],
        "next": plan.touched[0].get_absolute_url() if len(plan.touched) == 1 else listed,
    }
    return {key: value for key, value in result.items() if key != "rows"}


def summary(plan: Plan) -> str:
    words = _(
        "New cards: %(cards_created)s. Hazards added: %(rows_added)s, changed: %(rows_changed)s, "
        "already there: %(rows_unchanged)s."
    )
    skipped = (
        " " + _("Errors skipped: %(count)s.") % {"count": len(plan.errors)}
        if plan.errors and plan.stored
        else ""
    )
    return words % plan.counts + skipped
