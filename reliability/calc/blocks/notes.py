"""What a result says about its own limits. A stored code can be put into any language later."""

from collections.abc import Sequence

from core.calc.documents import Result
from core.i18n import gettext as _
from core.i18n import gettext_noop

NOTES = {
    "repair_ignored": gettext_noop(
        "P(t) and the mean time to failure take no account of repair; the availability does, with a repair "
        "crew for every element. For the reliability of a repaired redundant system use a Markov model."
    ),
    "not_repaired": gettext_noop(
        "Some elements are never repaired, so in the steady state they count as failed."
    ),
    "constant": gettext_noop(
        "An element given by a probability keeps it at all times. Curves and lives describe only the ageing "
        "of elements that have a life law."
    ),
    "negative_lives": gettext_noop(
        "The mean life is less than three standard deviations, so the normal law counts some parts as failed "
        "from the start. The truncated normal law suits better."
    ),
    "irrelevant": gettext_noop("Some elements do not affect whether the system works. Check the diagram."),
    "sets_too_large": gettext_noop(
        "The minimal paths or cuts could not be counted within the limits. The probabilities are still exact."
    ),
    "life_too_large": gettext_noop("The mean and gamma-percent lives could not be found within the limits."),
    "importance_too_large": gettext_noop("The weakest elements could not be found within the limits."),
    "curve_too_large": gettext_noop("The curves could not be calculated within the limits."),
}


def message(code: str) -> str:
    return _(NOTES[code])


def note(code: str, names: Sequence[str] = ()) -> Result:
    return {"code": code, "message": message(code), "names": [*names]}
