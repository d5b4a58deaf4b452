"""Giving each foreign table its method, and letting go of the columns that the method cannot use."""

from collections import Counter
from collections.abc import Sequence

from core.errors import Refused
from core.i18n import gettext as _
from core.tables.values import display
from hazards.excel.detection import Choice, clues, detect, lacking, method_named, missing_columns
from hazards.excel.doubts import settle_doubts
from hazards.excel.fields import AFTER, FACTORS, JOINED, RATINGS, label
from hazards.excel.heads import facts_in
from hazards.excel.layout import Layout
from hazards.excel.records import MethodRecord
from hazards.excel.results import Options, Reading
from hazards.excel.scales import score_of

_HEAD_ROWS = 25


def settle_process(layout: Layout) -> None:
    """A column of tasks or operations stands for the workplace only if nothing else does."""
    for column in layout.columns("process"):
        del layout.fields[column]
        named = (facts_in(layout.sheet, index, cautious=True) for index in _head_rows(layout))
        if layout.column("workplace") is None and not any(
            f.keys() & {"workplace", "job_title"} for f in named
        ):
            layout.fields[column] = "workplace"


def is_complete(layout: Layout, reading: Reading) -> bool:
    uses = Counter(layout.fields.values())
    faults = [
        layout.problem(
            layout.columns(key)[1], _("Two columns are mapped to “%(field)s”.") % {"field": label(key)}
        )
        for key, count in uses.items()
        if count > 1 and key not in JOINED
    ]
    if "hazard" not in uses:
        faults.append(layout.problem(None, lacking([label("hazard")]).message))
    if layout.presumed_after:
        column = min(layout.presumed_after)
        message = _(
            "“%(heading)s” and its neighbours were read as the ratings after measures. Check that they are."
        )
        reading.warnings.append(layout.problem(column, message % {"heading": layout.header.heading(column)}))
    rated = [column for column, key in layout.fields.items() if key in RATINGS]
    for column in range(min(rated, default=0), max(rated, default=0)):
        unread = column not in layout.fields and column not in layout.ignored
        if unread and (cells := layout.samples(column)) and all(score_of(cell) for cell in cells):
            message = _("“%(heading)s” stands among the ratings but was not read. Check the method.")
            heading = layout.header.heading(column)
            reading.warnings.append(layout.problem(column, message % {"heading": heading}))
    reading.errors += faults
    return not faults


def choose_methods(
    layouts: Sequence[Layout],
    methods: Sequence[MethodRecord],
    chosen: MethodRecord | None,
    options: Options,
    reading: Reading,
) -> None:
    groups: dict[tuple[object, ...], list[Layout]] = {}
    for layout in layouts:
        if chosen or not _named_in_rows(layout, methods):
            groups.setdefault(clues(layout, _head(layout), methods), []).append(layout)
    for group in groups.values():
        try:
            if chosen and (missing := missing_columns(group[0], chosen.scheme)):
                raise lacking(missing)
            given = Choice(chosen, _("You chose this method.")) if chosen else None
            choice = given or detect(group, _head(group[0]), methods, options.words)
        except Refused as refusal:
            reading.errors += [layout.problem(None, refusal.message) for layout in group]
            message = _("A duration is read only in hours per shift or in points. Convert this column.")
            unread = ((layout, c) for layout in group for c in layout.not_in_hours - layout.fields.keys())
            reading.errors += [layout.problem(column, message) for layout, column in unread]
            continue
        if choice.doubtful:
            name = choice.method.scheme.name.pick(_language())
            message = _("Check the method: “%(method)s” was used. %(reason)s")
            reading.warnings.append(
                group[0].problem(None, message % {"method": name, "reason": choice.reason})
            )
        for layout in group:
            _drop_unused(layout, choice.method, reading)
            if settle_doubts(layout, choice.method, options.words, reading):
                layout.method, layout.method_reason = choice.method, choice.reason


def _language() -> str:
    """The translator in use does not name its language, but its words show it."""
    return "en" if label("hazard").isascii() else "ru"


def _head_rows(layout: Layout) -> range:
    return range(max(layout.header.top - _HEAD_ROWS, 0), layout.header.top)


def _head(layout: Layout) -> str:
    """The words above the table, without the hazards of the table before it."""
    rows = (layout.sheet.rows[index] for index in _head_rows(layout))
    texts = [display(cell) for row in rows if float not in map(type, row) for cell in row if cell]
    groups = [text for path in layout.header.paths for text in path[:-1]]
    return " ".join([layout.sheet.name, *texts, *dict.fromkeys(groups)])


def _named_in_rows(layout: Layout, methods: Sequence[MethodRecord]) -> bool:
    column = layout.column("method")
    if column is None:
        return False
    names = {display(row[column]) for row in layout.sheet.rows[layout.header.body : layout.end]} - {""}
    by_name = {name: method for name in names if (method := method_named(name, methods))}
    if not names or len(by_name) < len(names) or layout.doubtful:
        del layout.fields[column]
        return False
    layout.methods_by_name, layout.method_reason = by_name, _("The file names the method.")
    if len({method.key for method in by_name.values()}) == 1:
        layout.method, layout.methods_by_name = next(iter(by_name.values())), None
    return True


def _drop_unused(layout: Layout, method: MethodRecord, reading: Reading) -> None:
    used = {key for factor in method.scheme.factors for key in (factor.key, factor.quantity)}
    for column, key in list(layout.fields.items()):
        if key.removesuffix(AFTER) not in set(RATINGS) - used:
            continue
        del layout.fields[column]
        people = key == "workers" or (key == "headcount" and column in layout.doubtful)
        if people and layout.column("staff") is None:
            layout.fields[column] = "staff"
        elif key in FACTORS:
            message = _("The method does not use the column “%(heading)s”, so it was not read.")
            reading.warnings.append(
                layout.problem(column, message % {"heading": layout.header.heading(column)})
            )
