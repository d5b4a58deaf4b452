"""The page that leads from a question to the tool that answers it."""

from typing import Any, NamedTuple

from django.http import HttpResponse
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_GET

from core.models import analysis_kinds
from core.views.base import Request, page
from riskcalc.forecasts.base import Calculator

TITLE = _("Which method do I need?")


class Question(NamedTuple):
    text: Any
    # The key of an analysis kind, or of _PAGES.
    tool: str


_PAGES = {"cards": _("Hazard cards"), "measures": _("Risk management plan")}
QUESTIONS = (
    (
        _("I need to find what can go wrong"),
        Question(_("What are the hazards at a workplace, and how serious is each?"), "cards"),
        Question(_("What could do harm in a new installation, job or change?"), "pha"),
        Question(_("What if flow, pressure or temperature strays from the design?"), "hazop"),
        Question(_("How can each part fail, and which failures matter most?"), "fmeca"),
        Question(_("Where can a person slip in a task, and will it be caught?"), "human_error"),
    ),
    (
        _("I know the accident, and need its causes or outcomes"),
        Question(_("Which failures together cause it, and how likely is it?"), "fault_tree"),
        Question(_("Once it starts, how can it end, and how often?"), "event_tree"),
        Question(_("How many people could die, and is that tolerable?"), "societal_risk"),
        Question(_("What will be done about it, by whom and when?"), "measures"),
    ),
    (
        _("I need to know whether equipment will work"),
        Question(_("How long will one part last, if its life law is known?"), "element"),
        Question(_("How reliable is a system of parts whose reliability I know?"), "block_diagram"),
        Question(_("How many spares or standby units do I need?"), "redundancy"),
        Question(_("How much of the time is a repaired system available?"), "markov"),
        Question(_("Will a part bear a load that varies?"), "stress_strength"),
        Question(_("How long may a wearing part stay in service?"), "wear"),
    ),
    (
        _("I have records, and need a forecast"),
        Question(_("I have times to failure. How long do such parts last?"), "life_data"),
        Question(_("I have a log of stops and repairs. How is the plant doing?"), "operating_log"),
        Question(_("I have a count of accidents. How likely is another?"), "poisson"),
        Question(_("I have counts by month. Are they random?"), "poisson_fit"),
        Question(_("I have passed and failed tests. What do they prove?"), "success_run"),
    ),
    (
        _("I need the risk to a person's life or health"),
        Question(_("How dangerous is this trade, judging by its deaths?"), "fatality_risk"),
        Question(_("When will people who work with vibration fall ill?"), "vibration"),
        Question(_("What does living on radioactive land cost in health?"), "radiation"),
    ),
)


def _tool(key: str) -> tuple[Any, str]:
    if key in _PAGES:
        return _PAGES[key], reverse(key)
    kind = analysis_kinds()[key]
    return kind.name, kind.url("list") + (f"#{key}" if isinstance(kind, Calculator) else "")


@require_GET
def chooser(request: Request) -> HttpResponse:
    groups = [(heading, [(one.text, *_tool(one.tool)) for one in group]) for heading, *group in QUESTIONS]
    return page(request, "riskcalc/studies/chooser.html", TITLE, groups=groups)
