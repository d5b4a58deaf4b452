"""The hazards offered while typing: the organisation's own, then the starter catalogue."""

import csv
from functools import cache
from pathlib import Path

from django.utils.translation import get_language

from core.models import Unit
from core.text import fold
from hazards.models import CatalogueItem

STARTER = "Riskarta"


@cache
def _starter(language: str) -> list[CatalogueItem]:
    path = Path(__file__).parent.parent / "data" / f"catalogue.{language}.csv"
    with path.open(encoding="utf-8", newline="") as file:
        items = [CatalogueItem(catalogue=STARTER, **row) for row in csv.DictReader(file)]
    for item in items:
        item.index()
    return items


def starter(words: str = "") -> list[CatalogueItem]:
    """Unsaved items, in the reader's language."""
    items = _starter("ru" if get_language() == "ru" else "en")
    return [item for item in items if all(word in item.search for word in fold(words).split())]


def suggest(organisation: Unit, words: str, limit: int = 10) -> list[dict[str, str]]:
    own = CatalogueItem.objects.live().filter(organisation=organisation).matching(words)[:200]
    # A match in the name comes before one in the description.
    found = sorted([*own, *starter(words)], key=lambda item: fold(words) not in fold(item.hazard))
    return [item.texts for item in found[:limit]]
