"""Making analyses from a file, and life data from an operating log."""

from pathlib import PurePath

from django.core.files.uploadedfile import UploadedFile
from django.utils.translation import gettext as _

from core.calc.documents import validate
from core.errors import Refused
from core.models import Action, Analysis, Role, Unit, User
from core.services import analyses, files, records
from core.services.imports import Report
from reliability.life.reading import read_life_data, read_log

_READERS = {"life_data": read_life_data, "operating_log": read_log}


def import_table(
    user: User, kind: str, unit: Unit, file: UploadedFile, skip_bad: bool = False
) -> tuple[Report, Analysis | None]:
    """The analysis is named after the file. There is none if the report has errors that were not skipped."""
    records.require(user, Role.ASSESSOR, unit)
    name = files.checked_name(file)
    table, form = _READERS[kind](file.read(), name)
    report = Report.of(table, skip_bad)
    if not report.stored:
        return report, None
    title = PurePath(name).stem[:300]
    document = {"form": analyses.kind_named(kind).blank(title)["form"] | form}
    values = {"kind": kind, "unit": unit, "title": title, "document": document, "comment": name[:300]}
    if skipped := sum(not row.valid for row in table.rows):
        # A sample with rows left out may be biased, so its readers are told too.
        values["description"] = _("Rows of the file that were skipped for errors: %(count)s.") % {
            "count": skipped
        }
    return report, analyses.create(user, values, Action.IMPORT)


def fit_log(user: User, log: Analysis) -> Analysis:
    """A new life data analysis of the times between the log's failures."""
    from reliability.calc.life.operation import OperatingLog, lives

    edition = log.current
    if not edition.finished:
        raise Refused(_("No result yet: the model is unfinished"))
    about = _(
        "The times between failures from “%(edition)s”. Each repair is taken to make the equipment as good "
        "as new, and planned maintenance to change nothing."
    )
    values = {
        "kind": "life_data",
        "unit": log.unit,
        "title": log.title,
        "description": about % {"edition": edition},
    }
    return analyses.create(
        user, values | {"document": {"records": lives(validate(OperatingLog, edition.document))}}
    )
