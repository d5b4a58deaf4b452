"""What stands under a table and is not data: totals and signatures."""

import re

from core.tables.headings import words
from core.tables.sheet import Cell, occupied

_TOTAL = re.compile(r"((итого|всего|итог|общий итог)( по .*| \w+)?|(grand |sub)?totals?( for .*)?)( \d+)?")
_SIGNING = re.compile(
    r"^(председател|член(ы)? (комисс|рабоч)|комиссия\b|состав комисс|рабочая группа|утвержд(аю|ено)|согласован"
    r"|(карту |реестр |оценку )?(состави|разработа|провери|прове|утверди|согласова)л"
    r"|исполнитель\b|м п$"
    r"|(prepared|approved|assessed|reviewed|checked|compiled|completed|signed)( by|$)|assessor|chair(man)?\b)"
    r"|ознакомлен|\bподпись\b|\bф и о\b|\bфио\b|\bsignature\b"
)


def is_total(row: list[Cell]) -> bool:
    texts = [cell for cell in occupied(row).values() if isinstance(cell, str) and any(map(str.isalpha, cell))]
    return len(texts) == 1 and len(texts[0]) < 100 and bool(_TOTAL.fullmatch(words(texts[0])))


def is_signing(row: list[Cell]) -> bool:
    """Whether the row reads like a signature line. Ask only about rows that are not complete data."""
    texts = [cell for cell in row if cell and isinstance(cell, str)]
    return any("___" in text or (len(text) < 200 and _SIGNING.search(words(text))) for text in texts)
