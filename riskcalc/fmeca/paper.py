"""A wide worksheet folded onto A4: related columns share a cell, so the print keeps its size."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from core.workbooks import CENTRED, Column
from core.worksheets import Json
from core.worksheets.blocks import text_of, typed
from reliability.calc.fmeca.document import path_of
from riskcalc.fmeca import form as forms

_PAGE_WIDTH, _NUMBER_WIDTH = 145, 5
_BEFORE = ("severity", "occurrence", "detection", "rpn", "rate", "alpha", "beta", "time", "criticality")
_LEVELS = ("severity_level", "occurrence_level", "detection_level")
_SYMBOLS = forms.SYMBOLS | {"rate": "λ", "time": "t", "criticality": "Cm"}


def _texts(row: Json, first: str, *others: str) -> Iterator[str]:
    """The first stands under the column's heading, and the others are named."""
    yield row.get(first, "")
    for key in filter(row.get, others):
        yield f"{forms.BY_KEY[key].label}: {forms.BY_KEY[key].write(row[key])}"


def _ratings(row: Json, end: str) -> Iterator[str]:
    for keys in (_BEFORE[:3], _BEFORE[3:4], _BEFORE[4:8], _BEFORE[8:]):
        figures = {key: row[key + end] for key in keys if row.get(key + end) is not None}
        yield "; ".join(_figure(key, value) for key, value in figures.items())
    yield from (f"{forms.BY_KEY[key].label}: {row[key + end]}" for key in _LEVELS if row.get(key + end))


def _figure(key: str, value: float) -> str:
    text = text_of(value if key in forms.RESULTS else typed(value))
    unit = {"rate": _("1/h"), "time": _("h")}.get(key, "")
    return f"{_SYMBOLS.get(key) or forms.RESULTS[key][0]} = {text} {unit}".strip().replace(" ", "\u00a0")


def _cells(row: Json, measures: str) -> list[str]:
    row = row | {"item": path_of(row.get("parent", ""), row["item"])}
    if measures.startswith(f"{row.get('action')} ("):
        del row["action"]  # The measure repeats it, with its status.
    parts = (
        _texts(row, "item", "code", "function", "source"),
        _texts(row, "mode", "cause", "notes"),
        _texts(row, "end_effect", "local_effect", "next_effect", "category"),
        _texts(row, "detection_method", "provisions"),
        _ratings(row, ""),
        [*_texts(row, "action", "owner"), measures],
        _ratings(row, "_after"),
    )
    return ["\n".join(filter(None, part)) for part in parts]


def table(rows: Sequence[Json], measures: Sequence[str]) -> tuple[list[Column], list[list[int | str]]]:
    """The columns that any row fills, and the rows. `measures` has a text for each row."""
    shares = [
        (str(forms.BY_KEY["item"].label), 22),
        (_("Failure mode"), 18),
        (_("Effects and category"), 24),
        (_("Detection and provisions"), 20),
        (_("Ratings"), 22),
        (_("Action and measures"), 22),
        (_("Ratings after measures"), 16),
    ]
    lines = list(map(_cells, rows, measures))
    kept = [at for at in range(len(shares)) if any(line[at] for line in lines)]
    scale = (_PAGE_WIDTH - _NUMBER_WIDTH) / sum(shares[at][1] for at in kept)
    columns = [Column(shares[at][0], round(shares[at][1] * scale)) for at in kept]
    numbered: list[list[int | str]] = [[n, *(line[at] for at in kept)] for n, line in enumerate(lines, 1)]
    return [Column("№", _NUMBER_WIDTH, CENTRED), *columns], numbered
