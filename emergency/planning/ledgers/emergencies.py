from collections.abc import Sequence
from typing import Any

from django.db.models import Prefetch
from django.utils.translation import get_language
from django.utils.translation import gettext_lazy as _

from core.filters import ScopedFilter
from core.formatting import number, shown
from core.ledgers import Column, Ledger, Tag
from core.ledgers.ledger import words
from core.links import reasons
from core.models import User
from core.worksheets import Block, Facts, Sentence
from core.worksheets.blocks import beside, is_computed
from emergency.planning import emergencies, filters, forms, plans
from emergency.planning.models import Emergency, PlanRevision
from emergency.planning.models.emergencies import fits, own_matrix
from emergency.planning.models.plans import COUNTING
from emergency.planning.models.settings import WITH_SETTINGS
from hazards import wording
from hazards.calc.scheme import Scheme, Step
from hazards.services import origins


def level_tag(emergency: Emergency) -> Tag:
    if not emergency.level:
        return Tag(_("Not assessed"))
    return Tag(emergency.get_level_display(), f"level-{emergency.level}")


def plan_tag(emergency: Any) -> Tag:
    """Of its soundest plan."""
    found = plans.soundest_first(revision.plan for revision in emergency.planned)
    return found[0].status if found else Tag(_("No plan"), "bad")


def review_tag(emergency: Emergency) -> Any:
    day = shown(emergency.review_due_on)
    if emergency.review_is_overdue:
        return Tag(_("%(date)s, overdue") % {"date": day}, "bad")
    return Tag(_("%(date)s, soon") % {"date": day}, "warning") if emergency.review_is_near else day


def _frequency(emergency: Emergency) -> float | None:
    """One that came through a link is rounded, but never into another row of the matrix."""
    if not is_computed(emergency.frequency):
        return emergency.frequency
    return beside(emergency.frequency, *(step.start for step in emergency.matrix.likelihood.steps))


_FREQUENCY = Column(_frequency, 11, _("Frequency, per year"))


def _entered(emergency: Emergency) -> str:
    return "; ".join(str(part) for part in (emergency.meeting, emergency.decision) if part)


def _limits(matrix: Scheme, step: Step) -> str:
    """Of a row of the matrix, which ends where the next begins."""
    steps = matrix.likelihood.steps
    limits = [wording.start_words(step)] if step.start else []
    for above in steps[steps.index(step) + 1 :][:1]:
        text = _("up to %(limit)s inclusive") if above.exclusive else _("less than %(limit)s")
        limits.append(text % {"limit": number(above.start)})
    return ", ".join(limits)


def risk(emergency: Emergency) -> list[Block]:
    """The level in a sentence, with its working."""
    level = {"level": str(emergency.get_level_display()).lower()}
    if not emergency.level:
        return [Sentence(_("The risk has not been assessed: give a frequency and a severity, or a level."))]
    if not (rating := emergency.rating):
        return [Sentence(_("The risk level is “%(level)s”, by judgement.") % level, "verdict")]
    assert emergency.frequency
    matrix, language = emergency.matrix, get_language() or "en"
    step = matrix.likelihood.step(rating.values["likelihood"])
    working = _(
        "A frequency of %(frequency)s a year falls in row %(row)s of the frequency matrix, “%(name)s” "
        "(%(limit)s). The level is where that row meets the column “%(severity)s”."
    ) % {
        "frequency": words(_frequency(emergency)),
        "row": number(step.value),
        "name": step.label.pick(language),
        "limit": _limits(matrix, step),
        "severity": matrix.severity.step(rating.values["severity"]).label.pick(language),
    }
    found: list[Block] = [
        Sentence(_("The risk level is “%(level)s”.") % level, "verdict"),
        Sentence(working, "help"),
    ]
    if (own := own_matrix(emergency.unit.root.pk)) and not fits(own):
        text = _(
            "The organisation's frequency matrix has other scales than this list, so the ready one was used."
        )
        found.append(Sentence(text, "warning"))
    return found


class Emergencies(Ledger):
    key, prefix = "emergency", "emergency/list"
    form, filter, service = forms.EmergencyForm, filters.EmergencyFilter, emergencies
    name, plural = _("Potential emergency"), _("List of potential emergencies")
    new_title = _("New potential emergency")
    intro = _("What can happen here, and whether there is a plan for it. The list is reviewed twice a year.")
    empty = _("Start with what can happen here: a fire, a spill, a loss of power, a flood.")
    columns = [
        Column("name", 24),
        Column("unit", 16),
        Column("source", 16),
        _FREQUENCY,
        Column(level_tag, 16, _("Risk level")),
        Column(plan_tag, 13, _("Response plan")),
        Column(review_tag, 14, _("Review due by")),
    ]
    sheet_columns = [
        *columns[:3],
        Column("consequences", 24),
        _FREQUENCY,
        Column("severity", 18),
        *columns[4:6],
        Column(_entered, 18, _("Decision of the commission")),
        Column("reviewed_on", 12),
        Column("review_due_on", 14),
    ]
    related = (WITH_SETTINGS, "meeting")
    list_template = "emergency/planning/emergencies.html"
    template = "emergency/planning/emergency.html"
    form_template = "hazards/parts/hazards_form.html"

    def rows(self, found: ScopedFilter) -> Any:
        counting = PlanRevision.objects.filter(COUNTING).select_related(f"plan__{WITH_SETTINGS}")
        return super().rows(found).prefetch_related(Prefetch("plan_revisions", counting, to_attr="planned"))

    def blocks(self, record: Emergency, user: User) -> Sequence[Block]:
        about = (
            "unit",
            "source",
            _FREQUENCY,
            "severity",
            "consequences",
            "entered_on",
            "meeting",
            "decision",
        )
        return [*risk(record), self.facts(record, *about, "reviewed_on", "review_meeting", "review_due_on")]

    def sheet_blocks(self, record: Emergency, user: User) -> Sequence[Block]:
        linked = self.context(record, user)
        pairs = [(_("Response plan"), f"{plan} ({plan.status.text})") for plan in linked["plans"]]
        pairs += [(_("Hazard"), f"{hazard.card}: {hazard}") for hazard in linked["hazards"]]
        stale = [Sentence(reasons.WARNING, "warning")] if reasons.is_stale(record) else []
        return [*stale, *self.blocks(record, user), Facts(pairs), *origins.blocks(user, record)]

    def signers(self, record: Any = None) -> Sequence[tuple[str, str]]:
        return () if record else [(str(_("Chair of the commission")), "")]

    def context(self, record: Emergency, user: User) -> dict[str, Any]:
        return {
            "plans": plans.by_emergency(user, [record])[record.pk],
            "hazards": record.hazards.for_user(user).select_related("card__workplace"),
            "level": level_tag(record),
        }
