"""Recognising a column by its heading."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from core.text import fold

_LATIN, _CYRILLIC = "abcehkmoptxy", "авсенкмортху"
_TO_CYRILLIC, _TO_LATIN = str.maketrans(_LATIN, _CYRILLIC), str.maketrans(_CYRILLIC, _LATIN)
_ONLY_CYRILLIC = re.compile(f"(?![{_CYRILLIC}])[а-я]")
_ONLY_LATIN = re.compile(f"(?![{_LATIN}])[a-z]")
_HYPHEN = re.compile(r"(?<=[^\W\d])[-‐‑] ?(?=[^\W\d])")
_WORD = re.compile(r"[^\W_]+|[№#%]")
_BRACKETS = re.compile(r"\([^)]*\)?|\[[^\]]*\]?")
LONGEST_HEADING = 250


@dataclass(frozen=True)
class Column:
    key: str
    # Whole headings in both languages. Case, spaces, punctuation and a unit after a comma or in
    # brackets do not matter. The first name is the one that messages use, unless there is a `label`.
    names: Sequence[str]
    required: bool = False
    # A blank cell means “same as above”.
    carry: bool = False
    # A regular expression searched for in `words(heading)` when no name of any column fits.
    pattern: str = ""
    label: str = ""


@lru_cache(maxsize=8192)
def words(text: str) -> str:
    """Folded words without punctuation, hand hyphenation or letters of the wrong alphabet.

    >>> words("Вeроят-\\nность (1-5)")
    'вероятность 1 5'
    """
    found = _WORD.findall(_HYPHEN.sub("", fold(text.replace("№", " # "))))
    return " ".join(_one_alphabet(word) for word in found).replace("#", "№")


def _one_alphabet(word: str) -> str:
    if _ONLY_CYRILLIC.search(word):
        return word.translate(_TO_CYRILLIC)
    return word.translate(_TO_LATIN) if _ONLY_LATIN.search(word) else word


def skeleton(text: str) -> str:
    """Equal for headings that look alike, such as Latin BB and Cyrillic ВВ."""
    return words(text).replace(" ", "").translate(_TO_CYRILLIC)


def without_brackets(text: str) -> str:
    return _BRACKETS.sub(" ", fold(text.replace("№", "#")))


class Vocabulary:
    """The headings that an importer knows. `groups` matches words that stand over or under headings."""

    def __init__(self, columns: Sequence[Column], groups: str = "") -> None:
        self._names = {skeleton(name): column.key for column in reversed(columns) for name in column.names}
        self._names.pop("", None)
        self._patterns = [(re.compile(column.pattern), column.key) for column in columns if column.pattern]
        self._groups = re.compile(groups or "(?!)")
        self.exact = lru_cache(maxsize=8192)(self._exact)
        self.match = lru_cache(maxsize=8192)(self._match)

    def _exact(self, heading: str) -> str:
        if len(heading) > LONGEST_HEADING:
            return ""
        if key := self._names.get(skeleton(heading)):
            return key
        bare = without_brackets(heading)
        return self._names.get(skeleton(bare)) or self._names.get(skeleton(bare.split(",")[0]), "")

    def _match(self, heading: str) -> str:
        if (key := self.exact(heading)) or len(heading) > LONGEST_HEADING:
            return key
        for text in (words(without_brackets(heading)), words(heading)):
            if key := next((key for pattern, key in self._patterns if pattern.search(text)), ""):
                return key
        return ""

    def is_group(self, heading: str) -> bool:
        return len(heading) <= LONGEST_HEADING and bool(self._groups.search(words(heading)))

    def of_path(self, path: Sequence[str]) -> str:
        """The column under a stack of headings, given from the top down."""
        if len(path) > 1 and (key := self._names.get(skeleton(" ".join(path[-2:])))):
            return key
        return next(filter(None, map(self.match, reversed(path))), "")
