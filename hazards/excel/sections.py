"""Rows inside a table that hold only a name."""

from core.tables.headings import words
from core.tables.sheet import occupied
from core.tables.values import display
from hazards.excel.heads import CATEGORY_LIKE, SUBUNIT_LIKE, UNIT_LIKE
from hazards.excel.layout import Layout
from hazards.excel.places import Places
from hazards.excel.records import MAX_NAME


def section_kind(layout: Layout, places: Places, index: int, given: str) -> tuple[str, bool]:
    """What a row with one name in it names, and whether that is certain."""
    text = words(given)
    if CATEGORY_LIKE.search(text) or len(given) > MAX_NAME or ":" in given or given.startswith("*"):
        return "", False
    if UNIT_LIKE.search(text) or SUBUNIT_LIKE.search(text):
        return "unit" if UNIT_LIKE.search(text) else "subunit", True
    if layout.column("workplace") is not None:
        return "unit" if layout.column("unit") is None else "", False
    if places.knows("workplace", "job_title", "process") and not _by_sections(layout, places):
        return "", False
    below = layout.sheet.rows[index + 1] if index + 1 < layout.end else []
    heads_another = len(occupied(below)) == 1 and not CATEGORY_LIKE.search(
        words(" ".join(map(display, below)))
    )
    return "unit" if heads_another and layout.column("unit") is None else "workplace", False


def _by_sections(layout: Layout, places: Places) -> bool:
    """Whether the workplace came from a row of the table, and not from the head block."""
    facts = places.facts | places.pending
    return "workplace" in facts and facts["workplace"].row >= layout.header.body
