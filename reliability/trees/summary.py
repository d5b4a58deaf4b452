"""What a result means, in words."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context

from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from core.formatting import number
from reliability.calc.expressions import TIME, terms
from reliability.calc.faulttree import notes as engine_notes
from reliability.calc.ordering import bottom_up
from reliability.trees.wording import PARTS
from reliability.wording import Json, Note, called, chance, concerning, count_text, label_of

_RESTORING = {"GLM", "periodic-test"}
_MOST_ORDERS = 20


def summarise(document: Json, result: Json) -> Json:
    """`span` says how time enters: not at all, `within` the mission time, or `at` its end."""
    kept = ("exact", "probability", "bounds", "estimate", "time")
    return {key: result[key] for key in kept if key in result} | {"span": _span(document, result)}


def _span(document: Json, result: Json) -> str:
    uses = {name: gate["inputs"] for name, gate in document.get("gates", {}).items()}
    events = [document["events"][name] for name in bottom_up(uses, [document["top"]]) if name not in uses]
    expressions = [event["expression"] for event in events if "expression" in event]
    if expressions:
        expressions += [parameter["value"] for parameter in document.get("parameters", {}).values()]
    operations = {term.get("op") for expression in expressions for term in terms(expression)}
    if TIME not in operations and not any("law" in event for event in events):
        return ""
    # Where the top event can pass again, the figure is that of a moment and not of the whole period.
    repaired = operations & _RESTORING or any(event.get("repair_rate") for event in events)
    return "at" if repaired or not result["coherent"] else "within"


def _bounds(summary: Json) -> Json:
    return {side: _outward(summary["bounds"][side], side == "upper") for side in ("lower", "upper")}


def _outward(bound: float, up: bool) -> str:
    """A bound rounded to the nearest might no longer hold."""
    rounding = ROUND_CEILING if up else ROUND_FLOOR
    return number(Context(prec=4, rounding=rounding).create_decimal(repr(bound)), 4)


def top_figure(summary: Json) -> str:
    if summary["exact"]:
        return chance(summary["probability"])
    return "{lower} … {upper}".format_map(_bounds(summary))


def headline(summary: Json) -> str:
    text = f"Q = {top_figure(summary)}"
    if summary["span"]:
        form = (
            _("%(figure)s within %(time)s h")
            if summary["span"] == "within"
            else _("%(figure)s at %(time)s h")
        )
        text = form % {"figure": text, "time": number(summary["time"])}
    return text if summary["exact"] else _("%(figure)s (not exact)") % {"figure": text}


def sentence(document: Json, summary: Json) -> str:
    label = label_of(document, document["top"]) or document["top"]
    subject = {
        "": _("The probability of “%(top)s”"),
        "within": _("The probability that “%(top)s” occurs within %(time)s h"),
        "at": _("The probability that the state “%(top)s” holds at the moment of %(time)s h"),
    }[summary["span"]] % {"top": label, "time": number(summary["time"])}
    if summary["exact"]:
        parts = [_("%(subject)s is %(value)s.") % {"subject": subject, "value": top_figure(summary)}]
        if 1e-15 < summary["probability"] <= 0.1:
            odds = number(float(f"{1 / summary['probability']:.2g}"))
            parts.append(_("That is about 1 chance in %(odds)s.") % {"odds": odds})
    else:
        text = _("%(subject)s is not known exactly: it lies between %(lower)s and %(upper)s.")
        parts = [text % {"subject": subject, **_bounds(summary)}, *_estimate(summary.get("estimate"))]
    if summary["span"] == "at":
        parts.append(_("The chance that it occurs at least once during that time may be much higher."))
    return " ".join(parts)


def _estimate(estimate: Json | None) -> list[str]:
    if not estimate:
        return []
    text = (
        _("Random trials (%(samples)s) estimate it at %(value)s, with 99 percent confidence %(range)s.")
        if estimate["hits"]
        else _(
            "It occurred in none of the random trials (%(samples)s): with 99 percent confidence %(range)s."
        )
    )
    interval = "{lower} … {upper}".format_map(_bounds({"bounds": estimate}))
    return [
        text % {"samples": estimate["samples"], "value": chance(estimate["probability"]), "range": interval}
    ]


def notes(document: Json, result: Json) -> list[Note]:
    """Every note of the engine, in the reader's language and not that of whoever ran it."""
    found = []
    for note in result["notes"]:
        code, names = note["code"], note["names"]
        text = engine_notes.message(code) if code in engine_notes.NOTES else note["message"]
        if result["skipped"].get(note["part"]) == code and not code.startswith("fussell"):
            text = f"{PARTS.get(note['part'], note['part'])}. {text}"
        text += concerning(document, names)
        found.append(Note(text, code not in ("cut_sets_truncated", "xor_parity")))
    return found


def cause_name(document: Json, result: Json, name: str) -> str:
    """An event or a common failure, as cut sets and importance name it."""
    if members := result.get("common_cause_events", {}).get(name):
        text = _("Common failure of %(members)s: %(group)s")
        return text % {"members": ", ".join(members), "group": called(document, name)}
    return called(document, name)


def cut_sets_sentence(result: Json) -> str:
    text = _("Minimal cut sets in all: %(count)s.") % {"count": count_text(result["cut_set_count"])}
    if orders := result["cut_sets_by_order"]:
        pairs = sorted((int(order), count) for order, count in orders.items())
        listed = [
            ngettext("with %(order)s event: %(count)s", "with %(order)s events: %(count)s", order)
            % {"order": order, "count": count_text(count)}
            for order, count in pairs[:_MOST_ORDERS]
        ]
        text = f"{text[:-1]} ({'; '.join(listed + ['…'] * (len(pairs) > _MOST_ORDERS))})."
    return text


def uncertainty_sentence(spread: Json) -> str:
    text = _(
        "Given the uncertainty of the inputs, the top probability lies between %(low)s and %(high)s in 90 "
        "percent of the trials. The median is %(median)s and the mean %(mean)s. These are estimates from "
        "random trials (%(samples)s, seed %(seed)s); the standard error of the mean is %(error)s."
    )
    marks = spread["percentiles"]
    figures = {"low": marks["5"], "high": marks["95"], "median": marks["50"], "mean": spread["mean"]}
    figures["error"] = spread["standard_error"]
    shown = {key: number(value, 3) for key, value in figures.items()}
    return text % (shown | {"samples": spread["samples"], "seed": spread["seed"]})


def percentiles(spread: Json) -> list[tuple[int, float]]:
    return sorted((int(mark), value) for mark, value in spread["percentiles"].items())


def ranked(result: Json, measure: str = "criticality") -> list[tuple[str, Json]]:
    """Events by falling importance; those with no value come last."""

    def weight(pair: tuple[str, Json]) -> tuple[float, str]:
        value = pair[1][measure]
        return math.inf if value is None else -float(value), pair[0]

    return sorted(result.get("importance", {}).items(), key=weight)


def cut_sets(result: Json) -> list[tuple[list[str], float, float | None]]:
    """Each listed set, its probability, and its ratio to the top probability where that means something."""
    top = result["probability"] if result.get("cut_set_meaning") == "minimal" and result["exact"] else None
    pairs = zip(result.get("minimal_cuts", ()), result.get("cut_set_probabilities", ()), strict=True)
    return [(names, value, value / top if top else None) for names, value in pairs]
