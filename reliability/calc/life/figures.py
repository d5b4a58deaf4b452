"""What these documents share, with no need of SciPy. The ranges keep every square and ratio finite."""

from typing import Annotated

from pydantic import Field

from core.calc.documents import Number, Whole
from core.i18n import gettext_noop

MOST_RECORDS = 200_000
MOST_ENTRIES = 20_000
MOST_INTERVALS = 2000
# Why a law has no estimate.
REASONS = {
    "no_scatter": gettext_noop("The times show no scatter, so this law cannot be estimated."),
    "negative_mean": gettext_noop("The estimate of the mean is not above zero."),
    "no_maximum": gettext_noop("With these data the likelihood of this law has no usable maximum."),
}

Time = Annotated[Number, Field(gt=0, ge=1e-12, le=10**15)]
Amount = Annotated[Number, Field(ge=0, le=10**15)]
Count = Annotated[Whole, Field(ge=1, le=10**9)]
# Two-sided.
Confidence = Annotated[Number, Field(ge=0.5, le=0.9999)]
