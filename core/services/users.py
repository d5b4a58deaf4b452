"""Accounts, roles and passwords."""

from collections.abc import Mapping
from typing import Any

from axes.utils import reset as unlock
from django.contrib.auth.tokens import default_token_generator
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from core import clock
from core.errors import Refused
from core.models import Action, Grant, Role, Unit, User
from core.services import history, records


def controls(admin: User, user: User) -> bool:
    """Whether `admin` may act as `user`: never one who has a role outside the admin's own units."""
    if admin.is_superuser:
        return True
    if user.is_superuser or not User.objects.for_user(admin).filter(pk=user.pk).exists():
        return False
    mine = tuple(admin.paths(Role.ADMINISTRATOR))
    return all(path.startswith(mine) for path in user.grants.values_list("unit__path", flat=True))


def require_control(admin: User, user: User) -> None:
    if not controls(admin, user):
        raise PermissionDenied(_("This user has roles outside the units that you administer."))


@transaction.atomic
def create(admin: User, values: Mapping[str, Any], unit: Unit, role: int) -> User:
    """The account has no password until its owner follows a `password_link`."""
    records.require(admin, Role.ADMINISTRATOR, unit)
    user = User(organisation=unit.root, **values)
    user.set_unusable_password()
    records.check(user)
    user.save()
    history.write(admin, user, Action.CREATE, after=user.snapshot())
    grant(admin, user, unit, role)
    return user


@transaction.atomic
def update(actor: User, user: User, values: Mapping[str, Any], version: int | None) -> User:
    if actor != user:
        require_control(actor, user)
    elif not values.get("is_active", True):
        raise Refused(_("You cannot lock yourself out."), "is_active")
    user = records.lock(user, version)
    before = user.snapshot()
    for name, value in values.items():
        setattr(user, name, value)
    records.check(user)
    records.note_change(actor, user, before)
    return user


@transaction.atomic
def grant(admin: User, user: User, unit: Unit, role: int) -> Grant:
    records.require(admin, Role.ADMINISTRATOR, unit)
    if unit.organisation_id != user.organisation_id:
        raise Refused(_("A user can have roles only in their own organisation."), "unit")
    if admin == user:
        raise Refused(_("Ask another administrator to change your own roles."), "role")
    granted, _created = Grant.objects.update_or_create(user=user, unit=unit, defaults={"role": role})
    history.write(admin, user, Action.GRANT, comment=str(granted))
    return granted


@transaction.atomic
def revoke(admin: User, granted: Grant) -> None:
    records.require(admin, Role.ADMINISTRATOR, granted.unit)
    if admin == granted.user:
        raise Refused(_("Ask another administrator to change your own roles."))
    history.write(admin, granted.user, Action.REVOKE, comment=str(granted))
    User.objects.filter(pk=granted.user_id).update(access_narrowed_at=clock.now())
    granted.delete()


def password_path(user: User) -> str:
    """Where `user` can choose a password: once, within three days."""
    uid = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("password_set", args=[uid, default_token_generator.make_token(user)])


@transaction.atomic
def password_link(admin: User, user: User) -> str:
    require_control(admin, user)
    history.write(admin, user, Action.PASSWORD_LINK)
    return password_path(user)


def note_password_change(user: User) -> None:
    history.write(user, user, Action.PASSWORD)
    unlock(username=user.username)


def name_tried(request: HttpRequest, credentials: Mapping[str, Any] | None) -> str:
    """The name that sign-in failures are counted under: another spelling must not buy more tries."""
    return User.normalize_username((credentials or request.POST).get("username") or "")
