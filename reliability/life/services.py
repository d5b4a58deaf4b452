"""Making life data from an operating log."""

from django.utils.translation import gettext as _

from core.calc.documents import validate
from core.errors import Refused
from core.models import Analysis, User
from core.services import analyses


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
