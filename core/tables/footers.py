"""What stands under a table and is not data: totals and signatures."""

import re

from core.tables.headings import words
from core.tables.sheet import Cell, occupied

_TOTAL = re.compile(r"((итого|всего|итог|общий итог)( по .*| \w+)?|(grand |sub)?totals?( for .*)?)( \d+)?")
# Whole words at the start of a cell: “ознакомление с инструкцией под подпись” is a measure.
_SIGNING = re.compile(
    r"(председатель|члены? (комиссии|рабочей)|комиссия|состав комиссии|рабочая группа|утверждаю|утверждено"
    r"|(карту |реестр |оценку )?(состави|разработа|провери|прове|утверди|согласова)л[аи]?|согласовано"
    r"|(с .{0,80}|работник\w* )?ознакомлен[аы]?|лист ознакомления|исполнитель|м п$"
    r"|(должность )?(подпись|ф и о|фио|расшифровка подписи|signature|full name)( \w+){0,2}$"
    r"|(prepared|approved|assessed|reviewed|checked|compiled|completed|signed)( by|$)"
    r"|assessor|chair(man| of the|$)|(commission|committee) (chair|members?))\b"
)


def is_total(row: list[Cell]) -> bool:
    texts = [cell for cell in occupied(row).values() if isinstance(cell, str) and any(map(str.isalpha, cell))]
    return len(texts) == 1 and len(texts[0]) < 100 and bool(_TOTAL.fullmatch(words(texts[0])))


def is_signing(row: list[Cell]) -> bool:
    """Whether the row reads like a signature line. Ask only about rows that are not complete data."""
    texts = [cell for cell in row if cell and isinstance(cell, str)]
    return any("___" in text or (len(text) < 200 and _SIGNING.match(words(text))) for text in texts)
