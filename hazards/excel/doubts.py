"""Columns that may hold points or the hours, people or frequency behind them. Nothing is guessed silently."""

from collections.abc import Mapping
from itertools import product

from core.errors import Refused
from core.i18n import gettext as _
from hazards.calc.scheme import Factor
from hazards.excel.fields import AFTER, label
from hazards.excel.layout import Layout
from hazards.excel.rater import Rater
from hazards.excel.records import MethodRecord
from hazards.excel.results import Reading
from hazards.excel.scales import Scale, amount_of, score_of

Words = Mapping[str, Mapping[str, float]]


def settle_doubts(layout: Layout, method: MethodRecord, words: Words, reading: Reading) -> bool:
    """Decide by the file’s scores, or by the values with a warning. False if the user must decide."""
    factors = {
        column: factor
        for column in sorted(layout.doubtful & layout.fields.keys())
        if (factor := method.scheme.by_key.get(layout.fields[column].removesuffix(AFTER))) and factor.quantity
    }
    distinct: dict[str, Factor] = {factor.key: factor for factor in factors.values()}
    choices = [_possible(layout, factor, factors, words) for factor in distinct.values()]
    options = [dict(zip(distinct, choice, strict=True)) for choice in product(*choices)]
    proven = [o for o in options if o and _scores_agree(layout, method, _fields(layout, factors, o), words)]
    options = proven or options
    settled = True
    for column, factor in factors.items():
        meanings = {option[factor.key] for option in options}
        names = {"heading": layout.header.heading(column), "points": label(factor.key)}
        if len(meanings) > 1:
            message = _(
                "“%(heading)s” may mean “%(points)s” or “%(amount)s”. Choose one for the column, or add "
                "the unit (points, h, people) to its heading."
            )
            reading.errors.append(
                layout.problem(column, message % (names | {"amount": label(factor.quantity or "")}))
            )
            del layout.fields[column]
            settled = False
        else:
            layout.fields[column] = _fields(layout, {column: factor}, options[0])[column]
            if proven:
                continue
            message = _("“%(heading)s” names no unit. Going by its values, it was read as “%(field)s”.")
            reading.warnings.append(
                layout.problem(column, message % (names | {"field": label(meanings.pop())}))
            )
    return settled


def _possible(layout: Layout, factor: Factor, factors: dict[int, Factor], words: Words) -> list[str]:
    scale, quantity = Scale(factor, words.get(factor.key, {})), factor.quantity or ""
    cells = [cell for column in factors if factors[column] is factor for cell in layout.samples(column)]
    amounts, points = 0, 0
    for cell in cells:
        try:
            amount_of(quantity, cell)
            amounts += not scale.fits(cell)
        except Refused:
            points += scale.fits(cell)
    if bool(amounts) == bool(points):
        return [factor.key, quantity]
    return [quantity] if amounts else [factor.key]


def _fields(layout: Layout, factors: dict[int, Factor], meanings: dict[str, str]) -> dict[int, str]:
    phases = {column: AFTER if layout.fields[column].endswith(AFTER) else "" for column in factors}
    return layout.fields | {
        column: meanings[factor.key] + phases[column] for column, factor in factors.items()
    }


def _scores_agree(layout: Layout, method: MethodRecord, fields: dict[int, str], words: Words) -> bool:
    column = layout.column("score")
    if column is None:
        return False
    rater = Rater(method, tuple(fields.items()), words)
    pairs = [(score_of(row[column]), rater(row).now) for row in layout.sample_rows[:200]]
    checks = [rating is not None and rating.score == stated for stated, rating in pairs if stated is not None]
    return bool(checks) and sum(checks) >= 0.9 * len(checks)
