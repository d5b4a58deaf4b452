"""What the diagram's pages and its editor are given."""

from typing import Any

from django.utils.translation import gettext as _

from core import charts
from core.errors import Refused
from core.formatting import number
from core.models import Edition, Run
from core.worksheets import Listing
from reliability.blocks import drafts, wording
from reliability.blocks.wording import Json, chance
from reliability.calc.blocks.document import BlockDiagram, Working
from reliability.calc.blocks.working import working
from reliability.life.wording import rows_by_time
from reliability.trees.pages import element_form
from reliability.wording import called, figure, natural

# The report has them all.
_MOST_ROWS = 200
_CHARTS = (("reliability", "unreliability"), ("hazard",), ("density",), ("unavailability",))


def captions(document: Json, result: Json | None) -> dict[str, str]:
    """The figure to write on each element. Without a result, only what was typed."""
    given = {
        name: f"{symbol} = {figure(item[key])}"
        for name, item in document["elements"].items()
        for key, symbol in (("rate", "λ"), ("probability", "q"), ("reliability", "p"))
        if isinstance(item.get(key), int | float) and not item.keys() & {"quantity", "standby"}
    }
    if not result:
        return given
    return {
        name: given[name]
        if given.get(name, "").startswith("p")
        else f"p = {chance(row['reliability'], row['unreliability'])}"
        for name, row in result["elements"].items()
    }


def preview(document: Json) -> Json:
    gaps: list[Any] = []
    result = None
    try:
        result = drafts.attempt(document | {"only": ["reliability"], "working": None})
    except Refused as refusal:
        gaps = [gap.place | {"message": gap.message} for gap in refusal.faults]  # type: ignore[attr-defined]
    if result:
        verdict = wording.sentence(wording.summarise(document, result))
    elif gaps:
        verdict = _("Left to fill in or mend: %(count)s.") % {"count": len(gaps)}
    else:
        verdict = _("The diagram is too large to calculate as you type. Save it, then press “Calculate”.")
    notes = [note.text for note in wording.notes(document, result)] if result else []
    return {"verdict": verdict, "notes": notes, "gaps": gaps, "captions": captions(document, result)}


def editor_context(edition: Edition) -> Json:
    return element_form(edition, wording.FIGURES) | {"forms": wording.FORMS, "groups": wording.GROUPS}


def _drawing(edition: Edition, result: Json | None) -> Json:
    document = edition.document
    details = {name: wording.element_text(item) for name, item in document["elements"].items()}
    return {
        "document": document,
        "title": str(edition),
        "captions": captions(document, result),
        "details": details,
    }


def page_context(edition: Edition, run: Run | None) -> Json:
    document, elements = edition.document, edition.document["elements"]
    inputs = [
        (called(document, name), wording.element_text(elements[name]), elements[name].get("source", ""))
        for name in sorted(elements, key=natural)[:_MOST_ROWS]
    ]
    context = {
        "drawing": _drawing(edition, run.result if run else None),
        "inputs": inputs,
        "more": len(elements) > _MOST_ROWS,
    }
    return context | (_results(document, run.result, run.summary) if run else {})


def _results(document: Json, result: Json, summary: Json) -> Json:
    indices = [
        (name, wording.hours(value) if timed else chance(value))
        for name, value, timed in wording.indices(result)
    ]
    return {
        "headline": wording.headline(summary),
        "sentence": wording.sentence(summary),
        "notes": wording.notes(document, result),
        "indices": indices[1:],
        "methods": wording.METHODS,
        "families": [
            _family(document, result, word) for word in wording.FAMILIES if f"{word}_count" in result
        ],
        "measures": wording.MEASURES.values(),
        "weakest": [
            (
                called(document, name),
                row["criticality"],
                number(100 * (row["criticality"] or 0), 3),
                [number(row[key], 4) for key in [*wording.MEASURES][1:]],
            )
            for name, row in wording.weakest(result)[:_MOST_ROWS]
        ],
        "curves": curves(result),
        "points": points(result) if result["timed"] and document.get("times") else None,
    }


def _family(document: Json, result: Json, word: str) -> Json:
    sets = result[f"minimal_{word}s"]
    pairs = zip(sets[:_MOST_ROWS], result[f"{word}_probabilities"], strict=False)
    return {
        "word": word,
        "title": wording.FAMILIES[word][0],
        "sentence": wording.family_sentence(result, word),
        "sets": sets[:_MOST_ROWS],
        "rows": [(wording.set_text(document, names), chance(value)) for names, value in pairs],
        "more": len(sets) > _MOST_ROWS,
    }


def points(result: Json) -> Listing:
    keys = [key for key in wording.SERIES if key in result]
    headings = [wording.FIGURES["time"], *(wording.SERIES[key] for key in keys)]
    return Listing(_("At the times asked for"), headings, rows_by_time(result, ["times", *keys]))


def curves(result: Json) -> list[tuple[Any, Json]]:
    return [_curve(result, keys) for keys in _CHARTS if keys[0] in result.get("curve", ())]


def _curve(result: Json, keys: tuple[str, ...]) -> tuple[Any, Json]:
    curve = result["curve"]
    lines = [
        {
            "type": "scatter",
            "mode": "lines",
            "name": str(wording.SERIES[key]),
            "x": curve["times"],
            "y": [None if value == "inf" else value for value in curve[key]],
            "text": [
                f"t = {number(time)}<br>{chance(value)}"
                for time, value in zip(curve["times"], curve[key], strict=True)
            ],
            "hoverinfo": "text",
            "line": {"color": charts.INK, "dash": "dash"} if at else {"color": charts.ACCENT},
        }
        for at, key in enumerate(keys)
    ]
    across = {"title": {"text": str(wording.FIGURES["time"])}, "exponentformat": "none"}
    up = {"exponentformat": "power", "rangemode": "tozero"}
    return wording.SERIES[keys[0]], charts.figure(
        lines, 280, xaxis=across, yaxis=up, showlegend=len(keys) > 1
    )


def worked(run: Run, choice: Working) -> Json:
    """The working in the reader's language, from the elements' figures that the run keeps."""
    document = BlockDiagram.model_validate(run.edition.document)
    return working(document, choice, chance, run.result["elements"])


def working_context(run: Run, method: str, element: str) -> Json:
    document, known = run.edition.document, run.result["elements"]
    method = method if method in wording.METHODS else "reduction"
    context = {"run": run, "edition": run.edition, "method": method, "methods": wording.METHODS}
    context |= {"drawing": _drawing(run.edition, run.result), "sentence": wording.sentence(run.summary)}
    try:
        found = worked(
            run, Working.model_validate({"method": method, "element": element if element in known else None})
        )
    except Refused as refusal:
        context["refusal"] = refusal.message
    else:
        for row in (*found["steps"], *found.get("states", ())):
            row["shown"] = chance(row.get("value"))
        context["working"] = found
    context["given"] = [
        (
            name,
            called(document, name),
            wording.element_text(document["elements"][name]),
            chance(known[name]["reliability"]),
            chance(known[name]["unreliability"]),
        )
        for name in sorted(known, key=natural)[:_MOST_ROWS]
    ]
    return context
