"""The fields that a column can hold, and what they are called."""

from core.i18n import gettext as _
from core.i18n import gettext_noop
from hazards.calc.scheme import QUANTITIES

FACTORS = ("duration", "headcount", "exposure", "likelihood", "severity")
RATINGS: tuple[str, ...] = (*FACTORS, *QUANTITIES)
# Each of these has a twin for the rating expected after measures.
PHASED = (*RATINGS, "score", "level")
AFTER = "_after"
# Several columns may feed one of these.
JOINED = ("unit", "subunit", "source", "controls", "measures", "notes", "index", "derived")
# What a card says about itself, apart from the place and number that identify it.
DETAILS = (
    "organisation",
    "workplace_kind",
    "job_title",
    "staff",
    "equipment",
    "assessed_on",
    "approver_position",
    "approver_name",
    "card_notes",
)

LABELS = {
    "unit": gettext_noop("Unit"),
    "subunit": gettext_noop("Section within the unit"),
    "workplace": gettext_noop("Workplace"),
    "code": gettext_noop("Code"),
    "catalogue": gettext_noop("Catalogue of the code"),
    "hazard": gettext_noop("Hazard"),
    "event": gettext_noop("Hazardous event"),
    "source": gettext_noop("Source of the hazard"),
    "controls": gettext_noop("Existing controls"),
    "measures": gettext_noop("Proposed measures"),
    "notes": gettext_noop("Notes"),
    "duration": gettext_noop("Duration, points"),
    "hours": gettext_noop("Hours per shift"),
    "headcount": gettext_noop("Workers, points"),
    "workers": gettext_noop("People exposed"),
    "exposure": gettext_noop("Exposure"),
    "likelihood": gettext_noop("Likelihood"),
    "frequency": gettext_noop("Frequency per year"),
    "severity": gettext_noop("Severity"),
    "score": gettext_noop("Risk score"),
    "level": gettext_noop("Risk level"),
    "number": gettext_noop("Card number"),
    "position": gettext_noop("Row on the card"),
    "method": gettext_noop("Rating method"),
    "organisation": gettext_noop("Organisation"),
    "workplace_kind": gettext_noop("Subject of the assessment"),
    "job_title": gettext_noop("Job title"),
    "staff": gettext_noop("Headcount of the workplace"),
    "equipment": gettext_noop("Equipment of the workplace"),
    "assessed_on": gettext_noop("Assessment date"),
    "approver_position": gettext_noop("Approver’s position"),
    "approver_name": gettext_noop("Approver’s name"),
    "card_notes": gettext_noop("Notes on the card"),
    "index": gettext_noop("Row number (not stored)"),
    "derived": gettext_noop("Worked out by the program (not stored)"),
}
KEYS = frozenset(LABELS) | {key + AFTER for key in PHASED}


def label(key: str) -> str:
    if key.endswith(AFTER):
        return _("%(field)s (after measures)") % {"field": label(key.removesuffix(AFTER))}
    return _(LABELS[key])


def field_choices() -> list[tuple[str, str]]:
    """What a column can be mapped to. The key "", for a column to ignore, is not among them."""
    keys = list(LABELS)
    position = keys.index("level") + 1
    keys[position:position] = [key + AFTER for key in keys if key in PHASED]
    return [(key, label(key)) for key in keys]
