"""How core finds what the subject apps add, without importing any of them by name."""

from functools import cache
from importlib import import_module
from types import ModuleType

from django.conf import settings
from django.dispatch import Signal

# Sent whenever a command has checked the migrations, so that an app can add data that came with an upgrade.
database_ready = Signal()


@cache
def modules(name: str) -> list[ModuleType]:
    """The module `name` of every subject app that has one."""
    found = []
    for full in (f"{app}.{name}" for app in settings.DOMAIN_APPS):
        try:
            found.append(import_module(full))
        except ModuleNotFoundError as error:
            if not f"{full}.".startswith(f"{error.name}."):
                raise
    return found
