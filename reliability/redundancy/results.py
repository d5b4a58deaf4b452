"""What the page and the workbook say of a redundancy study."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _

from core.calc.documents import validate
from core.formatting import number
from core.worksheets import Block, Chart, Facts, Formulas, Heading, Json, Listing, Sentence
from core.worksheets.blocks import beside, text_of, typed
from reliability.calc.redundancy.document import Redundancy, Scheme, Variant
from reliability.markov.results import curves
from reliability.redundancy import working
from reliability.redundancy.form import METHODS, SCOPES

_HOPELESS = 1e-6


def _best(result: Json) -> int | None:
    solved = [at for at, row in enumerate(result.get("variants", [])) if "refused" not in row]
    rows = result.get("variants", [])

    def rank(at: int) -> tuple[float, ...]:
        # Where every P has underflowed to 0, the mean life still tells the variants apart.
        return rows[at]["unreliability"], -rows[at]["reliability"], -float(rows[at]["mttf"] or 0)

    return min(solved, key=rank, default=None)


def summarise(document: Json, result: Json) -> Json:
    """P before and after: of the cheapest solution, or else the best variant, or else the best contacts."""
    if "base" not in result:
        rows = result["contacts"]["arrangements"]
        return {"before": rows[0]["reliability"], "after": rows[result["contacts"]["best"]]["reliability"]}
    best = _best(result)
    after = result["base"] if best is None else result["variants"][best]
    if result.get("cheapest", {}).get("reached"):
        after = result["cheapest"]
    return {"before": result["base"]["reliability"], "after": after["reliability"]}


def headline(summary: Json) -> str:
    return f"P = {text_of(summary['before'])} → {text_of(summary['after'])}"


def describe(variant: Variant) -> str:
    words = [variant.element or str(SCOPES[variant.scope]), str(METHODS[variant.method]).lower()]
    if variant.method in ("replacement", "sliding"):
        words.append({0.0: _("cold reserve"), 1.0: _("hot reserve")}.get(variant.idle, _("warm reserve")))
    if variant.method == "voting":
        words.append(_("%(need)s of %(all)s") % {"need": variant.spares // 2 + 1, "all": variant.spares + 1})
    elif variant.method == "sliding":
        words.append(_("spares: %(count)s") % {"count": variant.spares})
    else:
        ratio = f"{variant.spares}/{variant.working}".removesuffix("/1")
        words.append(_("multiplicity %(ratio)s") % {"ratio": ratio})
    return variant.name or ", ".join(words)


def _cell(row: Json, key: str) -> Any:
    """A cost is a sum of typed prices, so it is not cut to four digits."""
    return typed(round(row[key], 6)) if key.endswith("cost") and isinstance(row[key], float) else row[key]


def _comparison(study: Redundancy, result: Json, names: list[str]) -> Iterator[Block]:
    rows = [result["base"], *result["variants"]]
    solved = {name: row for name, row in zip(names, rows, strict=True) if "refused" not in row}
    yield Heading(_("Comparison of variants"))
    labels = {"reliability": "P", "unreliability": "Q", "mttf": _("Mean life T, h")}
    labels |= {"gain_p": _("Gain in P"), "gain_q": _("Gain in Q"), "gain_mttf": _("Gain in T")}
    labels |= {"cost": _("Cost of all parts")}
    keys = [key for key in labels if any(row[key] is not None for row in solved.values())]
    table = [[name, *(_cell(row, key) for key in keys)] for name, row in solved.items()]
    yield Listing(_("Comparison of variants"), [_("Variant"), *(labels[key] for key in keys)], table)
    yield Sentence(_("A gain says how many times P or T grew, or Q fell. Below 1 it is a loss."), "help")
    for name, row in zip(names, rows, strict=True):
        if "refused" in row:
            yield Sentence(f"{name}. {row['refused']}", "warning")
    if any(variant.working > 1 for variant in study.variants):
        yield Sentence(
            _("With a fractional multiplicity, every unit is as reliable as the original."), "help"
        )
    if "curve_times" in result:
        lines = {name: row["curve"] for name, row in solved.items() if "curve" in row}
        yield Chart(_("No failure so far, P(t)"), curves(result["curve_times"], lines, "P(t)"))


def _cheapest_verdict(study: Redundancy, found: Json) -> str:
    assert study.target
    target = study.target.reliability
    values = {"target": number(target, 15), "reached": text_of(beside(found["reliability"], target))}
    if not found["reached"]:
        text = _(
            "The target %(target)s cannot be reached: with the spares allowed, P is at most %(reached)s."
        )
    elif not found["spares_cost"]:
        text = _("The target %(target)s is reached without any spares.")
    else:
        text = _(
            "The cheapest spares that reach the target %(target)s cost %(cost)s and give P = %(reached)s."
        )
    return text % (values | {"cost": number(found["spares_cost"], 15)})


def _cheapest(found: Json) -> Iterator[Block]:
    title = _("The cheapest redundancy")
    yield Heading(title)
    headings = [_("Element"), _("Alike groups"), _("Working units"), _("Spare units"), _("P of a group")]
    keys = ("element", "count", "working", "spares", "reliability", "spares_cost")
    yield Listing(
        title,
        [*headings, _("Cost of the spares")],
        [[_cell(row, key) for key in keys] for row in found["groups"]],
    )
    costs = [
        (_("Cost of the spares"), _cell(found, "spares_cost")),
        (_("Cost of all parts"), _cell(found, "cost")),
    ]
    yield Facts([("P", found["reliability"]), ("Q", found["unreliability"]), *costs])
    proof = _(
        "The search is exact: no other numbers of spares for the parts, connected in this way and "
        "within the limit for a group, reach the target for less. Switches are not priced."
    )
    yield Sentence(proof, "help")
    if (general := found["general"]) and general["spares_cost"]:
        text = _(
            "General redundancy would need the multiplicity %(count)s, and its spares would cost %(cost)s."
        )
        values = {"count": general["groups"][0]["spares"], "cost": number(general["spares_cost"], 15)}
        yield Sentence(text % values, "warning" if general["spares_cost"] < found["spares_cost"] else "plain")


def _arrangement(row: Json) -> str:
    if row["parts"] == 1:
        return _("One part")
    if row["series"] == 1 or row["parallel"] == 1:
        return (_("%(parts)s in parallel") if row["series"] == 1 else _("%(parts)s in series")) % row
    if row["layout"] == "chains":
        return _("%(parallel)s chains in parallel, each of %(series)s in series") % row
    return _("%(series)s groups in series, each of %(parallel)s in parallel") % row


def _contacts(found: Json) -> Iterator[Block]:
    title = _("Open and short failures")
    yield Heading(title)
    headings = [_("Connection"), "P", "Q", _("Open failure"), _("Short failure"), _("Gain in Q")]
    keys = ("reliability", "unreliability", "open", "short", "gain_q")
    rows = [[_arrangement(row), *(row[key] for key in keys)] for row in found["arrangements"]]
    yield Listing(title, headings, rows)
    yield Formulas(
        [
            _("In parallel: P = (1 − q(short))ⁿ − q(open)ⁿ"),
            _("In series: P = (1 − q(open))ⁿ − q(short)ⁿ"),
        ]
    )


def _verdicts(study: Redundancy, result: Json, names: list[str]) -> Iterator[Block]:
    if "base" in result:
        text = _("Without redundancy the probability of no failure is %(value)s.")
        text %= {"value": text_of(result["base"]["reliability"])}
        if (best := _best(result)) is not None:
            values = {"name": names[best + 1], "value": text_of(result["variants"][best]["reliability"])}
            text += " " + _("The most reliable variant compared is “%(name)s”, with %(value)s.") % values
        yield Sentence(text, "verdict")
        if result["base"]["reliability"] < _HOPELESS:
            text = _(
                "The system is almost certain to fail. Check the operating time and the column “Given by”: "
                "a probability may have been entered as a failure rate."
            )
            yield Sentence(text, "warning")
    if found := result.get("cheapest"):
        yield Sentence(_cheapest_verdict(study, found), "verdict" if found["reached"] else "warning")
    if found := result.get("contacts"):
        row = found["arrangements"][found["best"]]
        values = {"name": _arrangement(row), "value": text_of(row["reliability"])}
        yield Sentence(
            _("The best connection against both failure modes is “%(name)s”, with P = %(value)s.") % values,
            "verdict",
        )
    schemes = [one for one in (*study.variants, study.target) if one]
    timed = study.time or any(one.method in ("replacement", "sliding") for one in schemes)
    bare = any(not part.law for part in study.elements) or any(one.voter < 1 for one in study.variants)
    if timed and bare:
        text = _(
            "For replacement, mean lives and curves, a bare probability is taken to mean "
            "a constant failure rate."
        )
        yield Sentence(text, "help")


def _working(study: Redundancy, result: Json, names: list[str]) -> Iterator[Block]:
    yield Heading(_("How the variants were calculated"), folded=True)
    ageing = {part.name for part in study.elements if part.law not in (None, "exponential")}
    text = _(
        "p is the probability that one unit lasts the operating time. C(n; i) is the binomial coefficient, "
        "and Fᵢ(t) the probability that i units, working in turn, have all failed by t. "
        "The mean life is T = ∫ P(t) dt."
    )
    yield Sentence(text, "help")
    schemes: list[Scheme] = [Scheme(), *study.variants]
    parts = list(zip(names, [result["base"], *result["variants"]], schemes, strict=True))
    if study.target:
        parts.append((_("The cheapest redundancy"), result["cheapest"], study.target))
    for name, row, scheme in parts:
        if "refused" not in row:
            yield Sentence(name)
            yield Formulas(list(working.lines(row, scheme, ageing)))


def blocks(document: Json, result: Json) -> list[Block]:
    study = validate(Redundancy, document)
    names = [_("Without redundancy"), *(f"{at}. {describe(one)}" for at, one in enumerate(study.variants, 1))]
    found = list(_verdicts(study, result, names))
    if "base" in result:
        found += _comparison(study, result, names)
    if "cheapest" in result:
        found += _cheapest(result["cheapest"])
    if "contacts" in result:
        found += _contacts(result["contacts"])
    return [*found, *(_working(study, result, names) if "base" in result else ())]
