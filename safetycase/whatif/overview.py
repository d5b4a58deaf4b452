"""A study as one user sees it now."""

from functools import cached_property
from typing import NamedTuple

from django.utils.translation import gettext as _

from core.errors import Refused
from core.formatting import money, number
from core.ledgers import Tag
from core.models import User
from core.worksheets import Block, Facts, Heading, Json, Listing, Sentence
from core.worksheets.blocks import beside
from hazards.models import Measure
from hazards.services import origins
from safetycase.whatif import effects, evaluation, planning, results, wording
from safetycase.whatif.chain import Chain
from safetycase.whatif.models import Candidate, WhatIf


class Line(NamedTuple):
    candidate: Candidate
    effects: list[tuple[str, bool]]  # in words, and whether it no longer fits the models
    alone: Json | None
    judgement: Tag | None
    planned: bool
    measure: Measure | None  # if the user may see it


class Overview:
    def __init__(self, user: User, study: WhatIf) -> None:
        self.user, self.study, self.chain = user, study, Chain(user, study)
        self.standing = evaluation.standing(self.chain, study)
        self.result: Json = self.standing.evaluation.result if self.standing.evaluation else {}

    @property
    def sees_model(self) -> bool:
        return self.chain.root in self.chain.visible

    @cached_property
    def lines(self) -> list[Line]:
        """In order of rank, and then those that were not evaluated."""
        ranked = {one["id"]: one for one in self.result.get("candidates", [])}
        order = {pk: at for at, pk in enumerate(ranked)}
        sent = planning.sent(self.study)
        seen = {origin.measure for origin in origins.of_record(self.user, self.study)}
        found = []
        for one in sorted(self.study.current_candidates, key=lambda one: order.get(one.pk, len(order))):
            alone, measure = ranked.get(one.pk), sent.get(one.pk)
            tag = wording.judgement(alone, self.result["without"]) if alone else None
            found.append(
                Line(one, self._effects(one), alone, tag, bool(measure), measure if measure in seen else None)
            )
        return found

    def _effects(self, candidate: Candidate) -> list[tuple[str, bool]]:
        told = candidate.effects_told.splitlines()
        if not self.chain.is_visible:
            return [(line, False) for line in told]
        found = []
        for effect in effects.of_candidate(candidate):
            try:
                found.append((effects.told(self.chain, effect), False))
            except Refused as refusal:
                found.append((f"{effect}. {refusal.message}", True))
        return found

    @property
    def alternatives(self) -> list[str]:
        names = {one["id"]: one["name"] for one in self.result.get("candidates", [])}
        text = _("“%(one)s” and “%(other)s” set the same input to different values, so no set holds both.")
        return [text % {"one": names[a], "other": names[b]} for a, b in self.result.get("alternatives", [])]

    @property
    def value_of_life(self) -> str:
        if self.study.value_of_life is not None:
            return money(self.study.value_of_life)
        document = self.study.analysis.current.document if self.sees_model else {}
        if isinstance(own := document.get("value_of_life"), int | float):
            return _("%(value)s, from the model") % {"value": wording.amount(own)}
        return _("Not given: lives are not priced") if self.sees_model else "—"

    @property
    def facts(self) -> Facts:
        study = self.study
        pairs = [
            (_("Unit"), str(study.unit)),
            (_("Budget"), money(study.budget)),
            (_("Horizon, years"), str(study.years)),
            (_("Discount rate, % a year"), number(study.discount or 0)),
            (_("Value of a life"), self.value_of_life),
            (_("The best set is the one that"), study.get_goal_display()),
        ]
        return Facts(pairs + ([(_("Scope and assumptions"), study.description)] if study.description else []))

    @property
    def notice(self) -> str:
        if self.standing.hidden:
            return _("The result rests on models in a unit that you cannot see, so it is not shown.")
        if self.standing.outdated:
            return " ".join([_("The result is out of date."), *self.standing.outdated])
        return ""

    def workbook(self) -> list[Block]:
        found: list[Block] = [Sentence(self.notice, "warning")] if self.notice else []
        found += [Facts([(_("Risk model"), str(self.study.analysis))])] if self.sees_model else []
        found.append(self.facts)
        listed: list[Block] = [Heading(_("Candidate measures")), self._figures(), self._changes()]
        listed += [Sentence(text) for text in self.alternatives]
        if not (done := self.standing.evaluation):
            return [*found, *listed, *origins.blocks(self.user, self.study)]
        found += [Heading(_("Conclusion")), *results.verdict(self.result), *listed]
        found += results.comparison(self.result, _sum)
        for name in wording.shown_sets(self.result):
            found += results.details(self.user, self.result, name, _sum) if name != "ratio" else []
        return [*found, *origins.blocks(self.user, self.study), *results.working(done)]

    def _figures(self) -> Listing:
        headings = [_("Measure"), _("One-off cost"), _("Yearly cost"), _("Cost over the horizon")]
        headings += [_("Loss prevented over the horizon"), _("Prevented per unit of cost"), _("Conclusion")]
        rows = []
        for line in self.lines:
            one, alone = line.candidate, line.alone
            row: list[object] = [one.name, _sum(float(one.cost)), _sum(float(one.yearly_cost))]
            if alone and line.judgement:
                row += [
                    _sum(alone["cost"]),
                    _sum(alone["prevented"]),
                    beside(alone["ratio"], 1),
                    line.judgement.text,
                ]
            rows.append(row + [None] * (len(headings) - len(row)))
        return Listing(_("Candidate measures"), headings, rows)

    def _changes(self) -> Listing:
        rows = [
            [f"{one.name}\n{one.get_kind_display()}", "\n".join(text for text, _bad in told), one.basis]
            for one, told, *_rest in self.lines
        ]
        headings = [_("Measure"), _("Effects"), _("Basis of the estimates")]
        return Listing(_("Effects"), headings, rows)


def _sum(value: float) -> float:
    return round(value) if abs(value) >= 1000 else value
