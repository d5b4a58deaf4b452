"""The result in words, tables and charts."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from django.utils.translation import gettext as _

from core.formatting import number
from core.worksheets import Block, Facts, Formulas, Heading, Json, Listing, Sentence
from core.worksheets.blocks import beside, text_of, typed
from riskcalc.calc.forecasts.fatality import LIMITS
from riskcalc.calc.societal.curves import exceeds
from riskcalc.forecasts.wording import CATEGORIES
from riskcalc.societal import charts, form, notes
from riskcalc.societal.notes import name_of


def blocks(document: Json, result: Json) -> list[Block]:
    found: list[Block] = [Sentence(notes.verdict(result), "verdict")]
    if "after" in result:
        found.append(Sentence(f"{form.AFTER}. {notes.verdict(result['after'])}", "verdict"))
    found += [Sentence(text, "warning") for text in notes.warnings(document, result)]
    parts = (_totals, _fn, _fg, _by_place, _deaths, _working)
    return found + [block for part in parts for block in part(document, result)]


def _states(result: Json) -> list[Json]:
    return [result, result["after"]] if "after" in result else [result]


def _names(result: Json, alone: Any) -> list[Any]:
    return [form.BEFORE, form.AFTER] if "after" in result else [alone]


def _category(value: int) -> str:
    return f"{value} — {CATEGORIES[value]}"


def _is_given(document: Json, column: str) -> bool:
    return any(
        row.get(key) is not None for row in document["scenarios"] for key in (column, f"{column}_after")
    )


def _totals(document: Json, result: Json) -> Iterator[Block]:
    labels = {
        "total_frequency": _("Frequency of all scenarios, 1/year"),
        "collective_risk": _("Collective risk, deaths a year"),
        "individual_risk": _("Mean individual risk, 1/year"),
        "expected_damage": _("Expected damage a year"),
        "total_expected_loss": _("Total expected loss a year"),
        "criterion_ratio": _("Worst ratio to the upper line"),
        "lower_criterion_ratio": _("Worst ratio to the lower line"),
        "damage_criterion_ratio": _("Worst ratio to the F/G line"),
    }
    # A sum of blanks is not known to be zero.
    for key, column in (("collective_risk", "fatalities"), ("expected_damage", "damage")):
        if not _is_given(document, column):
            del labels[key]
    rows = []
    for key in filter(result.__contains__, labels):
        limits = (1,) if key.endswith("_ratio") else LIMITS if key == "individual_risk" else ()
        cells = [beside(state[key], *limits) for state in _states(result)]
        if "after" in result:
            cells.append(round(100 * (cells[1] / cells[0] - 1), 2) if cells[0] else None)
        rows.append([labels[key], *cells])
    if "after" not in result:
        yield Facts([(label, value) for label, value in rows])
    else:
        headings = [_("Risk index"), *_names(result, ""), _("Change, %")]
        yield Listing(_("Before and after measures"), headings, rows, inline=True)
    if "category" in result:
        text = _("Safety category by the mean individual risk: %(category)s.")
        told = [text % {"category": _category(result["category"])}]
        told += [f"{form.AFTER}: {_category(state['category'])}." for state in _states(result)[1:]]
        yield Sentence(" ".join(told))


def _shares(title: Any, heading: Any, document: Json, parts: Sequence[Json]) -> Listing:
    rows: list[list[Any]] = [
        [name_of(document, part["scenario"]), part["value"], float(f"{100 * part['share']:.3g}")]
        for part in parts
    ]
    if (rest := 1 - math.fsum(part["share"] for part in parts)) > 1e-9:
        whole = parts[0]["value"] / parts[0]["share"]
        rows.append([_("All other scenarios"), whole * rest, float(f"{100 * rest:.3g}")])
    return Listing(title, [form.SCENARIO, heading, _("Share, %")], rows)


def _worst(document: Json, state: Json, key: str, title: Any, prefix: str = "") -> Iterator[Block]:
    if worst := state.get(f"{key}_worst"):
        yield Sentence(prefix + notes.worst_point(worst, key))
        yield _shares(title, _("Part of F, 1/year"), document, worst["drivers"])


def _fn(document: Json, result: Json) -> Iterator[Block]:
    if not any(state["fn"] for state in _states(result)):
        return
    yield Heading(_("Deaths: the F/N curve"))
    yield charts.fn(document, result)
    text = _("The curve shows how often accidents kill N or more people. At a step, the upper value counts.")
    yield Sentence(text, "help")
    if document.get("lower_criterion"):
        text = _(
            "Above the upper line the risk is unacceptable, and below the lower one acceptable. Between them "
            "lies the tolerable zone, where risk is to be made as low as reasonably practicable (ALARP)."
        )
        yield Sentence(text, "help")
    yield from _worst(document, result, _deciding(result), _("Scenarios behind the worst point"))
    if (after := result.get("after", {})).get("zone") in ("above", "between"):
        title = _("Worst point after measures")
        yield from _worst(document, after, _deciding(after), title, f"{form.AFTER}. ")
    if result["contributors"]:
        yield _shares(
            _("Shares of the collective risk"), _("f·N, deaths a year"), document, result["contributors"]
        )


def _deciding(state: Json) -> str:
    """The line that the curve must get under next."""
    return "lower_criterion" if state.get("zone") in ("between", "below") else "criterion"


def _fg(document: Json, result: Json) -> Iterator[Block]:
    if not any(state["fg"] for state in _states(result)):
        return
    yield Heading(_("Damage: the F/G curve"))
    yield charts.fg(document, result)
    yield Sentence(_("The curve shows how often accidents do damage of G or more."), "help")
    yield from _worst(document, result, "damage_criterion", _("Scenarios of the worst damage"))
    if exceeds((after := result.get("after", {})).get("damage_criterion_ratio", 0)):
        title = _("Worst damage after measures")
        yield from _worst(document, after, "damage_criterion", title, f"{form.AFTER}. ")


def _rated(result: Json, key: str, title: Any, headings: list[Any]) -> Listing:
    rows = []
    for first, *after in zip(*(state[key] for state in _states(result)), strict=True):
        later = [cell for one in after for cell in (beside(one["risk"], *LIMITS), _category(one["category"]))]
        risk = beside(first["risk"], *LIMITS)
        rows.append([first["name"], risk, _category(first["category"]), first["main"], *later])
    headings.insert(2, _("Safety category"))
    if "after" in result:
        headings += [_("Risk after measures, 1/year"), _("Category after measures")]
    return Listing(title, headings, sorted(rows, key=lambda row: -row[1]))


def _by_place(document: Json, result: Json) -> Iterator[Block]:
    if not result["places"]:
        return
    yield Heading(_("Places and worker groups"))
    if result["groups"]:
        top = max(result["groups"], key=lambda group: group["risk"])
        text = _(
            "The group most at risk is “%(name)s”: %(risk)s a year for each person, category %(category)s."
        )
        words = {"name": top["name"], "risk": number(top["risk"], 3), "category": _category(top["category"])}
        yield Sentence(text % words)
        headings = [form.GROUP, _("Individual risk, 1/year"), _("Main place")]
        yield _rated(result, "groups", _("Individual risk by group"), headings)
    headings = [form.PLACE, _("Potential risk, 1/year"), _("Main scenario")]
    yield _rated(result, "places", _("Potential risk by place"), headings)
    text = _(
        "Potential risk is that of a person who never leaves the place. Categories change at 10⁻⁴, 10⁻³ and "
        "10⁻² a year and cover only these scenarios. For the public, the acceptable risk is 10⁻⁶ a year."
    )
    yield Sentence(text, "help")


def _deaths(document: Json, result: Json) -> Iterator[Block]:
    states, names = _states(result), _names(result, _("Value"))
    if not any(state["fn"] for state in states):
        return
    yield Heading(_("Distribution of deaths"))
    text = _(
        "In one accident: given that one of the scenarios has happened, those without deaths included, the "
        "probability of N deaths is the frequency of N divided by that of all scenarios. In a year: the sum "
        "over all its accidents, which are taken to come independently and at random (a Poisson stream)."
    )
    yield Sentence(text, "help")
    accident = [state["deaths_per_accident"] or {"fatalities": [], "probabilities": []} for state in states]
    year = [state["deaths_per_year"] for state in states]
    lines = (
        (_("In one accident: mean"), accident, "mean"),
        (_("In one accident: mode (the likeliest number)"), accident, "mode"),
        (_("In one accident: variance"), accident, "variance"),
        (_("In a year: mean"), year, "mean"),
        (_("In a year: mode"), year, "mode"),
        (_("In a year: variance"), year, "variance"),
        (_("In a year: probability of any death"), year, "any_death"),
    )
    rows = [[label, *(side.get(key) for side in sides)] for label, sides, key in lines]
    yield Listing(_("Distribution of deaths"), [_("Risk index"), *names], rows)
    labels, columns = charts.classes(accident)
    names = _names(result, _("Probability"))
    yield charts.histogram(labels, names, columns)
    yield Heading(_("Probability of each number of deaths"), folded=True)
    yield Listing(_("Deaths in one accident"), ["N", *names], list(zip(labels, *columns, strict=True)))


def _formulas(document: Json, result: Json) -> Iterator[str]:
    risk, damage = number(result["collective_risk"], 4), number(result["expected_damage"], 4)
    yield "F(N) = Σ fᵢ (Nᵢ ≥ N);  F(G) = Σ fᵢ (Gᵢ ≥ G)"
    if _is_given(document, "fatalities"):
        yield f"{_('Collective risk, deaths a year')}: R = Σ fᵢ·Nᵢ = {_terms(document, 'fatalities')}{risk}"
    if _is_given(document, "damage"):
        yield f"{_('Expected damage a year')}: D = Σ fᵢ·Gᵢ = {_terms(document, 'damage')}{damage}"
    if "individual_risk" in result:
        sum_ = f"{risk} / {number(document['exposed'])} = {number(result['individual_risk'], 4)}"
        yield f"{_('Mean individual risk, 1/year')}: R / n = {sum_}"
    if "total_expected_loss" in result:
        life, loss = number(document["value_of_life"]), number(result["total_expected_loss"], 4)
        sum_ = f"{damage} + {life} × {risk} = {loss}"
        yield f"{_('Total expected loss a year')}: D + V·R = {sum_}"
    for key, name, size in (
        ("criterion", _("Upper line"), "n"),
        ("lower_criterion", _("Lower line"), "n"),
        ("damage_criterion", _("F/G line"), "g"),
    ):
        if line := document.get(key):
            x, start = size.upper(), number(line.get(f"from_{size}", 1))
            power = f"({x} / {number(line[size])})^({number(line['slope'])})"
            yield f"{name}: F = {number(line['frequency'])} × {power}, {x} ≥ {start}"
    yield f"{_('In one accident: variance')}: Σ fᵢ·(Nᵢ − R / Σ f)² / Σ f"
    yield f"{_('In a year: variance')}: Σ fᵢ·Nᵢ²"
    if result["places"]:
        yield f"{_('Potential risk, 1/year')}: Rⱼ = Σ fᵢ·Pᵢⱼ"
    if result["groups"]:
        yield f"{_('Individual risk, 1/year')}: Σ qⱼ·Rⱼ"


def _terms(document: Json, key: str) -> str:
    """The sum written out, if it is short."""
    rows = [row for row in document["scenarios"] if row.get(key)]
    if not 0 < len(rows) <= 10:
        return ""
    return " + ".join(f"{text_of(typed(row['frequency']))} × {number(row[key])}" for row in rows) + " = "


def _working(document: Json, result: Json) -> Iterator[Block]:
    yield Heading(_("Working"), folded=True)
    yield Formulas(list(_formulas(document, result)))
    titles = (
        {"fn": _("F/N points"), "fg": _("F/G points")},
        {"fn": _("F/N points after measures"), "fg": _("F/G points after measures")},
    )
    for state, names in zip(_states(result), titles, strict=False):
        for key, across in (("fn", _("Deaths, N or more")), ("fg", _("Damage, G or more"))):
            if points := [(typed(size), frequency) for size, frequency in state[key]]:
                yield Listing(names[key], [across, _("Frequency F, 1/year")], points)
