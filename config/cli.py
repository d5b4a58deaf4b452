"""The `riskarta` entry point."""

import gc
import io
import os
import sys

from config import DOMAIN_APPS, __version__


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # JSON is UTF-8 whatever code page a Windows console or a C locale would choose.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")

    if sys.argv[1:] in (["--version"], ["version"]):
        print(__version__)  # Django would answer with its own
        return

    if sys.argv[1:2] == ["calc"]:
        # Django is left unloaded: a calculation needs no database and should start at once.
        from core.calc import command

        sys.exit(command.main(sys.argv[2:], DOMAIN_APPS))

    # Start-up and imports make many objects that all stay in use. At the default of 700 the collector
    # spends a fifth of the time going over them.
    gc.set_threshold(1_000_000, 20)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    import django
    from django.core.management import execute_from_command_line

    if sys.argv[1:] in ([], ["-h"], ["--help"]):
        django.setup()
        print(overview())
    else:
        execute_from_command_line()
    gc.freeze()  # nor need it go over them on the way out


def overview() -> str:
    """Our own commands, which Django's list would bury among forty of its own."""
    from django.core.management import get_commands, load_command_class

    ours = sorted((name, app) for name, app in get_commands().items() if app in ("core", *DOMAIN_APPS))
    lines = "\n".join(f"  {name:17}{load_command_class(app, name).help}" for name, app in ours)
    more = "`riskarta COMMAND --help` describes one; `riskarta help` lists Django's commands too."
    return f"Riskarta {__version__}. Start with `riskarta serve`.\n\n{lines}\n\n{more}"
