"""What a foreign file says outside its table: head blocks, titles and section rows."""

import re
from typing import NamedTuple

from core.tables import Sheet
from core.tables.footers import PERSON, is_signing
from core.tables.headings import alternatives, without_brackets, without_ordinal, words
from core.tables.sheet import Cell, occupied
from core.tables.values import display, one_line


class Fact(NamedTuple):
    value: Cell
    row: int
    column: int | None


Facts = dict[str, Fact]

_OF = r"(наименование |название )?"
_LABELS = {
    "organisation": _OF + r"(организаци[яи]|предприяти[ея]|работодател[ья])|organi[sz]ation|company( name)?",
    "unit": _OF
    + r"((структурн\w+ )?подразделени[ея]|цеха?|отдела?|служба)( (участок|отдел|цех|подразделение))*"
    r"( организации| предприятия)?|место работы"
    r"|(department|dept|unit|division|site|workshop)( (area|section|site|unit))?",
    "subunit": _OF + r"участ(ок|ка)|отделение|section|(work )?area|location",
    "workplace": _OF
    + r"(професси\w+ |должност\w+ )*рабоч\w+ мест[оае]( професси\w+| должност\w+)*|work ?place",
    "workplace_number": r"рабочее место №|(№|номер) (рабочего места|рм)|workplace (no|number|№)",
    "job_title": _OF
    + r"(професси[яи]|должност[ьи]|специальность)( или| и)?( професси[яи]| должност[ьи])?( работника)?"
    r"|job( title| role)?|occupation|profession|role|position",
    "process": _OF + r"(технологическ\w+ )?(процесса?|операци[яи])|виды? (выполняемых )?работ|этап процесса"
    r"|((work )?activity|task|process)( step| (being )?assessed| description)?",
    "staff": r"(численность|количество|колво|число)( работ\w+| персонала)?( на рабочем месте)?( чел)?"
    r"|headcount( of the workplace)?|number of (workers|employees|people)",
    "equipment": r"(используемое |применяемое )?оборудование( .{0,40})?|equipment( used| of the workplace)?",
    "number": r"(номер|№) карты|карта №|(card|assessment) (no|number|№|ref)",
    "assessed_on": r"дата( (проведения )?оценки( рисков| риска)?| составления| заполнения)?"
    r"|(assessment )?date|date (of assessment|assessed)",
}
_PATTERNS = {key: re.compile(pattern) for key, pattern in _LABELS.items()}
_IN_CAPTIONS = ("organisation", "unit", "workplace")
_TITLE = re.compile(
    r"(карта|реестр|перечень) .*(опасност|риск)|карта №|.{0,30}(risk assessment|hazard .*card)"
)
_CARD_NUMBER = re.compile(r"(?:карта|card|assessment)\b[^№#]{0,90}?(?:№|#|\bno\b\.?)[\s_]*(\w[\w./-]*)", re.I)
_NOT_THE_CARD = re.compile(r"(цех|участ|мест|приказ|приложени|отдел|склад)\w*\s*№", re.IGNORECASE)
_UNMARKED = re.compile(
    r"(?:^|\bна |\bдля )(рабоч\w+ мест[оае]|профессия|должность|(?:структурное )?подразделение)\s+(\S.*)",
    re.I,
)
_SEPARATOR = re.compile(r":|\s[-–—]\s|_{2,}")
_LEGEND = re.compile(
    r"(условные )?обозначения|легенда"
    r"|(шкал[аы]|критерии) (оценки|вероятност|тяжест).*|матрица (оценки )?риск.*"
    r"|key|legend|(risk )?matrix|(rating |scoring |likelihood |severity )?(scales?|criteria)"
)
_SCALE = re.compile(
    r"вероятность|тяжесть( последствий)?|последствия|likelihood|probability|severity|consequence"
)
_APPROVAL = re.compile(r"утверждаю|approved( by)?")
_POST_LABEL = re.compile(r"\b(должность|position|job title|role)\b", re.IGNORECASE)
_PLAN = re.compile(r"(план|перечень) (мероприятий|мер)\b.*|action plan")

UNIT_LIKE = re.compile(
    r"\b(цех|отдел|служба|управление|департамент|филиал|производство|склад|котельная"
    r"|лаборатория|подразделение"
    r"|администрация|гараж|столовая)\b|\b(department|dept|division|workshop|shop|warehouse"
    r"|plant|yard)( \d+)?$"
)
SUBUNIT_LIKE = re.compile(r"\b(участок|отделение|бригада|сектор)\b|\b(section|area)( \w{1,2})?$")
CATEGORY_LIKE = re.compile(r"\b(опасности|опасность|факторы|риски|hazards|risks)\b")


def label_key(text: str) -> str:
    if len(text) >= 120:
        return ""
    text = without_ordinal(text)
    if key := _label_key(without_brackets(text)):
        return key
    keys = [_label_key(name) for name in alternatives(text)]
    return keys[0] if all(keys) else ""


def _label_key(text: str) -> str:
    bare = words(text)
    return next((key for key, pattern in _PATTERNS.items() if pattern.fullmatch(bare)), "")


def is_title(row: list[Cell]) -> bool:
    """Whether the row opens a card."""
    texts = [words(cell) for cell in occupied(row).values() if isinstance(cell, str)]
    return len(texts) <= 2 and any(
        _TITLE.match(t) and not re.search("продолжение|continued", t) for t in texts
    )


def opens_legend(row: list[Cell]) -> bool:
    """Whether the row starts a key to the scales or a plan of measures, which would pass for hazards."""
    texts = [words(display(cell)) for cell in occupied(row).values()]
    return bool(texts) and (
        bool(_LEGEND.fullmatch(texts[0]) or (len(texts) == 1 and _PLAN.fullmatch(texts[0])))
        or sum(map(bool, map(_SCALE.fullmatch, texts))) > 1
    )


def facts_in(sheet: Sheet, index: int, cautious: bool = False) -> Facts:
    """The labelled values on a row. If `cautious`, the row is inside a table, where “Цех” may be data."""
    cells = list(occupied(sheet.rows[index]).items())
    facts: Facts = {}
    used, marked = 0, False
    position = 0
    while position < len(cells):
        column, cell = cells[position]
        position += 1
        text = display(cell)
        if inline := _inline(text):
            facts |= {key: Fact(value, index, column) for key, value in inline.items()}
            marked = True
        elif key := label_key(text):
            marked |= text.endswith(":")
            after = cells[position] if position < len(cells) else None
            if after and not _is_label(display(after[1]), text):
                facts[key] = Fact(after[1], index, after[0])
                position, used = position + 1, used + 2
            elif not cautious and (under := _under(sheet, index, column)) != "":
                facts[key] = Fact(under, index + 1, column)
        elif text.startswith("(") and index and (key := _caption_key(text)):
            facts.setdefault(key, Fact(sheet.rows[index - 1][column], index - 1, column))
            marked = True
        elif _APPROVAL.fullmatch(words(text)):
            facts |= _approver(sheet, index, column)
            marked = True
    if cautious and not marked and used < len(cells):
        return {}
    if "job_title" in facts:
        _doubt_job_title(sheet, index, facts)
    cleaned = {key: fact._replace(value=_unruled(fact.value)) for key, fact in facts.items()}
    return {key: fact for key, fact in cleaned.items() if fact.value != ""}


def _caption_key(text: str) -> str:
    key = label_key(text[1:].removesuffix(")"))
    # A bare “(должность)” stands under every signature.
    return key if key in _IN_CAPTIONS or (key == "job_title" and "професси" in words(text)) else ""


def _doubt_job_title(sheet: Sheet, index: int, facts: Facts) -> None:
    """A post that follows “Assessed by” is the assessor's; one on the next line may be."""
    row, column = sheet.rows[index], facts["job_title"].column or 0
    if not any(_POST_LABEL.match(display(cell)) for cell in row[: column + 1]):
        return
    if is_signing([cell for cell in row[:column] if "___" not in str(cell)]):
        del facts["job_title"]
    elif index and is_signing([cell for cell in sheet.rows[index - 1][:1] if "___" not in str(cell)]):
        facts["post"] = facts.pop("job_title")


def _is_label(text: str, previous: str) -> bool:
    # After “Подразделение:”, a bare “Цех” is the value.
    bare = bool(label_key(text)) and not previous.endswith(":")
    return text.endswith(":") or bare or (":" in text and bool(_inline(text)))


def _under(sheet: Sheet, index: int, column: int) -> Cell:
    """Forms also put a row of values under a row of labels."""
    below = sheet.rows[index + 1] if index + 1 < len(sheet.rows) else []
    texts = [display(cell) for cell in occupied(below).values()]
    if not texts or any(label_key(text) or ":" in text or text.startswith("(") for text in texts):
        return ""
    return below[column]


def _unruled(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = one_line(re.sub(r"_{2,}", " ", display(cell))).strip(" ;,")
    return text if any(map(str.isalnum, text)) else ""


def _inline(text: str) -> dict[str, str]:
    """Labels and values that share a cell, perhaps several of them."""
    found: dict[str, str] = {}
    if (number := _CARD_NUMBER.search(text)) and not _NOT_THE_CARD.search(number[0]):
        found["number"] = number[1].rstrip("._")
    for line in text[:2000].split("\n"):
        labels: list[tuple[str, int, int]] = []
        for mark in _SEPARATOR.finditer(line):
            before = line[: mark.start()]
            # The longest run of words before the mark that is a label; only a colon may follow other text.
            starts = [word.start() for word in re.finditer(r"\S+", before)][-7:]
            for start in starts if mark[0] == ":" else [0]:
                if not before[start:].startswith("(") and (key := label_key(before[start:])):
                    # “Дата” or “цех” at the end of a longer label is not that label.
                    if not start or labels or key in ("workplace", "job_title") or before[start].isupper():
                        labels.append((key, start, mark.end()))
                    break
        ends = [start for _key, start, _end in labels[1:]] + [len(line)]
        for (key, _start, begin), end in zip(labels, ends, strict=False):
            if value := line[begin:end].strip():
                found[key] = value
        unmarked = None if labels or label_key(line) or ":" in line else _UNMARKED.search(line)
        if unmarked and (not unmarked.start() or _TITLE.match(words(text))) and unmarked[2][0] != "(":
            whole = unmarked[2].startswith("№")
            found[label_key(unmarked[1])] = line[unmarked.start(1) :] if whole else unmarked[2]
    return found


def _approver(sheet: Sheet, index: int, column: int) -> Facts:
    facts: Facts = {}
    for row in range(index + 1, min(index + 4, len(sheet.rows))):
        text = str(_unruled(display(sheet.rows[row][column])))
        if not text or text.startswith(("(", "«", '"')) or ":" in text or _TITLE.match(words(text)):
            break
        if person := PERSON.search(text):
            facts["approver_name"] = Fact(person[0].strip(), row, column)
        if row == index + 1 and (position := PERSON.sub("", text).strip(" /")):
            facts["approver_position"] = Fact(position, row, column)
    return facts
