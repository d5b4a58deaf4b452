"""The `riskarta` entry point."""

import io
import os
import sys

from config import DOMAIN_APPS


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # JSON is UTF-8 whatever code page a Windows console or a C locale would choose.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    if sys.argv[1:2] == ["calc"]:
        # Django is left unloaded: a calculation needs no database and should start at once.
        from core.calc import command

        sys.exit(command.main(sys.argv[2:], DOMAIN_APPS))

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    from django.core.management import execute_from_command_line

    execute_from_command_line()
