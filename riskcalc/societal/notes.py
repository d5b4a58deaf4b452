"""The verdict, and what a reader must know before trusting it."""

from collections.abc import Iterator, Sequence

from django.utils.translation import gettext as _

from core.formatting import number
from core.worksheets import Json
from core.worksheets.blocks import beside, text_of
from riskcalc.calc.societal.curves import exceeds

_MOST_NAMED = 5


def name_of(document: Json, at: int) -> str:
    return document["scenarios"][at].get("name") or _("row %(number)s") % {"number": at + 1}


def times(ratio: float) -> str:
    """With enough digits not to read as 1 when it is not."""
    return text_of(beside(ratio, 1)) if abs(ratio - 1) < 0.01 else number(ratio, 3)


def verdict(state: Json) -> str:
    found = _deaths_verdict(state)
    if exceeds(state.get("damage_criterion_ratio", 0)):
        text = _("The F/G curve exceeds its line by a factor of %(ratio)s.")
        found += " " + text % {"ratio": times(state["damage_criterion_ratio"])}
    return found


def _deaths_verdict(state: Json) -> str:
    zone = state.get("zone")
    if not state["fn"]:
        return _("No scenario with deaths occurs, so there is no F/N curve.")
    if zone is None:
        text = _("The collective risk is %(risk)s deaths a year. Choose a criterion line to judge it.")
        return text % {"risk": number(state["collective_risk"], 3)}
    if zone == "above":
        text = _(
            "The societal risk is unacceptable: the F/N curve exceeds the upper line by a factor of "
            "%(ratio)s."
        )
        return text % {"ratio": times(state["criterion_ratio"])}
    if zone == "between":
        return _(
            "The societal risk is in the tolerable zone: the F/N curve is under the upper line but crosses "
            "the lower one. Reduce it as far as is reasonably practicable."
        )
    if not state["lower_criterion_worst" if zone == "below" else "criterion_worst"]:
        return _(
            "No scenario kills as many as the line starts from, so the line says nothing about this risk."
        )
    if zone == "below":
        return _("The societal risk is acceptable: the F/N curve does not cross the lower line.")
    text = _("The F/N curve does not cross the criterion line: at its closest it is %(ratio)s of the limit.")
    return text % {"ratio": times(state["criterion_ratio"])}


def worst_point(worst: Json, key: str) -> str:
    text = {
        "criterion": _(
            "The worst point against the upper line is at N = %(at)s: the frequency is %(frequency)s a "
            "year, the line allows %(limit)s, and their ratio is %(ratio)s."
        ),
        "lower_criterion": _(
            "The worst point against the lower line is at N = %(at)s: the frequency is %(frequency)s a "
            "year, the line allows %(limit)s, and their ratio is %(ratio)s."
        ),
        "damage_criterion": _(
            "The worst point against the F/G line is at G = %(at)s: the frequency is %(frequency)s a year, "
            "the line allows %(limit)s, and their ratio is %(ratio)s."
        ),
    }[key]
    figures = {name: number(worst[name], 4) for name in ("at", "frequency", "limit")}
    return text % (figures | {"ratio": times(worst["ratio"])})


def _listed(document: Json, rows: Sequence[int]) -> Json:
    names = "; ".join(name_of(document, at) for at in rows[:_MOST_NAMED])
    return {"count": len(rows), "names": names + ("; …" if len(rows) > _MOST_NAMED else "")}


def warnings(document: Json, result: Json) -> Iterator[str]:
    rows = document["scenarios"]
    # A table of damage alone, or of deaths alone, is complete as it is.
    counts_deaths, counts_damage = (
        any(row.get(key) is not None for row in rows) for key in ("fatalities", "damage")
    )
    blank: dict[tuple[bool, bool], list[int]] = {(True, True): [], (True, False): [], (False, True): []}
    for at, row in enumerate(rows):
        if (lacks := (row.get("fatalities") is None, row.get("damage") is None)) in blank:
            blank[lacks].append(at)
    if found := blank[True, True]:
        text = _("Scenarios with no consequences given (%(count)s) count as harmless: %(names)s.")
        yield text % _listed(document, found)
    if counts_deaths and (found := blank[True, False]):
        text = _("Scenarios with no number of deaths (%(count)s) count as killing nobody: %(names)s.")
        yield text % _listed(document, found)
    if counts_damage and (found := blank[False, True]):
        text = _("Scenarios with no damage given (%(count)s) count as doing none: %(names)s.")
        yield text % _listed(document, found)
    placed = {row["scenario"] for row in document.get("lethality", [])}
    if placed and (
        found := [
            at for at, row in enumerate(rows) if row.get("fatalities") and row.get("name") not in placed
        ]
    ):
        text = _(
            "Fatal scenarios with no place (%(count)s) are left out of the risk by place and group: "
            "%(names)s."
        )
        yield text % _listed(document, found)
    if result["fn"] and (exposed := document.get("exposed")) and result["fn"][-1][0] > exposed:
        yield _("A scenario kills more people than are exposed. Check both figures.")
    lines = (document.get(key) for key in ("criterion", "lower_criterion", "damage_criterion"))
    if any(line and line["slope"] > 0 for line in lines):
        yield _(
            "A line has a positive slope, so it allows larger accidents more often. Is a minus sign missing?"
        )
