"""From headings to fields, including those that only the rest of the table can settle."""

import re
from collections.abc import Mapping, Sequence

from core.tables.headings import Vocabulary, words
from core.tables.problems import letter
from core.tables.sheet import Unreadable
from core.tables.values import display
from hazards.excel.asides import set_aside
from hazards.excel.fields import AFTER, JOINED, KEYS, PHASED, RATINGS
from hazards.excel.layout import Layout
from hazards.excel.scales import score_of
from hazards.excel.synonyms import AFTER_WORDS, BEFORE_WORDS, CURRENT_WORDS, QUALIFIERS

_AFTER, _BEFORE, _CURRENT = map(re.compile, (AFTER_WORDS, BEFORE_WORDS, CURRENT_WORDS))
_BOTH = re.compile(r"\b(до (и )?после|before (and )?after)\b")
_QUALIFIER = re.compile(
    rf"{QUALIFIERS}|[\d ]*|(до|после|before|after)\b.*|исходн\w+|остаточн\w+|initial|residual"
)
_NUMERIC = re.compile(r"\d[\d.,e-]*($|\s*[-–—:(·×*^⁻]|\s+балл|\s*ч|\s*h)|.*\(\d[\d.,]*\)$")
_CODE = re.compile(r"\w{0,3}[\d.\-]+")
_LEVEL = re.compile(
    r"низк|средн|высок|умерен|значит|критич|допуст|приемл|мал|существен|серьез"
    r"|low|med|high|moderate|critical|negligible|extreme|accept|tolera|trivial|substantial|^[lmh]$"
)
_POINTS = re.compile(r"\b(балл\w*|points?|score|рейтинг\w*|ratings?|1 (до |to )?(9|10))\b")
# What a heading may mean: the factor, its quantity, the factor's symbol and the quantity's unit.
_EITHER = {
    "time": ("duration", "hours", r"\b(пвоф|п в о ф|d)\b", r"\b(ч|час(ы|а|ов|ах)?|h|hrs?|hours?)\b"),
    "people": ("headcount", "workers", r"\b(чр|ч р|n)\b", r"\b(чел|человек|people|persons)\b"),
}
_OTHER_TIME = re.compile(r"%|\b(мин\w*|min\w*|недел\w+|месяц\w*|год\w*|week|month|year)\b")
_EXISTING = re.compile(r"существующ|действующ|имеющ|existing|current|in place")
_PROPOSED = re.compile(r"предлага|дополнит|планир|additional|proposed|further|planned")
_OF_HAZARD = re.compile(r"опасност|hazard")
_SERIAL = re.compile(r"(№ ?)?\d[\d./-]*\w?")
_YEARLY = re.compile(r"\b(год\w*|year\w*|yr|annual\w*)\b")


def map_columns(layout: Layout, vocabulary: Vocabulary) -> None:
    header = layout.header
    keys = {
        c: key for c, path in enumerate(header.paths) if (key := _key(path, vocabulary)) not in ("", "other")
    }
    _settle_merged(layout, keys)
    set_aside(layout, keys)
    _settle_vague(layout, keys)
    _settle_symbols(layout, keys)
    _settle_words(layout, keys)
    _settle_quantities(layout, keys)
    _settle_phases(layout, keys)
    _settle_measures(layout, keys)
    _settle_stand_ins(layout, keys)
    for column, key in sorted(keys.items()):
        if (key in KEYS or key == "process") and (key in JOINED or key not in layout.fields.values()):
            layout.fields[column] = key
    layout.doubtful &= layout.fields.keys()


def override(layout: Layout, chosen: Mapping[str, str]) -> None:
    """Apply the user's choices, which displace what was recognised."""
    mine = {c: chosen[letter(c)] for c in range(layout.sheet.width) if letter(c) in chosen}
    taken = set(mine.values()) - set(JOINED)
    kept = {column: key for column, key in layout.fields.items() if column not in mine and key not in taken}
    layout.fields = kept | {column: key for column, key in mine.items() if key in KEYS}
    layout.ignored = {column for column, key in mine.items() if not key}
    layout.doubtful &= kept.keys()
    layout.presumed_after &= kept.keys()


def _key(path: Sequence[str], vocabulary: Vocabulary) -> str:
    if len(path) < 2:
        return vocabulary.of_path(path)
    telling = [text for text in path if not _QUALIFIER.fullmatch(words(text))] or list(path)
    leaf, parent = vocabulary.match(telling[-1]), vocabulary.of_path(telling[:-1])
    if parent in ("any_measures", "controls", "measures") and (not leaf or leaf.startswith("maybe_")):
        return vocabulary.match(f"{telling[-1]} меры") if parent == "any_measures" else parent
    if leaf in ("index", "code") and parent:
        return "code" if parent == "hazard" else ""
    if leaf in ("level", "") and parent in ("likelihood", "severity", "consequence"):
        return parent
    if leaf == "score" and telling[-1] == path[-2] and words(path[-1]) in ("описание", "description"):
        return ""
    return leaf or (vocabulary.match(" ".join(path)) if path[-1][0].islower() and not parent else "")


def _having(keys: dict[int, str], *wanted: str) -> list[int]:
    return [column for column, key in sorted(keys.items()) if key in wanted]


def _mostly(layout: Layout, column: int, pattern: re.Pattern[str], whole: bool = False) -> bool:
    texts = [display(cell).lower() for cell in layout.samples(column) if not isinstance(cell, Unreadable)]
    fits = pattern.fullmatch if whole else pattern.search if pattern is _LEVEL else pattern.match
    return sum(1 for text in texts if fits(text)) * 2 > len(texts)


def _worded(layout: Layout, column: int) -> bool:
    filled = any(not isinstance(cell, Unreadable) for cell in layout.samples(column))
    return filled and not _mostly(layout, column, _NUMERIC)


def _settle_merged(layout: Layout, keys: dict[int, str]) -> None:
    """One heading over several columns: either the data is merged too, or a code stands by a name."""
    for column in sorted(layout.header.continued & keys.keys()):
        if not layout.samples(column):
            del keys[column]
        elif keys.get(column - 1) == keys[column] and not layout.samples(column - 1):
            del keys[column - 1]
    for column in _having(keys, "hazard", "event"):
        if keys.get(column + 1) == keys[column] and _mostly(layout, column, _CODE, whole=True):
            keys[column] = "code" if keys[column] == "hazard" else "other"


def _settle_vague(layout: Layout, keys: dict[int, str]) -> None:
    """A heading that only mentions a rating holds it when no other column does."""
    rivals = {"likelihood": "rate", "severity": "consequence", "exposure": "time"}
    present = {key for column, key in keys.items() if key != "consequence" or not _worded(layout, column)}
    for key, rival in rivals.items():
        vague = _having(keys, f"maybe_{key}")
        numeric = [column for column in vague if layout.samples(column) and not _worded(layout, column)]
        if not present & {key, rival}:
            keys |= dict.fromkeys(numeric or ([] if key == "exposure" else vague), key)
    for column in _having(keys, "exposure"):
        if re.search(rf"{_EITHER['time'][3]}|\bпвоф\b", words(layout.header.heading(column))):
            keys[column] = "time"


def _settle_stand_ins(layout: Layout, keys: dict[int, str]) -> None:
    sources = [c for c in _having(keys, "source") if _OF_HAZARD.search(words(layout.header.heading(c)))]
    if "hazard" not in keys.values():
        keys |= dict.fromkeys(
            [*_having(keys, "hazard_kind"), *_having(keys, "event"), *sources][:1], "hazard"
        )
    for column in _having(keys, "workplace") if "job_title" in keys.values() else []:
        # Beside a job title, a bare number tells one card from the next but is no name.
        if "number" not in keys.values() and _mostly(layout, column, _SERIAL, whole=True):
            keys[column] = "number"
    if "workplace" not in keys.values():
        keys |= dict.fromkeys(_having(keys, "job_title")[:1], "workplace")


def _settle_symbols(layout: Layout, keys: dict[int, str]) -> None:
    """P is a probability, the severity beside Q, or a Russian Р for риск. N is people or a row number."""
    present = set(keys.values())
    meaning = "likelihood" if "likelihood" not in present else "score"
    if meaning == "score" and not present & {"severity", "consequence"}:
        meaning = "severity"
    columns = _having(keys, "p")
    spare = len(columns) > len(_having(keys, "severity", "consequence")) > 0
    keys |= {column: "score" if spare and _is_product(layout, column) else meaning for column in columns}
    for column in _having(keys, "n"):
        keys[column] = "people" if "time" in present and column > min(keys) else "index"
    for column in _having(keys, "rate"):
        if "likelihood" in keys.values() and not _YEARLY.search(words(layout.header.heading(column))):
            keys[column] = "exposure"
    for column in _having(keys, "rate"):
        yearly = _YEARLY.search(words(layout.header.heading(column))) and not _worded(layout, column)
        keys[column] = "frequency" if yearly else "likelihood"
        if not yearly and any(
            re.match(r"0[.,]\d|.*\d[eе]-|.*10\^", display(c)) for c in layout.samples(column)
        ):
            layout.doubtful.add(column)


def _is_product(layout: Layout, column: int) -> bool:
    """Whether the column mostly holds the product of the two before it."""
    triples = [[score_of(cell) for cell in row[column - 2 : column + 1]] for row in layout.sample_rows[:200]]
    checks = [a * b == c for a, b, c in (triples if column > 1 else []) if a and b and c]
    return sum(checks) * 2 > len(checks)


def _settle_words(layout: Layout, keys: dict[int, str]) -> None:
    """“Consequences” and “risk” head a description as often as a rating."""
    rated = "severity" in keys.values() or any(not _worded(layout, c) for c in _having(keys, "consequence"))
    for column in _having(keys, "consequence"):
        described = rated and (_worded(layout, column) or not layout.samples(column))
        after = _AFTER.search(words(layout.header.heading(column)))
        keys[column] = (
            "description" if described and not after and _is_alone(layout, keys, column) else "severity"
        )
    for column in _having(keys, "score"):
        if "%" in layout.header.heading(column):
            keys[column] = "derived"
        elif _worded(layout, column):
            short = _mostly(layout, column, _CODE, whole=True)
            keys[column] = "level" if short or _mostly(layout, column, _LEVEL) else "description"
    if "event" not in keys.values():
        keys |= dict.fromkeys(_having(keys, "description")[:1], "event")


def _is_alone(layout: Layout, keys: dict[int, str], column: int) -> bool:
    """An empty twin of a rated column is the rating after measures, not a description."""
    twins = [
        c for c in keys if c < column and layout.header.paths[c][-1:] == layout.header.paths[column][-1:]
    ]
    return not twins or bool(layout.samples(column))


def _settle_quantities(layout: Layout, keys: dict[int, str]) -> None:
    for column in _having(keys, *_EITHER):
        factor, quantity, symbol, unit = _EITHER[keys[column]]
        path = [words(text) for text in layout.header.paths[column]]
        # The column's own words count before those of the group above it.
        own = " ".join(path[-2:] if _QUALIFIER.fullmatch(path[-1]) else path[-1:])
        if _POINTS.search(own):
            keys[column] = factor
        elif factor == "duration" and _OTHER_TIME.search(own):
            keys[column] = "other"
            layout.not_in_hours.add(column)
        elif re.search(unit, own):
            keys[column] = quantity
        else:
            keys[column] = factor
            if not re.search(symbol, own) and not _POINTS.search(" ".join(path)):
                layout.doubtful.add(column)
    # Beside a column of points, the vaguer heading is the quantity.
    for factor, quantity, _symbol, _unit in _EITHER.values():
        if set(_having(keys, factor)) - layout.doubtful:
            for column in layout.doubtful & set(_having(keys, factor)):
                if not _AFTER.search(words(layout.header.heading(column))):
                    keys[column] = quantity
                    layout.doubtful.remove(column)


def _settle_phases(layout: Layout, keys: dict[int, str]) -> None:
    """Before and after are told by their words, or else by their order."""
    headings = {column: _BOTH.sub("", words(layout.header.heading(column))) for column in keys}
    for key in PHASED:
        columns = _having(keys, key)
        if key in RATINGS and any(layout.samples(c) and not _worded(layout, c) for c in columns):
            # A description beside the number is the same rating over again.
            spelt = [c for c in columns if _worded(layout, c) and {c - 1, c + 1} & set(columns)]
            keys |= dict.fromkeys(spelt, "other")
            columns = _having(keys, key)
        after = [c for c in columns if _is_after(headings[c])]
        now = [c for c in columns if c not in after]
        # With inherent and current ratings side by side, the current one is the risk now.
        now.sort(key=lambda column: not _CURRENT.search(headings[column]))
        if not after and len(now) > 1 and not any(p.search(headings[now[1]]) for p in (_BEFORE, _CURRENT)):
            after = [now[1]]
            groups = {layout.header.paths[column][:-1] for column in now[:2]}
            if len(groups) > 1 and key in RATINGS and not _BEFORE.search(headings[now[0]]):
                layout.presumed_after.add(now[1])
        keys |= dict.fromkeys(columns, "other") | dict.fromkeys(now[:1], key)
        keys |= dict.fromkeys(after[:1], key + AFTER)
    if not _having(keys, *(key + AFTER for key in RATINGS)):
        # A score cannot be stored without its factors, so the user must see that it is left out.
        keys |= dict.fromkeys(_having(keys, "score" + AFTER, "level" + AFTER), "other")


def _is_after(heading: str) -> bool:
    # “After existing controls” is the risk now.
    return bool(_AFTER.search(heading)) and not re.search(
        r"(after|после) (\w+ )?(existing|существующ)", heading
    )


def _settle_measures(layout: Layout, keys: dict[int, str]) -> None:
    """Measures that stand before the ratings exist already; those that follow them are proposed."""
    for column in _having(keys, "any_measures"):
        heading = words(layout.header.heading(column))
        existing, proposed = bool(_EXISTING.search(heading)), bool(_PROPOSED.search(heading))
        if existing != proposed:
            keys[column] = "controls" if existing else "measures"
    columns = _having(keys, "any_measures")
    rated = min(_having(keys, "likelihood", "frequency", "severity"), default=0)
    for column in columns:
        present = set(keys.values())
        existing = "measures" in present or column < rated or (len(columns) > 1 and column == columns[0])
        keys[column] = "controls" if existing and "controls" not in present else "measures"
