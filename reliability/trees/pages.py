"""What the tree's page and its editor are given."""

from typing import Any

from django.utils.translation import gettext as _

from core.errors import Refused
from core.formatting import number
from core.models import Edition, Run
from reliability.calc.elements import LAW_PARAMETERS
from reliability.trees import charts, drafts, summary, wording
from reliability.wording import (
    DISTRIBUTIONS,
    FIGURES,
    FORMS,
    Json,
    called,
    chance,
    event_text,
    figure,
    natural,
)

# The report has them all.
_MOST_ROWS = 200
_MOST_CUT_SETS = 1000


def captions(document: Json, result: Json | None) -> dict[str, str]:
    """The figure to write on each gate and event. Without a result, only what was typed."""
    found = {}
    for name, event in document.get("events", {}).items():
        if isinstance(event.get("rate"), int | float):
            found[name] = f"λ = {number(event['rate'], 4)}"
        elif isinstance(event.get("probability"), int | float) and "quantity" not in event:
            found[name] = chance(event["probability"])
    if result:
        known = result.get("event_probabilities", {}) | result.get("gate_probabilities", {})
        found |= {name: chance(value) for name, value in known.items()}
        found[document["top"]] = chance(result["probability"]) if result["exact"] else _("not exact")
    return found


def preview(document: Json) -> Json:
    gaps: list[Any] = []
    result = None
    try:
        result = drafts.attempt(document | {"only": ["gates"]})
    except Refused as refusal:
        gaps = [*refusal.faults]
    if result:
        verdict = summary.sentence(document, summary.summarise(document, result))
    elif gaps:
        verdict = _("Left to fill in or mend: %(count)s.") % {"count": len(gaps)}
    else:
        verdict = _("The tree is too large to calculate as you type. Save it, then press “Calculate”.")
    return {
        "verdict": verdict,
        "notes": [note.text for note in summary.notes(document, result)] if result else [],
        "gaps": [gap.place | {"message": gap.message} for gap in gaps],
        "captions": captions(document, result),
        "formulas": _formulas(document),
    }


def _formulas(document: Json) -> Json:
    """Open-PSA expressions as text. The editor keeps them but cannot change them."""
    places = {"events": "expression", "parameters": "value", "common_cause": "factors"}
    return {
        table: {name: figure(item[key]) for name, item in document.get(table, {}).items() if key in item}
        for table, key in places.items()
    }


def element_form(edition: Edition, labels: Json) -> Json:
    """What element_form.html and its script need."""
    forms = {"probability": ("probability",), "reliability": ("reliability",), **LAW_PARAMETERS}
    keys = ("probability", "reliability", "shape", "rate", "scale", "mean", "sd", "mu", "sigma")
    return {
        "drawing": {"document": edition.document, "title": edition.analysis.title, "needs": forms},
        "figures": [
            (key, labels[key], " ".join(form for form in forms if key in forms[form])) for key in keys
        ],
        "labels": labels,
    }


def editor_context(edition: Edition) -> Json:
    return element_form(edition, FIGURES) | {
        "gates": wording.GATES,
        "forms": FORMS,
        "distributions": DISTRIBUTIONS,
        "group_models": wording.GROUP_MODELS,
    }


def page_context(edition: Edition, run: Run | None) -> Json:
    document, result = edition.document, run.result if run else None
    details = {name: wording.gate_text(gate) for name, gate in document.get("gates", {}).items()}
    for name, event in document.get("events", {}).items():
        details[name] = ". ".join(filter(None, [event_text(event), event.get("source")]))
    drawing = {
        "document": document,
        "title": str(edition),
        "captions": captions(document, result),
        "details": details,
    }
    context: Json = {"drawing": drawing, "inputs": _inputs(document), "most_rows": _MOST_ROWS}
    if run and result:
        drawing["members"] = result.get("common_cause_events", {})
        drawing["cuts"] = result.get("minimal_cuts", [])[:_MOST_CUT_SETS]
        drawing["singles"] = result.get("single_points", [])
        context |= _results(document, result, run.summary)
    return context


def _inputs(document: Json) -> Json:
    events = document.get("events", {})
    rows = [
        (called(document, name), event_text(events[name]), events[name].get("source", ""))
        for name in sorted(events, key=natural)[:_MOST_ROWS]
    ]
    rows += [
        (called(document, name), f"{wording.group_text(group)}. {', '.join(group['members'])}", "")
        for name, group in document.get("common_cause", {}).items()
    ]
    return {"rows": rows, "more": len(events) > _MOST_ROWS}


def _results(document: Json, result: Json, brief: Json) -> Json:
    def named(name: str) -> str:
        return summary.cause_name(document, result, name)

    found: Json = {
        "result": result,
        "headline": summary.top_figure(brief),
        "sentence": summary.sentence(document, brief),
        "notes": summary.notes(document, result),
        "singles": [named(name) for name in result.get("single_points", [])[:_MOST_ROWS]],
    }
    if "cut_set_count" in result:
        found["cut_sets_sentence"] = summary.cut_sets_sentence(result)
        found["cut_sets"] = [
            ([named(name) for name in names], chance(value), share and number(100 * share, 3))
            for names, value, share in summary.cut_sets(result)[:_MOST_CUT_SETS]
        ]
    if result.get("importance"):
        found["measures"] = [
            (key, title, meaning, charts.importance(document, result, key))
            for key, (title, meaning) in wording.MEASURES.items()
        ]
        found["importance"] = [
            (named(name), [number(row[key], 4) for key in wording.MEASURES])
            for name, row in summary.ranked(result)[:_MOST_ROWS]
        ]
    if "curve" in result:
        found["curve"] = charts.curve(result["curve"])
    if spread := result.get("uncertainty"):
        found["spread"] = {
            "sentence": summary.uncertainty_sentence(spread),
            "figure": charts.histogram(spread),
            "percentiles": summary.percentiles(spread),
        }
    return found
