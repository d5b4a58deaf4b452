"""Comparing text as people do."""

import re
import string
import unicodedata
from functools import lru_cache

# Joins the names of a unit and its ancestors, so no unit may have it in its own.
PATH_MARK = "›"

_INVISIBLE = "\u00ad\u200b\ufeff\x00"
# A register repeats its texts. Only those up to this length are remembered, which bounds the memory.
_REMEMBERED = 500
# Folded text has no capitals, so they are free to stand for the 26 commonest Russian letters.
_AS_CAPITALS = str.maketrans("абвгдежзийклмнопрстухчшыья", string.ascii_uppercase)
_NOT_TEXT = re.compile(r"[\s\x00-\x1f\x7f-\x9f]+")


def plain_line(text: object) -> str:
    """Without line breaks and control characters, for a calendar or an e-mail."""
    return _NOT_TEXT.sub(" ", str(text)).strip()


def plain_file_name(name: str) -> str:
    """Without what Windows forbids in a name, which covers what others do."""
    return plain_line(re.sub(r'[\\/:*?"<>|]', " ", name))


def fold(text: str) -> str:
    """The form in which text is searched and matched: no case, no ё, single spaces.

    SQLite folds only ASCII, so searchable tables store this form in a column of their own.

    >>> fold("  Разлёт\\u00a0СТРУЖКИ ")
    'разлет стружки'
    """
    return _folded(text) if len(text) <= _REMEMBERED else _folded.__wrapped__(text)


@lru_cache(maxsize=8192)
def _folded(text: str) -> str:
    # On Cyrillic text `str.translate` is many times slower than these passes.
    text = unicodedata.normalize("NFKC", text).casefold().replace("ё", "е")
    for mark in _INVISIBLE:
        text = text.replace(mark, "")
    return " ".join(text.split())


def search_words(query: str) -> list[str]:
    return fold(query).split()[:12]


def packed(folded: str) -> str:
    """Folded Russian text in half the bytes, for a column that is searched in very many rows.

    Each letter has a stand-in of its own, so a packed text holds a packed word just where the text holds
    the word. Stored rows depend on which stands for which: a change needs a migration.

    >>> packed("шум 85 дб, iso")
    'WTM 85 EB, iso'
    """
    return folded.translate(_AS_CAPITALS)


def packed_fold(text: str) -> str:
    return _packed_fold(text) if len(text) <= _REMEMBERED else _packed_fold.__wrapped__(text)


@lru_cache(maxsize=8192)
def _packed_fold(text: str) -> str:
    return packed(_folded.__wrapped__(text))
