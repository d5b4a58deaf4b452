"""The first start: the database, and the link that creates the first administrator."""

from datetime import timedelta

from django.core import signing
from django.core.management import call_command
from django.db import connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.urls import reverse
from django.utils.translation import get_language

from core.models import Action, Unit, User
from core.services import history, units

_SALT = "first administrator"


def migrate() -> None:
    executor = MigrationExecutor(connection)
    if executor.migration_plan(executor.loader.graph.leaf_nodes()):
        call_command("migrate", interactive=False, verbosity=0)


def is_pending() -> bool:
    return not User.objects.filter(is_superuser=True).exists()


def link_path() -> str:
    return reverse("setup", args=[signing.dumps("setup", salt=_SALT)])


def accepts(token: str) -> bool:
    try:
        signing.loads(token, salt=_SALT, max_age=timedelta(days=1))
    except signing.BadSignature:
        return False
    return is_pending()


def needs_organisation() -> bool:
    return not Unit.objects.exists()


@transaction.atomic
def finish(user: User, organisation: str) -> User:
    """Store `user`, whose password is already set, as the installation's administrator."""
    user.is_superuser, user.language = True, get_language()
    user.save()
    history.write(user, user, Action.CREATE, after=user.snapshot())
    if organisation:
        units.create(user, {"name": organisation})
    return user
