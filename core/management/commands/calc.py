from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import BaseCommand, CommandError

from core.calc import command


class Command(BaseCommand):
    """For `riskarta help` and `call_command`; `riskarta calc` itself skips Django to start faster."""

    help = "Run calculation documents and print one JSON line for each."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        command.add_arguments(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        if command.run(options["files"], options["only"], settings.DOMAIN_APPS):
            raise CommandError("Some files were refused.")
