"""What the headings of FMEA and FMECA sheets mean.

Headings here name several things at once: “Severity of the effect”, “Причина отказа элемента”. In both
languages the subject comes first, so the pattern that matches earliest wins, and of equals the first listed.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from core.tables import Column
from core.tables.headings import (
    LONGEST_HEADING,
    Vocabulary,
    skeleton,
    without_brackets,
    without_ordinal,
    words,
)
from riskcalc.fmeca.importing.phrases import FORMS, PATTERNS, SYMBOLS

FACTORS = ("severity", "occurrence", "detection")
_COMPILED = {key: re.compile(rf"(?<!\w)(?:{pattern})") for key, pattern in PATTERNS.items()}
_BY_SYMBOL = {skeleton(symbol): key for key, symbols in SYMBOLS.items() for symbol in symbols}
# ГОСТ 27.310 calls its three scores B1, B2 and B3; other documents give them in other orders.
SCORES = {"1": "occurrence", "2": "severity", "3": "detection"}
_SCORE = re.compile(r"[bвб] ?([123])")
# Russian initials of the three factors. О is “обнаружение” in some and “occurrence” in others.
TRIPLES = {
    skeleton(letters): [{"s": "severity", "o": "occurrence", "d": "detection"}[one] for one in meaning]
    for letters, meaning in {
        "сод": "sod",
        "соd": "sod",
        "зво": "sod",
        "тво": "sod",
        "тчо": "sod",
        "вто": "osd",
        "взо": "osd",
        "спо": "sod",
        # German: Auftreten, Bedeutung, Entdeckung.
        "аве": "osd",
        "вае": "sod",
    }.items()
}
NAMES_ITEM = re.compile(r"item|part|component|equipment|asset|tag|элемент|оборудован|позиция|обозначение")
AFTER = re.compile(
    r"\b(?:after|revised|residual|post(?:mitigation|action|control)?|reassess\w*|optimi[sz]\w+|после|остаточн\w+|повторн\w+)\b"
)
# These mark the second set of ratings only where there is a first.
LATER = re.compile(r"\b(?:new|results?|resulting|target|final|нов\w+|результат\w*|ожидаем\w+|планов\w+)\b")
_QUALIFIER = re.compile(
    rf"^{AFTER.pattern}|{AFTER.pattern}.*|\b(?:before|до)\b.*|\b(?:new|initial|current|resulting|нов\w*"
    r"|rev|target|final|pre|original|(?:un)?mitigated"
    r"|исходн\w+|балл\w*)\b"
)
_FILLER = re.compile(
    r"^(?:(?:potential|possible|dfmea|pfmea|потенциальн\w+|возможн[ыао]\w{1,2}) )+(?!failures?$)"
    r"|^(?:component|item|part|element|equipment|process|(?:sub)?system) "
    r"(?=(?:potential )?failure (?:mode|cause|mechanism)|failures?$)"
)
_CAMEL = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID|RPN)")
_GROUPS = (
    rf"{AFTER.pattern}|before|initial|ratings?$|risk (?:analysis|assessment)|action results|effects$|step \d"
    r"|\bдо (?:мер|внедр|принят)|оценк[аи]|результаты|последствия(?: отказа)?$|балл(?:ы|ов)|controls$"
)
_ON_ITEM = re.compile(
    r"local|\b(?:on|for) (?:the )?(?:item|component|unit|element)|локальн|местн|(?:для|на) элемент"
)
_ON_NEXT = re.compile(r"next|subsystem|подсистем|вышестоящ|(?:для|на) уз[ел]")
_TEX = {"lambda": "λ", "alpha": "α", "beta": "β", "times": "×", "cdot": "·"}
_TIMES = re.compile(r"[×*·]|[ _][xх][ _]")


def plain(heading: str) -> str:
    """Without the TeX in which wikis write symbols."""
    if "$" not in heading or "\\" not in heading:
        return heading
    return re.sub(r"\\([a-z]+)|[${}]", lambda found: _TEX.get(found[1], ""), heading)


def figure_named(heading: str) -> str:
    """The rating or RPN that a heading names anywhere, as in “Pre-mitigation severity”."""
    text = "" if meaning(heading) == "other" else words(_CAMEL.sub(" ", heading))
    keys = ("rpn", "severity", "detection", "occurrence")
    return next((key for key in keys if _COMPILED[key].search(text)), "")


def besides_mode(heading: str) -> str:
    """What “Failure mode effect” is, in a table that has the mode elsewhere."""
    key = meaning(re.sub(r"(?:failure|fault) modes?", "", words(heading)))
    return key if key == "cause" or key.endswith("_effect") else ""


@lru_cache(maxsize=8192)
def meaning(heading: str) -> str:
    """The key of one heading, or "". Some keys are settled later, from the column's cells."""
    if len(heading) > LONGEST_HEADING:
        return ""
    heading = _CAMEL.sub(" ", plain(heading))
    parts = _TIMES.split(without_brackets(heading))
    if len(parts) > 1 and len(named := set(map(meaning, parts))) > 1 and named <= set(FACTORS):
        return "rpn" if len(named) == len(FACTORS) else "other"
    whole = words(without_ordinal(heading))
    bare = words(without_brackets(without_ordinal(heading)).split("=")[0]) or whole
    greek = {letter for letter in "αβλ" if letter in whole}
    if len(greek) > 1:
        return "item_criticality" if re.search(r"[σ∑]|\bcr\b", heading.casefold()) else "criticality"
    if greek & {"α", "β"}:
        return "alpha" if "α" in greek else "beta"
    if key := next((key for pattern, key in FORMS.items() if re.search(pattern, bare)), ""):
        return key
    symbol = _QUALIFIER.sub("", words(without_brackets(heading).split(",")[0].split("=")[0])).strip()
    if _SCORE.fullmatch(symbol):
        return _earliest(whole) or "score" + symbol[-1]
    if key := _BY_SYMBOL.get(skeleton(symbol), "") or _BY_SYMBOL.get(skeleton(symbol.rstrip("12 ")), ""):
        return key
    key = _earliest(bare) or _earliest(whole) or _scored(whole)
    if key == "effect":
        return (
            "local_effect"
            if _ON_ITEM.search(whole)
            else "next_effect"
            if _ON_NEXT.search(whole)
            else "end_effect"
        )
    if (
        key == "provisions"
        and re.search(r"detect|обнаруж", whole)
        and not re.search(r"prevent|предупр", whole)
    ):
        return "detection_method"
    if key == "occurrence" and re.search(r"\b1 (?:ч|час|год|h|year|yr)\b|per (?:hour|year)|в год", whole):
        return "rate"
    return key


def _earliest(text: str) -> str:
    text = _FILLER.sub("", text)
    found = [
        (match.start(), at, key)
        for at, (key, one) in enumerate(_COMPILED.items())
        if (match := one.search(text))
    ]
    return min(found)[2] if found else ""


def _scored(text: str) -> str:
    """The symbol in “Балл S” or “Ранг (D)”."""
    *before, last = text.split() or [""]
    if len(before) == 1 and re.match(r"балл|ранг|оценка|rank|rating|score", before[0]):
        return "score" + last[-1] if _SCORE.fullmatch(last) else _BY_SYMBOL.get(skeleton(last), "")
    return ""


def of_path(path: Sequence[str]) -> str:
    keys = [meaning(part) for part in path]
    key = next(filter(None, reversed(keys)), "")
    if key in ("item", "parent") and "end_effect" in keys[:-1]:
        # Under “Effects”, a level of the product names where the effect is felt.
        return "local_effect" if key == "item" else meaning(f"effect {path[-1]}")
    return "" if key == "other" else key


def is_plain(heading: str) -> bool:
    """Whether a heading is nothing but a known phrase, which a cell of data seldom is."""
    key, text = of_path([heading]), _FILLER.sub("", words(without_brackets(heading)))
    pattern = _COMPILED.get("effect" if key == "end_effect" else key)
    found = pattern.match(text) if pattern else None
    return bool(found and " " not in text[found.end() :])


class Headings(Vocabulary):
    """For the common search for a header."""

    def __init__(self) -> None:
        super().__init__([Column("", [])], _GROUPS)

    def _match(self, heading: str) -> str:
        return of_path([heading])

    def _exact(self, heading: str) -> str:
        return self._match(heading) if is_plain(heading) else ""

    def of_path(self, path: Sequence[str]) -> str:
        return of_path(path)
