"""Calculation documents that rate one hazard with a ready method."""

from typing import Literal, get_args

from core.calc.documents import Document, Kind, Number, Result
from core.errors import Refused, RefusedMany
from hazards.calc.presets import preset
from hazards.calc.rating import Rating, rate
from hazards.calc.scheme import Level

Consequence = Literal["catastrophic", "major", "serious", "minor"]


class TwoFactors(Document):
    likelihood: Number
    severity: Number


class FourFactors(TwoFactors):
    hours: Number
    workers: Number


class FineKinney(Document):
    likelihood: Number
    exposure: Number
    consequence: Number


class Frequency(Document):
    frequency: Number
    severity: Consequence


def _rate(method: str, document: Document) -> Rating:
    return rate(preset(method), document.model_dump(exclude={"kind", "title"}))


def _verdict(rated: Rating) -> Result:
    return {"level": rated.level.key, "fatal_possible": rated.fatal}


def rating(document: FourFactors) -> Result:
    """ПВОФ × ЧР × ВВ × СП, the first two read off hours per shift and workers exposed."""
    rated = _rate("rating", document)
    return {
        "duration_rating": rated.values["duration"],
        "headcount_rating": rated.values["headcount"],
        "score": rated.score,
    } | _verdict(rated)


def nine_point(document: TwoFactors) -> Result:
    """R = Q · p as a share of 81 points: class 1 below 0.7, class 2 up to 0.8, class 3 above."""
    rated = _rate("nine_point", document)
    points = rated.score or 0
    classes = {Level.LOW: 1, Level.MEDIUM: 2, Level.HIGH: 3}
    return {"points": points, "share": points / 81, "class": classes[rated.level]} | _verdict(rated)


def matrix(document: TwoFactors) -> Result:
    """The 5×5 matrix."""
    rated = _rate("matrix", document)
    return {"score": rated.score} | _verdict(rated)


def fine_kinney(document: FineKinney) -> Result:
    """Likelihood × exposure × consequence. `level` is the method's own number, 1 to 5."""
    given = document.model_dump(include={"likelihood", "exposure"}) | {"severity": document.consequence}
    try:
        rated = rate(preset("fine_kinney"), given)
    except Refused as refusal:
        renamed = [Refused(f.message, f.field.replace("severity", "consequence")) for f in refusal.faults]
        raise RefusedMany(renamed) from None
    return (
        {"score": rated.score} | _verdict(rated) | {"level": int(rated.level), "level_name": rated.level.key}
    )


def frequency_matrix(document: Frequency) -> Result:
    """The 6×4 matrix; a frequency on a boundary takes the row whose lower limit it is."""
    column = get_args(Consequence).index(document.severity) + 1
    rated = rate(preset("frequency_matrix"), {"frequency": document.frequency, "severity": column})
    return {"row": rated.values["likelihood"]} | _verdict(rated)


RATING = Kind(FourFactors, rating)
NINE_POINT = Kind(TwoFactors, nine_point)
MATRIX = Kind(TwoFactors, matrix)
FINE_KINNEY = Kind(FineKinney, fine_kinney)
FREQUENCY_MATRIX = Kind(Frequency, frequency_matrix)
