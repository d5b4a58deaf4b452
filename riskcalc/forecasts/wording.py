"""Words that the calculators share, with each other and with other subjects."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import ngettext, pgettext, pgettext_lazy

from core.formatting import number
from core.worksheets.blocks import text_of

HUB = _("Forecasts and calculators")
# By riskcalc.calc.forecasts.fatality.category.
CATEGORIES = {
    1: pgettext_lazy("safety category", "safe"),
    2: pgettext_lazy("safety category", "relatively safe"),
    3: pgettext_lazy("safety category", "dangerous"),
    4: pgettext_lazy("safety category", "especially dangerous"),
}
VALIDITY = _("Where the method holds")
SCREENING = _(
    "This is a textbook screening estimate. It does not replace measurements, a hygienic assessment or a "
    "medical opinion."
)


def years(amount: float, digits: int = 6) -> str:
    text = number(amount, digits)
    if (whole := "".join(text.split())).isdecimal() or amount >= 1e9:
        count = int(whole) if whole.isdecimal() else 0
        return ngettext("%(amount)s year", "%(amount)s years", count) % {"amount": text}
    return pgettext("a fraction", "%(amount)s years") % {"amount": text}


def roughly(chance: float) -> str:
    """For a sentence. A chance near certainty keeps its digits, or it would read as 1."""
    return number(chance, 3) if chance < 0.99 else text_of(chance)
