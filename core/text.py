"""Comparing text as people do."""

import unicodedata

# Joins the names of a unit and its ancestors, so no unit may have it in its own.
PATH_MARK = "›"

_FOLDED = str.maketrans({"ё": "е", "\u00ad": None, "\u200b": None, "\ufeff": None, "\x00": None})


def fold(text: str) -> str:
    """The form in which text is searched and matched: no case, no ё, single spaces.

    SQLite folds only ASCII, so searchable tables store this form in a column of their own.

    >>> fold("  Разлёт\\u00a0СТРУЖКИ ")
    'разлет стружки'
    """
    return " ".join(unicodedata.normalize("NFKC", text).casefold().translate(_FOLDED).split())
