"""The sections on stored models, F/N curves and bow-ties.

A kind that is not named here is still reported: by its headline, and a form-edited one by its verdict too.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from core.formatting import shown
from core.ledgers import Tag
from core.links import reasons
from core.models import Analysis, Edition, Run
from core.worksheets import Block, Chart, Facts, Heading, Picture, Sentence, Worksheet
from reliability.trees import summary as fault_trees
from riskcalc.calc.societal.curves import exceeds
from riskcalc.eventtrees import drawing as event_tree_drawing
from riskcalc.eventtrees import results as event_trees
from riskcalc.societal import charts
from safetycase.bowties import drawing, results
from safetycase.bowties.diagram import Diagram, lack
from safetycase.bowties.models import BowTie
from safetycase.report.parts import Part, Ref, Rows, Scope, Section, first, ref

SOCIETAL = "societal_risk"
_MOST_SEQUENCES = 16
_MOST_SENTENCES = 6


class Model:
    """An analysis from `with_outcome`. Its document and result are read only if they are shown."""

    def __init__(self, analysis: Any, stale: bool) -> None:
        self.analysis, self.stale = analysis, stale
        self.lack = lack(analysis, analysis.finished, analysis.summary is not None)

    @cached_property
    def edition(self) -> Edition:
        return self.analysis.current

    @cached_property
    def run(self) -> Run | None:
        return self.edition.runs.first()

    @property
    def status(self) -> Tag:
        if self.lack:
            return Tag(_("Unfinished") if self.lack.why == "unfinished" else _("Not calculated"), "bad")
        return Tag(_("Out of date"), "bad") if self.stale else Tag(_("Calculated"), "good")

    @property
    def headline(self) -> str:
        return "" if self.lack else self.analysis.type.headline(self.analysis.summary)


def load(scope: Scope) -> list[Model]:
    """Those that carry a safety case first, then kind by kind."""
    rows = list(scope.rows(Analysis).live().with_outcome().select_related("unit"))
    stale, leading = reasons.stale_among(rows), ["fault_tree", "event_tree", SOCIETAL]
    rows.sort(key=lambda one: (leading.index(one.kind) if one.kind in leading else len(leading), one.kind))
    return [Model(one, one.address in stale) for one in rows]


def _fault_tree(run: Run, scope: Scope) -> Iterator[Block]:
    document = run.edition.document
    yield Sentence(fault_trees.sentence(document, run.summary))
    notes = fault_trees.notes(document, run.result)
    yield from (Sentence(note.text, "warning") for note in notes if note.warning)
    if scope.drawn:
        yield Picture(drawing.fault_tree_svg(run))


def _event_tree(run: Run, scope: Scope) -> Iterator[Block]:
    document = run.edition.document
    yield from _said(event_trees.verdict(document, run.result))
    if scope.drawn:
        yield Picture(event_tree_drawing.svg(document, run.result, most_rows=_MOST_SEQUENCES))
    else:
        table = event_trees.outcome_table(run.result)
        yield replace(table, title=f"{table.title}: {run.edition.analysis}", inline=len(table.rows) <= 25)


def _societal(run: Run, scope: Scope) -> Iterator[Block]:
    yield from _any_kind(run, scope)
    if run.result["fn"]:
        title = f"F-N {run.edition.analysis}" if not scope.drawn else _("F/N diagram")
        yield Chart(title, charts.fn(run.edition.document, run.result).figure)


def _any_kind(run: Run, scope: Scope) -> Iterator[Block]:
    kind = run.edition.analysis.type
    said = _said(iter(kind.blocks(run.edition.document, run.result))) if isinstance(kind, Worksheet) else []
    yield from said or [Sentence(run.headline)]


def _said(blocks: Iterator[Block]) -> list[Block]:
    """A result's verdicts and warnings."""
    found = [one for one in blocks if isinstance(one, Sentence) and one.tone in ("verdict", "warning")]
    kept = [one if one.tone == "warning" else Sentence(one.text) for one in found[:_MOST_SENTENCES]]
    if rest := len(found) - len(kept):
        kept.append(Sentence(_("And %(count)s more") % {"count": rest}, "warning"))
    return [*kept]


_BRIEFS: dict[str, Callable[[Run, Scope], Iterator[Block]]] = {
    "fault_tree": _fault_tree,
    "event_tree": _event_tree,
    SOCIETAL: _societal,
}


def _in_full(scope: Scope, models: list[Model]) -> Iterator[Part]:
    for model in models[: scope.most_models]:
        analysis, edition, run = model.analysis, model.edition, model.run
        yield Heading(f"{analysis.type.name}: {analysis}")
        stamp = [f"{_('Version')} {edition.number}: {shown(edition.saved_at)}, {edition.saved_by}"]
        if run:
            stamp.append(
                f"{_('Calculation')}: {shown(run.run_at)}, {run.run_by}, Riskarta {run.program_version}"
            )
        yield Sentence(". ".join([str(analysis.unit), *stamp]), "help")
        if model.stale:
            yield Sentence(_("“%(name)s” is out of date.") % {"name": analysis}, "warning")
        if model.lack:
            yield Sentence(model.lack.text, "warning")
        elif run:
            yield from _BRIEFS.get(analysis.kind, _any_kind)(run, scope)
    yield from _rest(scope, len(models))


def _rest(scope: Scope, total: int) -> Iterator[Part]:
    if total > scope.most_models:
        text = _("Only the first %(shown)s of %(total)s are described in full here.")
        yield Sentence(text % {"shown": scope.most_models, "total": total}, "warning")


def _sentence(text: str) -> str:
    """A headline that starts with a word gets a capital. A symbol such as λ must keep its case."""
    word = text.partition(" ")[0]
    return text[0].upper() + text[1:] if len(word) > 3 and word.isalpha() else text


def models(scope: Scope, found: list[Model]) -> Section:
    section = Section("models", _("Models"), cautions=[one.lack for one in found if one.lack])
    if not found:
        section.parts.append(Sentence(_("The unit has no stored models.")))
        return section

    def line(one: Model) -> list[Any]:
        return [
            ref(one.analysis),
            str(one.analysis.type.name),
            _sentence(one.headline),
            one.analysis.edition,
            one.status,
        ]

    columns = {_("Name"): 6, _("Kind of model"): 5, _("Result"): 8, _("Version"): 2, _("State"): 3}
    wanting_first = sorted(found, key=lambda one: not (one.lack or one.stale))
    section.parts += [
        first(scope._replace(most_rows=4 * scope.most_rows), columns, wanting_first, line),
        *_in_full(scope, [one for one in found if one.analysis.kind != SOCIETAL]),
    ]
    return section


def societal(scope: Scope, found: list[Model]) -> Section:
    own = [one for one in found if one.analysis.kind == SOCIETAL]
    section = Section("societal", _("Societal risk (F/N)"), list(_in_full(scope, own)))
    zones = [None if one.lack else one.analysis.summary.get("zone") for one in own]
    if not own:
        section.finding = Tag(_("The societal risk has not been assessed."))
        return section
    counts = {
        _("Above the upper line: %(count)s."): zones.count("above"),
        _("In the tolerable zone: %(count)s."): zones.count("between"),
        _("With no result or no criterion: %(count)s."): zones.count(None),
    }
    damage = sum(exceeds(ratio) for ratio in _damage_ratios(own))
    counts[_("Above the F/G line: %(count)s.")] = damage
    words = [text % {"count": count} for text, count in counts.items() if count]
    tone = "bad" if "above" in zones or damage else "warning" if words else "good"
    total = _("F/N analyses: %(count)s.") % {"count": len(own)}
    section.finding = Tag(" ".join([total, *(words or [_("None exceeds its criterion.")])]), tone)
    return section


def _damage_ratios(own: list[Model]) -> Iterator[float]:
    return (one.run.result.get("damage_criterion_ratio", 0) for one in own if one.run)


def bowties(scope: Scope) -> Section:
    section = Section("bowties", _("Bow-ties"))
    rows = scope.rows(BowTie).live().select_related("unit", "fault_tree__unit", "event_tree__unit")
    verdicts = []
    for bowtie in rows:
        diagram, url = Diagram(scope.user, bowtie), bowtie.get_absolute_url()
        verdicts.append(diagram.verdict)
        # A hidden tree has no name of its own, so the bow-tie's says which is meant.
        section.cautions += [
            one._replace(text=f"{bowtie}: {one.text}", url=url) if one.why in ("hidden", "unlinked") else one
            for one in diagram.cautions + diagram.doubtful_barriers
        ]
        if len(verdicts) <= scope.most_models:
            section.parts += _bowtie(scope, diagram)
    section.parts += _rest(scope, len(verdicts))
    if not verdicts:
        section.finding = Tag(_("No bow-tie has been drawn."))
        return section
    tones = [one.tone for one in verdicts]
    text = _("Bow-ties: %(total)s; with weak barriers: %(bad)s; with every barrier in order: %(good)s.")
    text %= {"total": len(tones), "bad": tones.count("bad"), "good": tones.count("good")}
    section.finding = Tag(text, min(tones, key=["bad", "warning", "good"].index))
    return section


def _bowtie(scope: Scope, diagram: Diagram) -> Iterator[Part]:
    yield Heading(str(diagram.bowtie))
    yield Sentence(f"{diagram.verdict.text} {results.caveat()}")
    yield from (Sentence(one.text, "warning") for one in diagram.cautions)
    if scope.drawn:
        yield Picture(drawing.svg(diagram))
    yield Facts([one[:2] for one in results.references(diagram)])
    if diagram.barriers:
        table = results.barrier_table(diagram)
        lines = [
            [row[0], Ref(one.name, one.url), one.condition.status, one.condition.detail]
            for row, one in zip(table.rows, diagram.barriers, strict=True)
        ]
        yield Rows(dict(zip([*table.headings, _("Grounds")], (4, 4, 3, 2), strict=True)), lines)
