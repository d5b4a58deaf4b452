"""The sections on hazards, the matrix and measures. Each is a fixed number of queries."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Case, Count, F, Q, Sum, When
from django.urls import reverse
from django.utils.translation import gettext as _

from core import clock
from core.formatting import money, shown
from core.ledgers import Tag
from core.models import State
from core.worksheets import Heading, Sentence
from hazards.models import Card, Entry, Measure, Revision
from hazards.models.entries import UNACCEPTABLE
from hazards.services import overview
from hazards.services.selection import Selection
from safetycase.bowties import barriers
from safetycase.bowties.diagram import Caution
from safetycase.report.parts import Matrices, Rows, Scope, Section, first, level_tag, ref


def selection(scope: Scope, **which: Any) -> Selection:
    """Unless told `which`, as in the register: the latest revisions, drafts included."""
    return Selection(scope.rows(Revision).filter(card__archived_at=None, **which or {"is_latest": True}))


def hazards(scope: Scope) -> Section:
    section, rows = Section("hazards", _("Hazards")), scope.rows(Entry).latest_only().with_after()
    now, approved = map(overview.level_counts, (selection(scope), selection(scope, state=State.APPROVED)))
    total = sum(now.values())
    if not total:
        section.finding = Tag(_("No hazards have been rated."))
    else:
        grave, signed = (
            sum(n for level, n in side.items() if level >= UNACCEPTABLE) for side in (now, approved)
        )
        text = _(
            "Hazards rated: %(total)s; high or critical: %(grave)s; of those, with no measure: %(bare)s."
        )
        text %= {"total": total, "grave": grave, "bare": rows.uncovered().count() if grave else 0}
        # A draft that lowers a rating has not yet made the risk acceptable.
        if signed > grave:
            text += " " + _("High or critical in the approved revisions: %(count)s.") % {"count": signed}
        section.finding = Tag(text, "bad" if grave or signed else "good")
        after = dict(rows.order_by().annotate(n=F("after_level")).values_list("n").annotate(Count("pk")))
        totals = {_("Risk level"): 3, _("Latest revisions, drafts included"): 2, _("Approved only"): 2}
        counts = [[level_tag(one), now[one], approved[one], after.get(one, 0)] for one in now]
        section.parts += [
            Rows(totals | {_("After measures (forecast)"): 2}, counts),
            Heading(_("The worst hazards")),
            _worst(scope, rows, total),
        ]
    _cards(scope, section)
    return section


def _worst(scope: Scope, rows: Any, total: int) -> Rows:
    def line(entry: Entry) -> list[Any]:
        revision, forecast = entry.revision, not entry.withdrawn_at and entry.residual_level
        return [
            ref(entry),
            f"{revision.card} ({revision.card.owner})",
            level_tag(entry.level, entry.score),
            level_tag(forecast, entry.residual_score) if forecast else None,
            f"№ {revision.number}: {revision.get_state_display()}",
        ]

    columns = {_("Hazard"): 7, _("Workplace"): 5, _("Risk now"): 4, _("After measures"): 4, _("Revision"): 4}
    # Only the keys are sorted: the rows are wide, and there may be very many.
    order = ("-level", "-fatal", F("score").desc(nulls_last=True), "pk")
    worst = list(rows.order_by(*order).values_list("pk", flat=True)[: scope.most_rows])
    found = Entry.objects.select_related("revision__card__workplace__unit").in_bulk(worst)
    return Rows(columns, [line(found[pk]) for pk in worst if pk in found], total)


def _cards(scope: Scope, section: Section) -> None:
    cards, url = scope.rows(Card).live(), f"{reverse('cards')}?unit={scope.unit.pk}"
    unapproved = cards.exclude(pk__in=cards.in_state(State.APPROVED).values("pk"))
    overdue = cards.filter(Q(review_due_on__lt=clock.today()) | ~Q(flag=""))
    for why, text, found in (
        ("unfinished", _("Hazard cards whose latest revision is not approved: %(count)s."), unapproved),
        ("out_of_date", _("Hazard cards that are flagged or overdue for review: %(count)s."), overdue),
    ):
        if count := found.count():
            section.cautions.append(Caution(why, text % {"count": count}, url))
    either = Q(pk__in=unapproved.values("pk")) | Q(pk__in=cards.due_for_review().values("pk"))

    def line(card: Card) -> list[Any]:
        due = f"{_('Review due by')} {shown(card.review_due_on)}" if card.review_due_on else ""
        review = ". ".join(filter(None, [card.get_flag_display(), due]))
        return [ref(card), str(card.owner), card.latest.get_state_display(), review]

    columns = {_("Hazard card"): 3, _("Unit"): 3, _("State"): 2, _("Grounds"): 3}
    listed = first(scope, columns, cards.filter(either).with_latest(), line)
    if listed.rows:
        section.parts += [Heading(_("Cards that are not approved, or are due for review")), listed]
    elif cards.exists():
        section.parts.append(Sentence(_("Every card is approved, and none is due for review.")))


def matrix(matrices: Sequence[overview.Matrix]) -> Section:
    parts = [Matrices(matrices) if matrices else Sentence(_("No hazards have been rated."))]
    return Section("matrix", _("Risk matrix"), [*parts])


def measures(scope: Scope) -> Section:
    rows = scope.rows(Measure).live()
    opened, late = Q(status__in=Measure.OPEN), rows.overdue().count()
    sums = rows.aggregate(
        total=Count("pk"),
        open=Count("pk", filter=opened),
        done=Count("pk", filter=Q(status=Measure.Status.DONE)),
        to_spend=Sum("cost", filter=opened),
    )
    if not sums["total"]:
        return Section("measures", _("Measures"), finding=Tag(_("The plan holds no measures.")))
    text = _("Measures in the plan: %(total)s; carried out: %(done)s; open: %(open)s; overdue: %(late)s.")

    def line(one: Measure) -> list[Any]:
        state = Tag(one.get_status_display(), "good" if one.status == one.Status.DONE else "")
        state = barriers.condition(one).status if one.is_overdue else state
        return [ref(one), one.responsible, one.due_on, one.cost, state]

    columns = {_("Measure"): 9, _("Owner"): 5, _("Due date"): 3, _("Cost"): 3, _("Status"): 4}
    ordered = rows.order_by(Case(When(opened, then=0), default=1), "due_on", "pk")
    section = Section("measures", _("Measures"), [first(scope, columns, ordered, line)])
    if sums["to_spend"]:
        section.parts.append(Sentence(f"{_('Cost of the open measures')}: {money(sums['to_spend'])}."))
    section.finding = Tag(text % (sums | {"late": late}), "bad" if late else "good")
    return section
