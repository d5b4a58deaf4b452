"""A key to the scales that stands beside the table, and would pass for the ratings after measures."""

import re

from core.tables.headings import words
from core.tables.sheet import occupied
from hazards.excel.layout import Layout
from hazards.excel.scales import score_of
from hazards.excel.synonyms import AFTER_WORDS

_RATED = {"likelihood", "severity", "consequence", "exposure"}


def set_aside(layout: Layout, keys: dict[int, str]) -> None:
    """Let go of the columns beyond an empty one, if they explain the ratings instead of giving them."""
    header, rows = layout.header, layout.sheet.rows[layout.header.body : layout.end][:30]
    rated = sorted(column for column, key in keys.items() if key in _RATED)
    gaps = range(rated[1], rated[-1]) if len(rated) > 2 else ()
    gap = next((c for c in gaps if not header.paths[c] and not any(row[c] for row in rows)), None)
    if gap is None:
        return
    beyond = [column for column in rated if column > gap]
    own = {key for column, key in keys.items() if column < gap}
    repeated = all(keys[column] in own for column in beyond)
    if not repeated or any(re.search(AFTER_WORDS, words(header.heading(column))) for column in beyond):
        return
    longer = any(not occupied(row[:gap]) and any(row[column] for column in beyond) for row in rows)
    numeric = [any(score_of(cell) for cell in layout.samples(column)) for column in (rated[0], *beyond)]
    worded = numeric[0] and not any(numeric[1:]) and any(map(layout.samples, beyond))
    if longer or worded:
        layout.aside = gap
        for column in [column for column in keys if column > gap]:
            del keys[column]
    elif any(numeric[1:]):
        layout.presumed_after.add(beyond[0])
