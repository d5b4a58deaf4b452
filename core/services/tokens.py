"""API tokens. A secret has 256 random bits, so a fast unsalted hash is enough to keep it."""

import hashlib
import secrets

from django.db import transaction
from django.utils.translation import gettext as _

from core import clock
from core.errors import Refused
from core.models import Action, ApiToken, User
from core.services import history, users


def _digest(secret: str) -> str:
    return hashlib.sha256(secret.encode()).hexdigest()


@transaction.atomic
def issue(admin: User, user: User, name: str) -> tuple[ApiToken, str]:
    users.require_control(admin, user)
    if user.tokens.filter(name=name, revoked_at=None).exists():
        raise Refused(_("This user already has a token of this name."), "name")
    secret = "rk_" + secrets.token_urlsafe(32)
    token = ApiToken.objects.create(user=user, name=name, digest=_digest(secret))
    history.write(admin, user, Action.TOKEN, comment=name)
    return token, secret


@transaction.atomic
def revoke(admin: User, token: ApiToken) -> None:
    users.require_control(admin, token.user)
    if ApiToken.objects.filter(pk=token.pk, revoked_at=None).update(revoked_at=clock.now()):
        history.write(admin, token.user, Action.TOKEN_REVOKE, comment=token.name)


def user_of(secret: str) -> User | None:
    valid = ApiToken.objects.filter(digest=_digest(secret), revoked_at=None, user__is_active=True)
    token = valid.select_related("user").first()
    if token and token.last_used_on != clock.today():
        valid.update(last_used_on=clock.today())
    return token.user if token else None
