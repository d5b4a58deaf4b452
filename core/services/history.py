"""Writing and reading who changed what."""

from datetime import date
from typing import Any

from django.db import models

from core import clock
from core.models import Action, Event, Record, User

Values = dict[str, Any]


def event(
    user: User,
    record: models.Model,
    action: Action,
    before: Values | None = None,
    after: Values | None = None,
    comment: str = "",
) -> Event:
    """An unsaved event that holds only the values that differ."""
    before, after = changed(before or {}, after or {})
    return Event(
        model=record._meta.label_lower,
        object_id=record.pk,
        action=action,
        user=user.account,
        user_name=f"{user.full_name} ({user.username})" if user.full_name else user.username,
        before=before,
        after=after,
        comment=comment,
    )


def write(
    user: User,
    record: models.Model,
    action: Action,
    before: Values | None = None,
    after: Values | None = None,
    comment: str = "",
) -> None:
    event(user, record, action, before, after, comment).save()


def changed(before: Values, after: Values) -> tuple[Values, Values]:
    def filled(values: Values, key: str) -> Any:
        return None if values.get(key) in ("", [], {}) else values.get(key)

    if not before:
        return {}, {key: value for key, value in after.items() if value or filled(after, key) is not None}
    keys = [key for key in before | after if filled(before, key) != filled(after, key)]
    return {k: before[k] for k in keys if k in before}, {k: after[k] for k in keys if k in after}


def visible_values(user: User, record: Record, values: Values) -> Values:
    if not record.private_fields or user.can(record.write_role, record.owner):
        return values
    return {name: value for name, value in values.items() if name not in record.private_fields}


def archived_on(model: type[models.Model], *days: date) -> list[set[int]]:
    """For each day, the ids that were in the archive at its end, even if they were restored later."""
    events = Event.objects.filter(model=model._meta.label_lower, action__in=[Action.ARCHIVE, Action.RESTORE])
    moves = list(events.order_by("pk").values_list("object_id", "action", "at"))
    found = []
    for moment in map(clock.end_of, days):
        last = {pk: action for pk, action, at in moves if at < moment}
        found.append({pk for pk, action in last.items() if action == Action.ARCHIVE})
    return found
