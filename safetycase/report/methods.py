"""The section on the rating methods and the kinds of model that were used."""

from collections import Counter
from collections.abc import Sequence
from typing import Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.worksheets import Sentence
from hazards.services.overview import Matrix
from safetycase.report.analyses import Model
from safetycase.report.parts import Ref, Rows, Section


def _how(kind: Any) -> str:
    """A kind that is not named here gives the first sentence of its introduction."""
    own = {
        "fault_tree": _(
            "The top event's probability comes from a binary decision diagram, which counts a repeated "
            "event once. It is exact unless the result says otherwise."
        ),
        "event_tree": _(
            "The initiating event's frequency is multiplied by the probability of each sequence. Causes "
            "that barriers share are taken into account."
        ),
        "societal_risk": _(
            "F(N) adds up the frequencies of the scenarios with N or more deaths, and is compared with the "
            "chosen criterion lines."
        ),
        "redundancy": _("Ways to back a system up are compared by their reliability and their cost."),
        "operating_log": _("Operating indices are worked out from a log of runs, failures and maintenance."),
        "life_data": _("A life law is fitted to the times of failed units and of those still working."),
        "element": _("The reliability indices of one element follow from its life law."),
        "stress_strength": _(
            "The chance that a part holds follows from the scatter of its load and strength."
        ),
        "human_error": _(
            "A task is split into steps, and the chances of their uncorrected errors are combined."
        ),
        "fmeca": _("The ways in which each item can fail are listed and ranked by criticality."),
        "poisson": _("Poisson's law gives the chance of accidents from their number in past years."),
        "poisson_fit": _("Past events are tested for coming at random at a steady rate."),
        "success_run": _("Reliability is estimated from a series of starts or tests."),
        "fatality_risk": _("One person's yearly risk follows from deaths and headcount."),
        "vibration": _("The years of work after which members of a crew fall ill are estimated."),
        "radiation": _("The lifetime dose on contaminated land, and the days of life lost, are estimated."),
    }
    return own.get(kind.key) or str(kind.intro).partition(". ")[0].rstrip(".") + "."


def methods(matrices: Sequence[Matrix], models: list[Model]) -> Section:
    section = Section("methods", _("Methods used"))
    rated = []
    for one in matrices:
        version, scheme = one.version, one.version.scheme
        factors = [factor.label.pick(get_language()) for factor in scheme.factors]
        how = (" × " if scheme.scored else "; ").join(factors)
        if not version.method.confirmed:
            how += ". " + _("An administrator has not yet confirmed its levels.")
        rated.append([Ref(version.name, version.get_absolute_url()), version.number, how, one.size])
    if rated:
        section.parts.append(
            Rows({_("Method"): 7, _("Version"): 2, _("Factors"): 12, _("Hazards"): 3}, rated)
        )
    if kinds := Counter(one.analysis.type for one in models):
        lines = [[str(kind.name), _how(kind), count] for kind, count in kinds.items()]
        section.parts.append(Rows({_("Kind of model"): 4, _("What it does"): 7, _("Models"): 1}, lines))
    if not section.parts:
        section.parts.append(Sentence(_("No method has been used yet.")))
    return section
