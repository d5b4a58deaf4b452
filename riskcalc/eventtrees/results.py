"""A result, its working and its inputs as blocks, for the page and the report alike."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from core import charts
from core.worksheets.blocks import (
    Block,
    Chart,
    Facts,
    Formulas,
    Heading,
    Listing,
    Sentence,
    typed,
)
from reliability.trees.wording import TABLES, item_text
from reliability.wording import called, chance, event_text, figure, natural
from riskcalc.eventtrees import summary, wording
from riskcalc.eventtrees.chances import Chances
from riskcalc.eventtrees.layout import lay_out
from riskcalc.eventtrees.structure import Json, ends, question, spots
from riskcalc.eventtrees.wording import FIGURES, Words

MOST_BARS = 30
_MOST_COLUMNS = 40
_MOST_WORKED = 64
_MOST_TERMS = 12
# A dot would be taken for the one before a power of ten.
_TIMES = " \N{MULTIPLICATION SIGN} "


def verdict(document: Json, result: Json) -> Iterator[Block]:
    yield Sentence(summary.sentence(document, result), "verdict")
    totals = {
        FIGURES["frequency"]: typed(float(result["frequency"])),
        _("Collective risk, deaths a year"): result["collective_risk"],
        _("Expected damage a year"): result["expected_damage"],
    }
    yield Facts([(label, value) for label, value in totals.items() if value is not None])
    yield from map(Sentence, summary.shared(document, result))
    yield from (Sentence(text, "warning") for text in summary.warnings(document, result))


def ranked(result: Json) -> list[Json]:
    return sorted(result["scenarios"], key=lambda one: -one["frequency"])


def needs_logarithms(frequencies: list[float]) -> bool:
    """On a plain scale the rare outcomes, which matter most, would have no bar to see."""
    positive = [value for value in frequencies if value]
    return bool(positive) and max(positive) > 100 * min(positive)


def histogram(result: Json) -> Json:
    rows = ranked(result)[:MOST_BARS]
    values, places = [one["frequency"] for one in rows], list(range(len(rows)))
    bars: Json = {"type": "bar", "orientation": "h", "x": values, "y": places, "hoverinfo": "skip"}
    bars |= {"text": [*map(chance, values)], "textposition": "auto", "marker": {"color": charts.ACCENT}}
    across: Json = {"title": {"text": _("Frequency, per year")}, "exponentformat": "power"}
    if needs_logarithms(values):
        # Two lines, as a phone leaves the axis little room.
        title = _("Frequency, per year (logarithmic scale)").replace(" (", "<br>(")
        across |= {"type": "log", "title": {"text": title}}
        across["dtick"] = 1 if max(values) < 1e10 * min(filter(None, values)) else None
    names = [charts.label(one["name"], 28, 2) for one in rows]
    side = {"tickvals": places, "ticktext": names, "autorange": "reversed", "showgrid": False}
    return charts.figure([bars], 96 + 36 * len(rows), xaxis=across, yaxis=side | {"ticklabelstandoff": 6})


def outcome_table(result: Json) -> Listing:
    headings = [str(wording.OUTCOME), _("Frequency, per year"), FIGURES["fatalities"], FIGURES["damage"]]
    headings += [_("Collective risk, deaths a year"), _("Expected damage a year")]
    rows = []
    for one in ranked(result):
        losses = [one[key] for key in wording.CONSEQUENCES]
        risks = [None if loss is None else loss * one["frequency"] for loss in losses]
        rows.append([one["name"], one["frequency"], *map(typed, losses), *risks])
    return Listing(_("Outcomes"), headings, rows, sparse=True)


def outcomes(result: Json) -> Iterator[Block]:
    yield Heading(_("Outcomes"))
    yield outcome_table(result)
    yield Chart(_("Frequencies of the outcomes"), histogram(result))
    if len(result["scenarios"]) > MOST_BARS:
        yield Sentence(_("Only the most frequent outcomes are drawn."), "help")


def sequences(document: Json, result: Json) -> Iterator[Block]:
    words = Words(document)
    rows = [
        [end.first + 1, words.path(end), one["outcome"], one["probability"], one["frequency"]]
        for end, one in zip(ends(document["tree"]), result["sequences"], strict=True)
    ]
    headings = ["№", _("Course of events"), str(wording.OUTCOME), _("Probability"), _("Frequency, per year")]
    yield Heading(_("Sequences"))
    yield Sentence(_("A sequence's probability is conditional: the initiating event has occurred."), "help")
    yield Listing(_("Sequences"), headings, rows)


def decision_table(document: Json, result: Json) -> Iterator[Block]:
    """The same sequences with a column for each question."""
    tree, words = document["tree"], Words(document)
    yield Heading(_("Decision table"), folded=True)
    questions = {question(spot.node) for spot in spots(tree) if spot.children}
    layout = lay_out(tree, most_rows=len(result["sequences"])) if len(questions) <= _MOST_COLUMNS else None
    if not layout or len(layout.columns) > _MOST_COLUMNS:
        text = _("The table would have over %(limit)s columns. Read the list of sequences instead.")
        yield Sentence(text % {"limit": _MOST_COLUMNS})
        return
    column = {one.spot: one.column for one in layout.figures}
    rows = []
    for end, one in zip(layout.ends, result["sequences"], strict=True):
        states = ["—"] * len(layout.columns)
        for fork, index in end.spot.trail:
            states[column[fork]] = words.state(fork, index)
        rows.append([end.spot.first + 1, *states, one["outcome"], one["probability"]])
    yield Sentence(_("A dash means that the question does not arise in that sequence."), "help")
    headings = ["№", *map(words.heading, layout.columns), str(wording.OUTCOME), _("Probability")]
    yield Listing(_("Decision table"), headings, rows)


def working(document: Json, result: Json) -> Iterator[Block]:
    yield Heading(_("The working"), folded=True)
    yield Sentence(
        _(
            "The frequency of a sequence is that of the initiating event times the probability of each "
            "branch, given the branches before it. For barriers with causes in common, that differs from "
            "the barrier's own probability."
        )
    )
    chances, lines = Chances(result), []
    for end in ends(document["tree"])[:_MOST_WORKED]:
        one, factors = result["sequences"][end.first], [chances.branch(*step) for step in end.trail]
        # Where the branches' own shares are not known, the probability of the whole path stands for them.
        terms = [result["frequency"], *([one["probability"]] if None in factors else factors)]
        lines.append(f"f({end.first + 1}) = {_TIMES.join(map(chance, terms))} = {chance(one['frequency'])}")
    yield Formulas(lines)
    if len(result["sequences"]) > _MOST_WORKED:
        yield Sentence(_("Only the first sequences are worked out here."), "help")
    yield Sentence(_("The frequency of an outcome gathers the sequences that end in it."))
    yield Formulas([*_outcome_sums(result)])
    totals = {"fatalities": ("collective_risk", "R = Σ f·N"), "damage": ("expected_damage", "M = Σ f·G")}
    lines = []
    for key, (total, formula) in totals.items():
        products = [
            f"{chance(one['frequency'])}{_TIMES}{wording.amount(one[key])}"
            for one in ranked(result)
            if one[key]
        ]
        lines += [f"{formula} = {_joined(products)} = {chance(result[total])}"] if products else []
    if lines:
        yield Sentence(_("The collective risk R and the expected damage M add up over the outcomes."))
        yield Formulas(lines)


def _joined(terms: list[str], sign: str = " + ") -> str:
    return sign.join([*terms[:_MOST_TERMS], *["…"] * (len(terms) > _MOST_TERMS)])


def _outcome_sums(result: Json) -> Iterator[str]:
    united = {name for note in result["notes"] if note["code"] == "overlap" for name in note["names"]}
    numbers: dict[str, list[int]] = {}
    for at, one in enumerate(result["sequences"], 1):
        numbers.setdefault(one["outcome"], []).append(at)
    for name, own in list(numbers.items())[:_MOST_WORKED]:
        if name in united:
            terms = "f({})".format(_joined([*map(str, own)], " \N{UNION} "))
        else:
            terms = _joined([f"f({at})" for at in own])
        yield f"{name}: {terms} = {chance(result['outcomes'][name])}"


def inputs(document: Json, result: Json | None) -> Iterator[Block]:
    words, events, sources = Words(document), document.get("events", {}), document.get("sources", {})
    yield Heading(_("Input data"), folded=True)
    settings = [(FIGURES[key], figure(document[key])) for key in ("frequency", "time") if key in document]
    yield Facts([(_("Initiating event"), words.initiator), *settings])
    rows = [
        [
            called(document, name),
            event_text(events[name], FIGURES) if name in events else _("Fault tree"),
            result["barriers"][name] if result else None,
            wording.source_text(sources[name]) if name in sources else events.get(name, {}).get("source", ""),
        ]
        for name in words.barriers
    ]
    if rows:
        headings = [_("Barrier"), _("Input data"), _("Probability of failure"), _("Data source")]
        yield Listing(_("Barriers"), headings, rows)
    # A branching that stands in several places with the same figures is listed once.
    branches = {
        (
            words.heading(question(spot.node)),
            one["name"],
            figure(one["probability"]),
            words.condition(one),
        ): None
        for spot in spots(document["tree"])
        for one in spot.node.get("branches", ())
    }
    if branches:
        headings = [_("Branching"), _("Branch"), _("Probability"), _("Only when")]
        width = 4 if any(row[3] for row in branches) else 3
        yield Listing(_("Branchings"), headings[:width], [row[:width] for row in branches])
    titles = (_("Gates"), _("Basic events"), _("Common-cause groups"), _("Open-PSA parameters"))
    for table, title in zip(TABLES, titles, strict=True):
        items = document.get(table, {})
        names = sorted(items.keys() - (words.barriers if table == "events" else ()), key=natural)
        if names:
            rows = [[called(document, name), item_text(table, items[name] | {"label": ""})] for name in names]
            yield Listing(title, [_("Description"), _("Input data")], rows)


def details(document: Json, result: Json) -> list[Block]:
    parts = (sequences, decision_table, working)
    return [*outcomes(result), *(block for part in parts for block in part(document, result))]
