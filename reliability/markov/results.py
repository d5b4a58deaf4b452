"""What the page and the workbook say of a Markov model."""

import math
from collections import defaultdict
from collections.abc import Iterator

from django.utils.translation import gettext as _

from core import charts
from core.formatting import number
from core.worksheets import Block, Chart, Facts, Heading, Json, Listing, Picture, Sentence
from core.worksheets.blocks import text_of
from reliability.life.wording import rows_by_time
from reliability.markov import drawing
from reliability.markov.form import CONDITIONS, to_form
from reliability.markov.working import working

_MOST_NAMED = 8
_MOST_TIME_COLUMNS = 6
_DASHES = ("solid", "dash", "dot", "dashdot", "longdash")


def headline(summary: Json) -> str:
    mean = _("MTTF %(hours)s h") % {"hours": number(summary["mttf"], 4)}
    if not summary["failure_frequency"]:
        return mean
    return _("Availability %(value)s") % {"value": text_of(summary["steady_availability"])} + f"; {mean}"


def _verdict(result: Json) -> str:
    values = {"mttf": number(result["mttf"], 4), "ready": text_of(result["steady_availability"])}
    values["hours"] = number(8760 * result["steady_unavailability"], 3)
    parts = []
    if result["failure_frequency"]:
        parts.append(
            _("In the long run the availability is %(ready)s: about %(hours)s h of downtime a year.")
        )
    elif not result["steady_availability"]:
        parts.append(_("In the end the system fails and is not restored."))
    if result["mttf"] == "inf":
        parts.append(_("The mean time to the first failure is infinite."))
    else:
        parts.append(_("The first failure comes after %(mttf)s h on average."))
    return " ".join(parts) % values


def _notes(result: Json) -> Iterator[Block]:
    texts = {
        "unreachable": _("These states are never reached, so a transition may be missing: %(names)s."),
        "absorbing": _("These states are never left: %(names)s."),
        "starts_down": _("The system may start in a failed state, which counts as a failure at time zero."),
        "no_failure": _("No failed state can be reached. Check the states and the transitions."),
        "may_never_fail": _("With the probability %(chance)s the system never fails."),
        "beyond_range": _("The mean time to failure is finite but above 10³⁰⁸ h, and is shown as infinite."),
        "several_endings": _(
            "The system can end in different groups of states that it never leaves. The steady figures are "
            "averaged over these endings and depend on the initial state."
        ),
    }
    for note in result["notes"]:
        names = [f"S{at} ({result['states'][at]})" for at in note["states"][:_MOST_NAMED]]
        names += ["…"] * (len(note["states"]) > _MOST_NAMED)
        values = {"names": "; ".join(names), "chance": text_of(result["never_fails"])}
        yield Sentence(texts[note["code"]] % values, "plain" if note["code"] == "absorbing" else "warning")


def _facts(result: Json) -> Facts:
    labels = {
        "steady_availability": _("Steady availability, A"),
        "steady_unavailability": _("Steady unavailability, U"),
        "mttf": _("Mean time to the first failure T, h"),
        "failure_frequency": _("Failure frequency ω, 1/h"),
        "mean_up_time": _("Mean up time MUT, h"),
        "mean_down_time": _("Mean down time MDT, h"),
    }
    shown = list(labels)[: None if result["failure_frequency"] else 4]
    return Facts([(labels[key], result[key]) for key in shown])


def curves(times: list[float], lines: dict[str, list[float]], title: str, **axis: object) -> Json:
    """Lines differ by dash as well as by colour."""
    traces = [
        {"type": "scatter", "mode": "lines", "name": charts.label(name, 44, 1), "x": times, "y": values}
        | {"line": {"dash": _DASHES[at % len(_DASHES)]} | ({} if at else {"color": charts.ACCENT})}
        for at, (name, values) in enumerate(lines.items())
    ]
    powers = {"exponentformat": "power", "minexponent": 6}
    return charts.figure(
        traces,
        300 + 14 * len(lines),
        xaxis=powers | {"title": {"text": _("Time, h")}},
        yaxis=powers | {"title": {"text": title}, "rangemode": "tozero", "minexponent": 3} | axis,
        showlegend=len(lines) > 1,
    )


def _over_time(result: Json) -> Iterator[Block]:
    yield Heading(_("Change over time"))
    labels = {
        "times": _("Time, h"),
        "availability": _("Availability A(t)"),
        "unavailability": _("Unavailability U(t)"),
        "reliability": _("No failure so far, P(t)"),
        "unreliability": _("At least one failure, Q(t)"),
        "failure_flow": _("Failure frequency ω, 1/h"),
    }
    if result["times"]:
        rows = rows_by_time(result, labels)
        yield Listing(_("Figures at the given times"), list(labels.values()), rows)
    settling, ageing = result["availability_curve"], result["reliability_curve"]
    # Close to 1 a curve is a flat line, so its small complement is drawn.
    kept = "unreliability" if ageing["reliability"][-1] > 0.99 else "reliability"
    for curve, key, letter in (
        (ageing, kept, "Q" if kept[0] == "u" else "P"),
        (settling, "unavailability", _("U")),
    ):
        yield Chart(labels[key], curves(curve["times"], {labels[key]: curve[key]}, f"{letter}(t)"))


def _states(result: Json) -> Iterator[Block]:
    title, names, curve = _("State probabilities"), result["states"], result["availability_curve"]
    yield Heading(title)
    times = result["times"][:_MOST_TIME_COLUMNS]
    headings = [_("State"), _("The system"), *(f"t = {number(time)}" for time in times), "t → ∞"]
    rows = [
        [
            f"S{at}: {name}",
            str(CONDITIONS["up" if up else "down"]),
            *result["state_probabilities"][name][: len(times)],
            result["steady_probabilities"][name],
        ]
        for at, (name, up) in enumerate(zip(names, result["up"], strict=True))
    ]
    yield Listing(title, headings, rows)
    if len(times) < len(result["times"]):
        yield Sentence(
            _("The table has the first %(count)s of the given times.") % {"count": len(times)}, "help"
        )
    lines = {
        f"S{at}: {name}": curve["states"][name] for at, name in enumerate(names) if name in curve["states"]
    }
    # States of very different likelihood can be told apart only on a logarithmic axis.
    peaks = [peak for values in lines.values() if (peak := max(values))]
    low = max(min(peaks), 1e-30)
    axis: Json = {"type": "log", "range": [math.log10(low) - 2, 0.2]} if low < 0.02 else {}
    if 1e-8 < low < 0.02:
        axis["dtick"] = 1  # Otherwise a few decades get tiny marks at 2 and 5.
    # That axis has no place for the zeros at the start.
    skip = 1 if axis else 0
    lines = {name: values[skip:] for name, values in lines.items()}
    yield Chart(_("States over time"), curves(curve["times"][skip:], lines, _("Probability"), **axis))
    if len(lines) < len(names):
        yield Sentence(_("Only the most likely states are drawn."), "help")


def _graph(result: Json, rates: drawing.Rates, first: list[int]) -> Iterator[Block]:
    yield Heading(_("State graph"))
    sizes = {"states": len(result["states"]), "arrows": len(rates)}
    yield Sentence(_("States: %(states)s. Transitions: %(arrows)s.") % sizes, "help")
    if sizes["states"] <= drawing.MOST_STATES and sizes["arrows"] <= drawing.MOST_ARROWS:
        yield Picture(drawing.draw(result["states"], result["up"], rates, first))
    else:
        limits = {"states": drawing.MOST_STATES, "arrows": drawing.MOST_ARROWS}
        yield Sentence(
            _("A graph is drawn if it has at most %(states)s states and %(arrows)s transitions.") % limits
        )


def blocks(document: Json, result: Json) -> list[Block]:
    form, place = to_form(document), {name: at for at, name in enumerate(result["states"])}
    rates: drawing.Rates = defaultdict(float)
    for row in form.get("transitions", []):
        # A generated graph names its first state in the reader's language, so it may not be found by name.
        if row["rate"]:
            rates[place.get(row["source"], 0), place.get(row["target"], 0)] += row["rate"]
    start = {place[row["name"]]: row["start"] for row in form["states"] if row.get("start")} or {0: 1}
    return [
        Sentence(_verdict(result), "verdict"),
        _facts(result),
        *_notes(result),
        *_graph(result, rates, list(start)),
        *_over_time(result),
        *_states(result),
        *working(result, rates, start),
    ]
