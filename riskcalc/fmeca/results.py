"""The result in words, tables and charts."""

from collections.abc import Iterator
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from core import charts
from core.formatting import number
from core.worksheets import Block, Chart, Facts, Formulas, Heading, Json, Listing, Picture, Sentence
from riskcalc.fmeca.form import BY_KEY, CATEGORIES, RESULTS

MOST_BARS = 20
AFTER_COLOUR, SHARE_COLOUR = "#9CC3DD", "#C2571A"
SHADES = 4
_MOST_NAMED = 12
_MOST_WORKED = 300
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def name_of(row: Json) -> str:
    return f"{row['number']}. {row['item']}: {row['mode']}"


def once(row: Json) -> Json:
    """In a column that someone may add up, a mode's Cm stands only in its first row."""
    return row if row["counted"] else row | {"criticality": None, "criticality_after": None}


def listed(numbers: list[int], most: int = _MOST_NAMED) -> str:
    rest = len(numbers) - most
    return ", ".join(map(str, numbers[:most])) + (f" … (+{rest})" if rest > 0 else "")


def class_of(category: int | None, level: str = "") -> str:
    return str(CATEGORIES[category]) if category else level or _("no category")


def forecast() -> str:
    return _("The figures “after” are a forecast until the measures are done and their effect is checked.")


def warning_text(warning: Json) -> str:
    texts = {
        "shares_below_one": _(
            "The shares α of “%(item)s” sum to %(sum)s: some of its modes are missing, and its criticality "
            "may be too low."
        ),
        "factors_lacking": _(
            "Some modes of “%(item)s” lack %(factors)s, so they have no criticality and are not in its sums."
        ),
        "no_category": _("Some modes of “%(item)s” have no category, so they are not in its sums."),
    }
    said = {"sum": number(warning.get("sum")), "factors": ", ".join(warning.get("factors", []))}
    return texts[warning["code"]] % (warning | said)


def summary(result: Json, most_warnings: int = _MOST_NAMED) -> Iterator[Block]:
    rows = result["rows"]
    leaders = {one["of"]: rows[one["rows"][0] - 1] for one in reversed(result["pareto"])}
    if row := leaders.get("rpn"):
        text = _("The highest risk priority number, %(rpn)s out of 1000, is in row %(name)s.")
        yield Sentence(text % {"rpn": row["rpn"], "name": name_of(row)}, "verdict")
    if row := leaders.get("criticality"):
        text = _(
            "In the class “%(category)s” the most critical is row %(name)s. Its effect is expected "
            "%(value)s times in %(time)s h."
        )
        figures = {"value": number(row["criticality"], 3), "time": number(row["time"]), "name": name_of(row)}
        yield Sentence(
            text % (figures | {"category": class_of(row["category"], row["severity_level"])}), "verdict"
        )
    if not leaders and result["matrices"]:
        yield Sentence(
            _("The modes are rated by levels: the criticality matrix shows which come first."), "verdict"
        )
    elif not leaders:
        text = _(
            "No row has a risk priority number or a criticality above zero, so the modes are not ranked."
        )
        yield Sentence(text, "verdict")
    yield Facts(
        [
            (_("Items analysed"), len({row["item"] for row in rows})),
            (_("Modes analysed"), result["modes"]),
            (_("Rows of the worksheet"), len(rows)),
            (_("Rows not rated"), len(result["unrated"])),
        ]
    )
    if result["grave"]:
        text = _(
            "Lives are at risk, or S is 9 or 10, in rows %(rows)s. They need attention whatever their rank."
        )
        yield Sentence(text % {"rows": listed(result["grave"])}, "warning")
    if result["unrated"]:
        text = _("Not rated: rows %(rows)s. Their risk is unknown, not zero.")
        yield Sentence(text % {"rows": listed(result["unrated"])}, "warning")
    if "rpn" in leaders and (partial := [row["number"] for row in rows if row["rated"] and not row["rpn"]]):
        text = _("S, O or D is missing in rows %(rows)s, so they are not ranked by RPN.")
        yield Sentence(text % {"rows": listed(partial)}, "help")
    for warning in result["warnings"][:most_warnings]:
        yield Sentence(warning_text(warning), "warning")
    if len(result["warnings"]) > most_warnings:
        yield Sentence(_("Only the first are shown here; the Excel report holds them all."), "help")


def item_criticality(result: Json) -> Iterator[Block]:
    lines = []
    for key in ("item_criticality", "item_criticality_by_level"):
        by_category = key == "item_criticality"
        sums = [(name, value, item) for item, own in result[key].items() for name, value in own.items()]
        for name, value, item in sorted(sums, reverse=True):
            label = class_of(int(name)) if by_category else name
            lines.append([label, item, value, result[f"{key}_after"][item][name]])
    if lines:
        width = 4 if any(line[2] != line[3] for line in lines) else 3
        headings = [BY_KEY["category"].label, BY_KEY["item"].label, _("Criticality Cr"), _("Cr after")]
        yield Heading(_("Item criticality"))
        yield Sentence(_("Cr is the sum of Cm within one category. Categories are never added up."), "help")
        yield Listing(_("Item criticality"), headings[:width], [line[:width] for line in lines])


def working(result: Json) -> Iterator[Block]:
    lines = []
    for row in result["rows"][:_MOST_WORKED]:
        if row["rpn"]:
            product = "·".join(str(row[key]) for key in ("severity", "occurrence", "detection"))
            lines.append(f"{name_of(row)}. {RESULTS['rpn'][0]} = S·O·D = {product} = {row['rpn']}")
        if row["counted"] and row["criticality"] is not None:
            product = " × ".join(number(row[key]) for key in ("alpha", "beta", "rate", "time"))
            lines.append(f"{name_of(row)}. Cm = α·β·λ·t = {product} = {number(row['criticality'], 4)}")
    if lines:
        yield Heading(_("How the figures were obtained"), folded=True)
        yield Sentence(_("A mode with several rows of causes has its α and its Cm counted once."), "help")
        yield Formulas([*lines, *["…"] * (len(result["rows"]) > _MOST_WORKED)])


def _label(key: str) -> str:
    return str(RESULTS[key][0] if key in RESULTS else BY_KEY[key].label)


def _step(key: str, step: Any) -> str:
    if key == "criticality" and step is not None:
        return " … ".join("10" + str(power).translate(_SUPERSCRIPT) for power in (step, step + 1))
    return class_of(step) if key == "category" else str(step or 0)


def matrix_view(matrix: Json) -> Json:
    """The matrix from the top down. A cell's shade grows towards the worst corner, where that is known."""
    across, up = matrix["across"], matrix["up"]
    ordered = across["ordered"] and up["ordered"]
    width, height = len(across["steps"]), len(up["steps"])
    lines = []
    for y, (step, cells) in enumerate(zip(up["steps"], matrix["cells"], strict=True)):
        shades = [int(SHADES * ((x + 0.5) / width + (y + 0.5) / height) / 2) * ordered for x in range(width)]
        lines.append((_step(up["of"], step), list(zip(map(listed, cells), shades, strict=True))))
    notes = [_("The cells hold row numbers.")]
    if ordered:
        notes.append(_("The nearer the top right corner, the sooner a mode needs action."))
    else:
        notes.append(_("The order of your own levels is not given, so they stand alphabetically."))
    if matrix["left_out"]:
        notes.append(_("Rows that lack one of the two ratings: %(count)s.") % {"count": matrix["left_out"]})
    return {
        "across": _label(across["of"]),
        "up": _label(up["of"]),
        "steps": [_step(across["of"], step) for step in across["steps"]],
        "lines": lines[::-1],
        "note": " ".join(notes),
    }


def pareto_view(pareto: Json, result: Json) -> Json:
    key, label = pareto["of"], _label(pareto["of"])
    rows = [result["rows"][at - 1] for at in pareto["rows"]]
    title = label if key == "rpn" else f"{label} ({class_of(pareto['category'], pareto['level'])})"
    few = next(at for at, share in enumerate(pareto["cumulative"], 1) if share >= 0.8 - 1e-9)
    note = _("Rows that make up 80%% of the sum: %(few)s of %(all)s.") % {"few": few, "all": len(rows)}
    if len(rows) > MOST_BARS:
        note += " " + _("The first %(count)s are drawn.") % {"count": MOST_BARS}
    return {
        "title": title,
        "note": note,
        "labels": [label, _label(f"{key}_after"), _("Running share")],
        "rows": rows,
        "before": [row[key] for row in rows],
        "after": [row[f"{key}_after"] for row in rows],
        "shares": pareto["cumulative"],
    }


def pareto_views(result: Json) -> list[Json]:
    """A chart of one or two bars tells nothing, so it is drawn only if it is the first."""
    return [
        pareto_view(one, result) for at, one in enumerate(result["pareto"]) if len(one["rows"]) > 2 or not at
    ]


def _figure(view: Json) -> Json:
    rows = view["rows"][:MOST_BARS]
    common = {
        "x": [
            charts.label(f"{row['number']}. {row['mode']}", 16 if len(rows) < 12 else 30, 2) for row in rows
        ],
        "hovertext": [charts.label(name_of(row)) for row in rows],
    }
    before, after, shares = (view[key][:MOST_BARS] for key in ("before", "after", "shares"))
    names = view["labels"]
    traces = [{"type": "bar", "name": names[0], "y": before, "marker": {"color": charts.ACCENT}}]
    if any(value is not None for value in after):
        traces.append({"type": "bar", "name": names[1], "y": after, "marker": {"color": AFTER_COLOUR}})
    traces.append(
        {"type": "scatter", "name": names[2], "y": shares, "yaxis": "y2", "line": {"color": SHARE_COLOUR}}
    )
    right = {"overlaying": "y", "side": "right", "range": [0, 1.05], "tickformat": ".0%", "showgrid": False}
    return charts.figure(
        [common | trace for trace in traces],
        340,
        showlegend=True,
        xaxis={"type": "category"},
        yaxis={"exponentformat": "power", "rangemode": "tozero"},
        yaxis2=right | {"automargin": True, "fixedrange": True, "tickmode": "linear", "dtick": 0.2},
    )


def drawings(result: Json) -> Iterator[Block]:
    if result["matrices"]:
        yield Heading(_("Criticality matrix"))
        views = list(map(matrix_view, result["matrices"]))
        yield Picture(render_to_string("riskcalc/fmeca/matrices.html", {"matrices": views}))
    if views := pareto_views(result):
        yield Heading(_("Pareto chart"))
    for view in views:
        yield Chart(view["title"], _figure(view))
        yield Sentence(view["note"], "help")
    if any(value is not None for view in views for value in view["after"]):
        yield Sentence(forecast(), "help")
