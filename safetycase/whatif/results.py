"""An evaluation as blocks, for the page and the workbook."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from django.utils.translation import gettext as _

from core.formatting import number, shown
from core.models import User
from core.worksheets import Block, Facts, Formulas, Heading, Json, Listing, Sentence
from riskcalc.societal import charts, notes
from safetycase.calc.economics import is_justified
from safetycase.calc.selection import MOST_SETS
from safetycase.whatif import matrix, wording
from safetycase.whatif.models import Evaluation, WhatIf
from safetycase.whatif.wording import amount

# Turns a sum of money into a cell: words on the page, a number in the workbook.
Money = Callable[[float], Any]


def warnings(result: Json) -> Iterator[Sentence]:
    terms, without = result["terms"], result["without"]
    if not terms["value_of_life"] and any(one["collective_risk"] for one in (without, *result["candidates"])):
        text = _(
            "Lives are not priced: the loss counts property damage only, so a measure that saves lives is "
            "undervalued here. Enter a value of a life in the study."
        )
        yield Sentence(text, "warning")
    if not terms["agrees"]:
        text = _(
            "Calculated afresh from its sources with no measures, the model does not give its stored result. "
            "Check whether a copy in it was edited by hand."
        )
        yield Sentence(text, "warning")
    if terms["incomplete"]:
        text = _("Scenarios with no number of deaths or no damage: %(count)s. A blank counts as zero.")
        yield Sentence(text % {"count": terms["incomplete"]}, "help")


def verdict(result: Json) -> list[Block]:
    best, terms, search = result["sets"]["best"], result["terms"], result["search"]
    found: list[Block] = [*warnings(result)]
    if best["members"]:
        text = _("For the budget, choose: %(names)s.") % {"names": wording.names(best)}
        found += [Sentence(text, "verdict"), Sentence(_worth(best, terms))]
    elif terms["goal"] == WhatIf.Goal.NET:
        found.append(Sentence(_("No set within the budget prevents more loss than it costs."), "verdict"))
    else:
        found.append(Sentence(_("No set within the budget lowers the expected loss."), "verdict"))
    found += _criterion(result)
    if "ratio" in wording.shown_sets(result):
        greedy = result["sets"]["ratio"]
        text = _("Taking measures in order of their ratio would cost %(cost)s and prevent %(prevented)s.")
        found.append(Sentence(text % {key: amount(greedy[key]) for key in ("cost", "prevented")}))
    if search["exact"]:
        text = _("The choice is exact: every set within the budget was evaluated, %(tried)s in all.")
    else:
        text = _(
            "The choice is heuristic, and a better set may exist: more than %(most)s sets fit the budget, "
            "and %(tried)s of them were evaluated."
        )
    return [*found, Sentence(text % (search | {"most": MOST_SETS}), "help" if search["exact"] else "warning")]


def _worth(chosen: Json, terms: Json) -> str:
    text = _("Over the horizon the set costs %(cost)s and prevents an expected loss of %(prevented)s.")
    if chosen["prevented"] < 0:
        text = _("Over the horizon the set costs %(cost)s and raises the expected loss by %(prevented)s.")
    told = [text % {key: amount(abs(chosen[key])) for key in ("cost", "prevented")}]
    told.append(_("It pays back.") if chosen["justified"] else _("It does not pay back."))
    if not chosen["affordable"]:
        told.append(
            _("It is over the budget by %(excess)s.") % {"excess": amount(chosen["cost"] - terms["budget"])}
        )
    return " ".join(told)


def _criterion(result: Json) -> list[Block]:
    best = result["sets"]["best"]
    if best["meets"] is None:
        return [
            Sentence(_("The model has no criterion line, so nothing says whether the risk is acceptable."))
        ]
    found: list[Block] = []
    if best["collective_risk"] > result["without"]["collective_risk"] * (1 + 1e-9):
        found.append(Sentence(_("This set lowers the loss but raises the risk to life."), "warning"))
    if best["meets"]:
        return [*found, Sentence(_("With this choice the risk meets the criterion."))]
    if other := result["sets"].get("criterion"):
        advice = _("Another set within the budget does: %(names)s.") % {"names": wording.names(other)}
    else:
        advice = _("Nor does it with any other set evaluated. A larger budget or other measures are needed.")
    return [
        *found,
        Sentence(_("With this choice the risk does not meet the criterion.") + f" {advice}", "warning"),
    ]


def comparison(result: Json, money: Money = amount) -> list[Block]:
    titles = wording.shown_sets(result)
    sets = [result["without"], *(result["sets"][name] for name in titles)]
    lines: list[tuple[str, str, Any]] = [
        (_("Collective risk, deaths a year"), "collective_risk", lambda value: float(f"{value:.4g}")),
        (_("Expected damage a year"), "expected_damage", money),
        (_("Expected loss a year"), "loss", money),
        (_("Cost over the horizon"), "cost", money),
        (_("Loss prevented over the horizon"), "prevented", money),
    ]
    rows = [[_("Measures"), *(wording.names(one, ";\n") for one in sets)]]
    rows += [[label, *(write(one[key]) for one in sets)] for label, key, write in lines]
    if "criterion_ratio" in sets[0]:
        rows.append(
            [_("F/N curve over the line, at worst"), *(notes.times(s["criterion_ratio"]) for s in sets)]
        )
    if sets[0]["meets"] is not None:
        rows.append([_("Meets the criterion"), *(shown(one["meets"]) for one in sets)])
    title = _("With and without")
    return [
        Heading(title),
        Listing(title, ["", _("Without the measures"), *titles.values()], rows, inline=True),
    ]


def details(user: User, result: Json, name: str, money: Money = amount) -> list[Block]:
    """One set: its curve, its matrix, and how its members' effects combine."""
    chosen, without, title = result["sets"][name], result["without"], wording.shown_sets(result)[name]
    if not chosen["members"]:
        return []
    found: list[Block] = [Heading(f"{title}: {wording.names(chosen)}")]
    found.append(Sentence(f"{_worth(chosen, result['terms'])} {notes.verdict(chosen)}"))
    if without["fn"] or chosen["fn"]:
        chart = charts.fn(result["terms"], {"fn": without["fn"], "after": chosen})
        found.append(replace(chart, title=f"F/N: {title}"))
    found += [Heading(_("Risk matrix")), *matrix.blocks(user, result, chosen)]
    return found + (_overlap(chosen, money) if len(chosen["members"]) > 1 else [])


def _overlap(chosen: Json, money: Money) -> list[Block]:
    parts, joint = chosen["members"], chosen["prevented"]
    total = math.fsum(one["alone"] for one in parts)
    if math.isclose(total, joint):
        text = _("Together the measures prevent %(joint)s, just the sum of what each does alone.")
    elif joint < total:
        text = _(
            "Together the measures prevent %(joint)s, less than their sum, %(sum)s: their effects overlap."
        )
    else:
        text = _("Together the measures prevent %(joint)s, more than their sum, %(sum)s.")
    headings = [_("Measure"), _("Cost over the horizon"), _("Prevents alone"), _("Adds to the others")]
    rows = [
        [one["name"], *(money(one[key]) for key in ("cost", "alone", "adds")), shown(pays)]
        for one, pays in ((one, is_justified(one["adds"], one["cost"])) for one in parts)
    ]
    title = _("Together and apart")
    return [
        Heading(title),
        Sentence(text % {"joint": amount(joint), "sum": amount(total)}),
        Listing(title, [*headings, _("Pays back in this set")], rows, inline=True),
    ]


def working(evaluation: Evaluation) -> list[Block]:
    terms = evaluation.result["terms"]
    numbers = {
        "years": terms["years"],
        "rate": number(terms["discount"]),
        "annuity": number(terms["annuity"], 4),
    }
    formulas = [
        _("Expected loss a year = expected damage + %(life)s × collective risk")
        % {"life": amount(terms["value_of_life"] or 0)},
        _("A = Σ (1 + r)⁻ᵗ = %(annuity)s, for t from 1 to %(years)s and r = %(rate)s per cent") % numbers,
        _("Cost = one-off cost + A × yearly cost"),
        _("Prevented loss = A × (yearly loss without − yearly loss with)"),
        _("Ratio = prevented loss / cost; a measure is justified above 1"),
    ]
    rules = _(
        "A value that is set applies first, then all factors on that input. A probability stops at 1. "
        "A factor on a life law divides the life by it. When a branch changes, the likeliest other branch "
        "takes up the difference. Values “after measures” typed in the model are not used."
    )
    used = [[one["title"], one["version"] or None] for one in evaluation.versions]
    made = [
        (_("Calculation"), f"{shown(evaluation.run_at)}, {evaluation.run_by}"),
        (_("Program"), f"Riskarta {evaluation.program_version}"),
    ]
    return [
        Heading(_("Working and versions"), folded=True),
        Formulas(formulas),
        Sentence(rules, "help"),
        Listing(_("Models used"), [_("Name"), _("Version")], used, inline=True),
        Facts(made),
    ]
