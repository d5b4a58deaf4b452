import json
import os
import socket
import subprocess
import sys
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.db import DatabaseError, OperationalError
from django.utils import translation

from core import plugins, roles, storage
from core.errors import Refused
from core.models import User
from core.services import setup


def migrate() -> None:
    try:
        setup.migrate()
        plugins.database_ready.send(None)
    except Refused as refusal:
        raise CommandError(refusal.message) from None
    except OperationalError as error:
        raise CommandError(f"The database cannot be used: {error}") from None


def require_free(host: str, port: int) -> None:
    # Granian shares a port with another Granian instead of failing, so look first.
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise CommandError(f"Port {port} cannot be used ({error}). Choose another with --port.") from None


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


class RoleCommand(BaseCommand):
    """Becomes one process of a team deployment, so that signals reach it and nothing stands between."""

    requires_system_checks = []

    def handle(self, *args: Any, **options: Any) -> None:
        # -P keeps the current folder off the path: it may hold a `config` that is not ours.
        command = [sys.executable, "-P", "-m", *self.command_line(options)]
        environment = roles.environment() | os.environ
        if os.name == "nt":  # whose exec returns to the caller at once
            sys.exit(subprocess.call(command, env=environment))
        os.execve(sys.executable, command, environment)

    def command_line(self, options: dict[str, Any]) -> list[str]:
        raise NotImplementedError


class DataCommand(BaseCommand):
    """A command that works on the stored data, and on an empty RISKARTA_HOME too."""

    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--organisation", default="", metavar="NAME")
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default=settings.LANGUAGE_CODE)

    def handle(self, *args: Any, **options: Any) -> None:
        migrate()
        try:
            with translation.override(options["language"]):
                self.work(User.system("riskarta (command line)"), options)
        except (Refused, OSError, DatabaseError) as error:
            if isinstance(error, DatabaseError) and not storage.is_full(error):
                raise
            refusal = error if isinstance(error, Refused) else Refused(str(error), "file")
            if options.get("json"):
                self.print_json({"error": refusal.as_json()})
            raise CommandError(refusal.message) from None

    def work(self, user: User, options: dict[str, Any]) -> None:
        raise NotImplementedError

    def print_json(self, value: object) -> None:
        self.stdout.write(json.dumps(value, ensure_ascii=False))
