from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils.translation import gettext as _

from core.errors import Refused
from core.management.base import DataCommand
from core.models import Unit, User
from hazards.register_filter import RegisterFilter
from hazards.reports.cards import write_register


class Command(DataCommand):
    help = "Write the hazard register to an Excel workbook."

    def add_arguments(self, parser: ArgumentParser) -> None:
        super().add_arguments(parser)
        parser.add_argument("out", type=Path, metavar="OUT.xlsx")
        parser.add_argument(
            "--approved", action="store_true", help="approved revisions instead of the latest"
        )
        parser.add_argument(
            "--on", default="", metavar="YYYY-MM-DD", help="as it stood approved on this date"
        )

    def work(self, user: User, options: dict[str, Any]) -> None:
        query = {"sort": "place", "on": options["on"], "state": "approved" if options["approved"] else ""}
        if name := options["organisation"]:
            query["unit"] = Unit.objects.filter(parent=None, name=name).values_list("pk", flat=True).first()
            if not query["unit"]:
                raise Refused(_("There is no organisation “%(name)s”.") % {"name": name}, "organisation")
        found = RegisterFilter(query, user=user)
        found.require_valid()
        # A failure must not leave half a workbook in place of yesterday's whole one.
        out: Path = options["out"]
        partial = out.with_name(f"{out.name}.partial")
        try:
            with partial.open("wb") as file:
                write_register(file, found)
            partial.replace(out)
        finally:
            partial.unlink(missing_ok=True)
        self.stdout.write(
            _("Hazards written to %(file)s: %(count)s.") % {"file": out, "count": found.rows.count()}
        )
