"""Creating, changing and archiving any record: with its permission, version check and history."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from datetime import date, datetime
from typing import Any, TypeVar

from django.apps import apps
from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.db import models, transaction
from django.utils.translation import gettext as _

from core import clock
from core.errors import Conflict, Refused, RefusedMany
from core.models import Action, Archivable, Event, Link, Record, Role, Unit, User
from core.numbers import whole
from core.services import history
from core.storable import check_year

R = TypeVar("R", bound=Record)
A = TypeVar("A", bound=Archivable)


def require(user: User, role: int, unit: Unit) -> None:
    if not user.can(role, unit):
        raise PermissionDenied(_("This needs the role “%(role)s”.") % {"role": Role(role).label})


def addressed(user: User, address: str) -> Record | None:
    """The record with this `Record.address`, if there is one and the user may see it."""
    label, _colon, number = address.partition(":")
    try:
        model: Any = apps.get_model(label)
    except (LookupError, ValueError):
        return None
    if not issubclass(model, Record):
        return None
    return model._default_manager.for_user(user).filter(pk=whole(number) or 0).first()


def lock(record: R, version: int | None = None) -> R:
    """Read the record afresh and hold it until commit. `version` is the one that the user saw."""
    rows: Any = record._meta.default_manager
    fresh = rows.select_for_update(no_key=True).get(pk=record.pk)
    if version is not None and version != fresh.version:
        last = Event.objects.of(fresh).first()
        message = _("This record was changed after you opened it, by %(user)s.")
        raise Conflict(message % {"user": last.user_name if last else "?"}, fresh.version)
    return fresh


def bump(record: Record) -> None:
    record.version += 1
    record.save()


def check(record: models.Model, exclude: tuple[str, ...] = ()) -> None:
    _validate(record, record.full_clean, exclude)


def check_fields(record: models.Model, exclude: tuple[str, ...] = ()) -> None:
    """Each field by itself, for a bulk write whose caller has compared the record with the others."""
    _validate(record, record.clean_fields, exclude)


def _validate(record: models.Model, clean: Callable[..., None], exclude: tuple[str, ...]) -> None:
    derived = [field.name for field in record._meta.fields if not field.editable]
    try:
        clean(exclude=[*derived, *exclude])
    except ValidationError as error:
        raise RefusedMany(
            [
                Refused(message, "" if name == NON_FIELD_ERRORS else name)
                for name, messages in error.message_dict.items()
                for message in messages
            ]
        ) from None


def require_live(record: Record | None) -> None:
    if isinstance(record, Archivable) and record.archived_at:
        raise Refused(_("“%(name)s” is in the archive. Restore it first.") % {"name": record})


@transaction.atomic
def create(user: User, model: type[R], values: Mapping[str, Any], action: Action = Action.CREATE) -> R:
    record = model()
    _write(user, record, values)
    history.write(user, record, action, after=record.snapshot())
    return record


@transaction.atomic
def update(
    user: User, record: R, values: Mapping[str, Any], version: int | None, action: Action = Action.UPDATE
) -> R:
    require(user, record.write_role, record.owner)
    record = lock(record, version)
    require_live(record)
    before = record.snapshot()
    _write(user, record, values)
    note_change(user, record, before, action)
    return record


def note_change(user: User, record: Record, before: history.Values, action: Action = Action.UPDATE) -> None:
    if (after := record.snapshot()) != before:
        bump(record)
        history.write(user, record, action, before, after)


def _write(user: User, record: Record, values: Mapping[str, Any]) -> None:
    many = {field.name for field in record._meta.many_to_many}
    for name in values.keys() - many:
        is_new_date = isinstance(values[name], date) and values[name] != getattr(record, name, None)
        if is_new_date and name not in record.any_year:
            check_year(values[name], name)
        setattr(record, name, values[name])
    # Checked before validation, whose messages could tell of records that the user may not see.
    require(user, record.write_role, record.owner)
    require_live(_parent(record))
    check(record)
    record.save()
    for name in values.keys() & many:
        getattr(record, name).set(values[name])


@transaction.atomic
def archive(user: User, record: A, version: int | None = None) -> A:
    require(user, record.role_to_archive(), record.owner)
    record = lock(record, version)
    if not record.archived_at:
        _shelve(user, record, clock.now())
        _require_unused(record)
    return record


def _require_unused(record: Archivable) -> None:
    """After the record and its parts have moved: a source may go only together with all that uses it."""
    ends = Link.objects.filter(organisation=record.owner.organisation_id).values_list("source", "target")
    ids = defaultdict(list)
    for address in {end for pair in ends for end in pair}:
        label, _colon, pk = address.partition(":")
        ids[label].append(pk)
    gone: dict[str, datetime] = {}
    for label, some in ids.items():
        rows = apps.get_model(label)._default_manager.filter(pk__in=some).exclude(archived_at=None)
        gone |= {f"{label}:{pk}": moment for pk, moment in rows.values_list("pk", "archived_at")}
    if any(gone.get(source) == record.archived_at and target not in gone for source, target in ends):
        message = _("Other records take numbers from here. Remove those links first: see “Sources and uses”.")
        raise Refused(message)


def _shelve(user: User, record: Archivable, moment: datetime | None) -> None:
    """Move a record and its parts into the archive, or with no `moment` out of it."""
    require(user, record.role_to_archive(), record.owner)
    if moment and (objection := record.objection_to_archiving()):
        raise Refused(objection)
    for part in record.parts(record.archived_at):
        _shelve(user, lock(part), moment)
    record.archived_at = moment
    bump(record)
    history.write(user, record, Action.ARCHIVE if moment else Action.RESTORE)


@transaction.atomic
def restore(user: User, record: A, version: int | None = None) -> A:
    require(user, record.role_to_archive(), record.owner)
    record = lock(record, version)
    if record.archived_at:
        require_live(_parent(record))
        _shelve(user, record, None)
    return record


def _parent(record: Record) -> Record | None:
    name = getattr(record, "belongs_to", "")
    return getattr(record, name) if name else None
