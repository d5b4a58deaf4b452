import json
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError
from django.utils import translation

from core.errors import Refused
from core.models import User
from core.services import setup


class DataCommand(BaseCommand):
    """A command that works on the stored data, and on an empty RISKARTA_HOME too."""

    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--organisation", default="", metavar="NAME")
        parser.add_argument("--language", choices=dict(settings.LANGUAGES), default=settings.LANGUAGE_CODE)

    def handle(self, *args: Any, **options: Any) -> None:
        setup.migrate()
        try:
            with translation.override(options["language"]):
                self.work(User.system("riskarta (command line)"), options)
        except (Refused, OSError) as error:
            refusal = error if isinstance(error, Refused) else Refused(str(error), "file")
            if options.get("json"):
                self.print_json({"error": refusal.as_json()})
            raise CommandError(refusal.message) from None

    def work(self, user: User, options: dict[str, Any]) -> None:
        raise NotImplementedError

    def print_json(self, value: object) -> None:
        self.stdout.write(json.dumps(value, ensure_ascii=False))
