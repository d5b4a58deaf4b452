"""What the import of a plain table reports, on a page and through the API."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Self

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from core.models import Unit, User
from core.services import files
from core.tables import Problem, Table


@dataclass
class Report:
    errors: list[Problem]
    warnings: list[Problem]
    stored: bool
    added: int = 0
    changed: int = 0
    unchanged: int = 0

    @classmethod
    def of(cls, table: Table, skip_bad: bool) -> Self:
        """Call once every row has been read. `stored` says whether the valid rows may now be written."""
        for column in table.unrecognised:
            message = _("The column “%(heading)s” is not recognised and was not read.") % {
                "heading": column.heading
            }
            table.warnings.append(Problem(column.sheet, 0, column.column, message))
        usable = skip_bad and any(row.valid for row in table.rows)
        return cls(table.errors, table.warnings, stored=usable or not table.errors)

    def as_json(self) -> dict[str, Any]:
        return vars(self) | {
            name: [p.as_json() for p in getattr(self, name)] for name in ("errors", "warnings")
        }


Importer = Callable[[User, Unit, bytes, str, bool], Report]


def import_upload(importer: Importer, user: User, unit: Unit, file: UploadedFile, skip_bad: bool) -> Report:
    name = files.checked_name(file)
    return importer(user, unit, file.read(), name, skip_bad)
