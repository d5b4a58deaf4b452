"""Bytes to text. The Russian code pages are told apart by how Russian the result looks."""

import codecs
import re

from core.errors import Refused
from core.i18n import gettext as _

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CYRILLIC_PAGES = ("cp1251", "cp866", "koi8-r", "mac-cyrillic")
_BY_FREQUENCY = "оеаинтсрвлкмдпуяыьгзбчйхжшюцщэфъё"
_WEIGHTS = {character: 1 - rank / 40 for rank, character in enumerate(_BY_FREQUENCY)}
_WEIGHTS |= dict.fromkeys("№«»–—…“”’°·\u00a0", 0.3)
_FOREIGN = re.compile(r"[^\x00-\x7f]")
_CAPITAL_INSIDE = re.compile("[а-яё][А-ЯЁ]")
_SAMPLE = 200_000


def decode(content: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None) or _wide(content)
    try:
        return content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding or _mostly_utf8(content):
            line = content.count(b"\n", 0, error.start) + 1
            message = _("Line %(line)s has a character in another encoding. Save the file as UTF-8 or xlsx.")
            raise Refused(message % {"line": line}) from None
        start = max(error.start - 100, 0)
    try:
        return content.decode(_code_page(content[start : start + _SAMPLE]))
    except UnicodeDecodeError:
        raise _unknown() from None


def _wide(content: bytes) -> str | None:
    """UTF-16 with no mark: every other byte of Latin or Cyrillic text is 0 or 4."""
    for name, high in (("utf-16-le", content[1:2000:2]), ("utf-16-be", content[0:2000:2])):
        if high.count(0) + high.count(4) > 0.8 * len(high) > 0:
            return name
    return None


def _mostly_utf8(content: bytes) -> bool:
    text = content[:_SAMPLE].decode("utf-8", "replace")
    return text.count("\ufffd") * 4 < len(_FOREIGN.findall(text))


def _code_page(sample: bytes) -> str:
    # Western text has its accented letters one or two at a time inside Latin words.
    runs = re.findall(rb"[\xc0-\xff]+", sample)
    inside = re.findall(rb"(?<=[A-Za-z])[\xc0-\xff]{1,2}(?![\x80-\xff])|[\xc0-\xff]{1,2}(?=[a-z])", sample)
    if len(inside) * 2 > len(runs) and not re.search(rb"[\x80-\xff]{4}", sample):
        return "cp1252"
    scores = {page: _russianness(sample.decode(page, "replace")) for page in _CYRILLIC_PAGES}
    if not re.search(rb"[\x80-\xff]{2}", sample):
        # Lone signs such as № or a dash give no statistics, and only Windows is likely to write them.
        return "cp1251"
    best = max(scores, key=scores.__getitem__)
    if scores[best] < 0.4:
        raise _unknown()
    return best


def _russianness(text: str) -> float:
    foreign = _FOREIGN.findall(text)
    # cp1251 and koi8-r read each other's small letters as capitals.
    score = sum(_WEIGHTS.get(c.lower(), -1) * (0.9 if c.isupper() else 1) for c in foreign)
    return (score - 2 * len(_CAPITAL_INSIDE.findall(text))) / max(len(foreign), 1)


def _unknown() -> Refused:
    return Refused(_("The file is not a table, or its encoding is unknown. Save it as xlsx or UTF-8 text."))
