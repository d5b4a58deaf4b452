"""Human-error analysis."""

from collections.abc import Iterator

from django.utils.translation import gettext, pgettext_lazy
from django.utils.translation import gettext_lazy as _

from core.worksheets import Block, Choice, Facts, Formulas, Heading, Json, Listing, Number, Sentence, Text
from core.worksheets.blocks import text_of, typed
from reliability.life.wording import WORKING
from riskcalc.calc.studies import unrecovered
from riskcalc.forecasts.wording import roughly
from riskcalc.studies.base import ACTION, CONSEQUENCE, SAFEGUARD, Study, joined

ERRORS = {
    "omission": pgettext_lazy("human error", "Omission"),
    "execution": pgettext_lazy("human error", "Wrong execution"),
    "timing": pgettext_lazy("human error", "Wrong timing"),
    "sequence": pgettext_lazy("human error", "Wrong sequence"),
    "extra": pgettext_lazy("human error", "Extra action"),
}
_SYNONYMS = {
    "omission": ("пропуск", "пропуск действия"),
    "execution": (
        "wrong execution",
        "commission",
        "выполнение",
        "неверное выполнение",
        "неправильное выполнение",
    ),
    "timing": ("wrong timing", "time", "время", "не вовремя", "несвоевременное выполнение"),
    "sequence": ("wrong sequence", "order", "порядок", "последовательность", "нарушение порядка"),
    "extra": ("extra action", "extraneous", "лишнее", "лишнее действие"),
}
_STEP = _("Task step")
_LEFT = _("Unrecovered probability")
_MOST_TERMS = 12


class HumanErrors(Study):
    key, prefix, code, named_by = "human_error", "human-errors", "HE", "error"
    name = _("Human-error analysis")
    plural = _("Human-error analyses")
    new_title = _("New human-error analysis")
    intro = _(
        "Split a task into steps, list how each can go wrong, and find the chance that an error is made and "
        "nobody puts it right."
    )
    advice = _(
        "One row for each error. Probabilities are for doing the task once. Recovery is the probability that "
        "the error is noticed and put right in time; a blank means never."
    )
    columns = (
        Text("step", _STEP, suggest="rows.step"),
        Choice("type", _("Type of error"), ERRORS, synonyms=_SYNONYMS),
        Text("error", _("What goes wrong")),
        CONSEQUENCE,
        Number("probability", _("Probability of the error")),
        SAFEGUARD,
        Number("recovery", _("Probability of recovery"), default=0),
        ACTION,
    )

    def as_hazard(self, row: Json) -> dict[str, str]:
        return {"hazard": row["error"], "event": row.get("consequence", ""), "source": row["step"]}

    def as_event(self, row: Json) -> str:
        return joined(row, "step", "error")

    def probabilities(self, document: Json) -> dict[str, float]:
        rows = [] if "form" in document else document["rows"]
        return {row["id"]: unrecovered(row["probability"], row.get("recovery", 0)) for row in rows}

    def sheet(self, document: Json) -> Listing:
        given, left = super().sheet(document), self.probabilities(document)
        lines = zip(given.rows, self.rows(document), strict=True)
        rows = [[*line[:-1], left.get(row["id"]), line[-1]] for line, row in lines]
        return Listing(given.title, [*given.headings[:-1], _LEFT, given.headings[-1]], rows)

    def summarise(self, document: Json, result: Json) -> Json:
        return {"probability": result["probability"]}

    def headline(self, summary: Json) -> str:
        text = gettext("Each time the task is done, an error stays unrecovered with probability %(chance)s.")
        return text % {"chance": roughly(summary["probability"])}

    def blocks(self, document: Json, result: Json) -> list[Block]:
        pairs = [
            (_("The task, with recovery"), result["probability"]),
            (_("The task, if nothing is recovered"), result["without_recovery"]),
            (_("Bounds if the errors depend on each other"), " … ".join(map(text_of, result["bounds"]))),
        ]
        title, worst = _("Step by step"), max(result["steps"], key=lambda step: step["probability"])
        weakest = [(_("The weakest step"), worst["step"])] if worst["probability"] else []
        assumptions = _(
            "Errors are taken as independent, and any unrecovered one fails the task. Haste, fatigue or a "
            "checker who trusts the worker make errors and their recovery dependent, so do not overrate "
            "recovery. The probabilities are the team's own estimates."
        )
        return [
            *self.opening(document, result),
            Facts([*pairs, *weakest]),
            Heading(title),
            Listing(title, [_STEP, _LEFT], [[step["step"], step["probability"]] for step in result["steps"]]),
            Heading(WORKING),
            Formulas(list(_working(document["rows"], result))),
            Sentence(assumptions),
        ]


def _working(rows: list[Json], result: Json) -> Iterator[str]:
    shown, more = result["unrecovered"][:_MOST_TERMS], "·…" if len(rows) > _MOST_TERMS else ""
    yield "q = p·(1 − r)"
    for at, (row, left) in enumerate(zip(rows, shown, strict=False), 1):
        made, mended = text_of(typed(row["probability"])), text_of(typed(row.get("recovery", 0)))
        yield f"q{at} = {made}·(1 − {mended}) = {text_of(left)}"
    product = "·".join(f"(1 − {text_of(left)})" for left in shown)
    yield f"Q = 1 − Π(1 − q) = 1 − {product}{more} = {text_of(result['probability'])}"
    yield "max q ≤ Q ≤ Σq"
