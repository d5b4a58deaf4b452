"""Adding a work to a programme, which plans its measure."""

from collections.abc import Mapping
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core.errors import Refused
from core.models import Role, User
from core.services import records
from emergency.programme.models import Programme, Work
from hazards.models import Measure
from hazards.services import measures, origins

OF_MEASURE = ("title", "kind", "responsible", "due_on")


@transaction.atomic
def create(user: User, values: Mapping[str, Any]) -> Work:
    """`values` name a `measure` that is in the plan already, or describe a new one by OF_MEASURE."""
    fields, programme = dict(values), values["programme"]
    records.require(user, Role.ASSESSOR, programme.owner)
    records.require_live(programme)
    planned = {name: fields.pop(name) for name in OF_MEASURE if name in fields}
    _check_failures(programme, set(fields.get("failures", ())))
    if measure := fields.get("measure"):
        if planned:
            raise _kept_in_plan(next(iter(planned)))
        if not measure.unit.path.startswith(programme.unit.path):
            message = _("Put the measure in “%(unit)s” or a unit inside it.")
            raise Refused(message % {"unit": programme.unit}, "measure")
        records.require_live(measure)
    else:
        usual = {"unit": programme.unit, "kind": Measure.Kind.ORGANISATIONAL}
        fields["measure"] = measures.create(user, usual | planned)
    work = records.create(user, Work, fields)
    # The measure's page then leads back here.
    origins.note(user, work.measure, work.address)
    return work


def update(user: User, work: Work, values: Mapping[str, Any], version: int | None) -> Work:
    records.require(user, Role.ASSESSOR, work.owner)
    if name := next((name for name in OF_MEASURE if name in values), None):
        raise _kept_in_plan(name)
    for name in ("programme", "measure"):
        if values.get(name, getattr(work, name)) != getattr(work, name):
            raise Refused(_("A work stays with its programme and its measure."), name)
    if set(values.get("failures", work.failures)) != set(work.failures) and not work.programme.is_seen_by(
        user
    ):
        raise Refused(_("Only someone who may see the programme can choose among its failures."), "failures")
    _check_failures(work.programme, set(values.get("failures", ())) - set(work.failures))
    return records.update(user, work, values, version)


def _kept_in_plan(name: str) -> Refused:
    return Refused(_("This is kept in the risk management plan. Change it on the measure."), name)


def _check_failures(programme: Programme, chosen: set[str]) -> None:
    if chosen - {row["id"] for row in programme.failures}:
        raise Refused(_("Choose among the typical failures of this programme."), "failures")
