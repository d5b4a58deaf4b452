"""Stored cards, the register and the matrix as workbooks."""

from collections.abc import Container, Iterator
from typing import IO, Any

from django.utils.translation import get_language
from django.utils.translation import gettext as _

from core.errors import Refused
from core.links import reasons
from core.models import Job, State, User
from core.services import jobs, reports
from hazards.calc.rating import Rating
from hazards.calc.scheme import Level
from hazards.excel import reports as sheets
from hazards.excel.records import Acknowledged, CardRecord, EntryRecord, MatrixRecord, Signer
from hazards.filters import CardFilter
from hazards.models import Card, Entry, Revision
from hazards.register_filter import RegisterFilter
from hazards.services import overview

MOST_CARDS = 5000


def _revisions() -> Any:
    rows = Revision.objects.select_related("card__workplace__unit__organisation")
    return rows.prefetch_related("method_version__method")


def _card(revision: Revision, facts: dict[str, Any]) -> CardRecord:
    return CardRecord(
        **facts | {"unit_path": tuple(facts["unit_path"])},
        method=revision.method_version.record,
        number=revision.card_number,
        assessed_on=revision.assessed_on,
        approver_position=revision.approver_position,
        approver_name=revision.approver_name,
        commission=[Signer(**member) for member in revision.commission],
        notes=revision.notes,
        revision=revision.number,
        state=revision.state,
        approved_by=revision.approved_by,
        approved_on=revision.approved_on,
    )


def _entry(entry: Entry, card: CardRecord, withdrawn: bool) -> EntryRecord:
    residual = None
    if entry.residual_level and not withdrawn:
        fatal = entry.residual_severity == card.method.scheme.severity.steps[-1].value
        residual = Rating(entry.residual, entry.residual_score, Level(entry.residual_level), fatal)
    rating = Rating(entry.ratings, entry.score, Level(entry.level), entry.fatal)
    return EntryRecord(rating=rating, residual=residual, position=entry.position, **entry.texts)  # type: ignore[arg-type]


def _whole_card(revision: Revision, stale: Container[str]) -> CardRecord:
    card = _card(revision, revision.facts)
    card.out_of_date = revision.card.address in stale and revision.state != State.SUPERSEDED
    # An approved revision prints as it was approved, whatever became of its measures afterwards.
    day = revision.approved_at
    for entry in revision.entries.all():
        withdrawn = bool(entry.withdrawn_at and (not day or entry.withdrawn_at < day))
        card.entries.append(_entry(entry, card, withdrawn))
    card.acknowledged = [Acknowledged(a.name, a.position, a.on) for a in revision.acknowledgements.live()]
    return card


def start_card(user: User, revision: Revision) -> Job:
    return jobs.start(
        user, _run_card, _("Hazard card — %(card)s") % {"card": revision.card}, revision=revision.pk
    )


def _run_card(job: Job) -> None:
    revision = _revisions().for_user(job.user).get(pk=job.params["revision"])
    with jobs.output(job, reports.file_name(job.title)) as file:
        sheets.write_cards(
            file, [_whole_card(revision, reasons.stale_among([revision.card]))], get_language()
        )


def write_cards(file: IO[bytes], found: CardFilter) -> None:
    if not 0 < found.rows.count() <= MOST_CARDS:
        raise Refused(
            _("A workbook holds from 1 to %(limit)s cards. Change the filter.") % {"limit": MOST_CARDS}
        )
    order = ("card__workplace__unit__full_name", "card__workplace__search", "card_id")
    revisions = _revisions().filter(is_latest=True, card__in=found.rows).order_by(*order)
    stale = reasons.stale_among(Card.objects.filter(pk__in=revisions.values("card")).only("pk"))
    sheets.write_cards(file, (_whole_card(one, stale) for one in reports.counted(revisions)), get_language())


def write_register(file: IO[bytes], found: RegisterFilter) -> None:
    revisions = _revisions().filter(pk__in=found.rows.values("revision"))
    cards = {revision.pk: _card(revision, revision.card.workplace.facts()) for revision in revisions}
    methods = {id(card.method): card.method for card in cards.values()}
    day = found.value("on")

    def rows() -> Iterator[tuple[CardRecord, EntryRecord]]:
        for entry in reports.counted(found.rows.defer("search", "name_key")):
            if entry.revision_id not in cards:
                raise Refused(_("The register changed while the report was being made. Order it again."))
            card = cards[entry.revision_id]
            yield card, _entry(entry, card, entry.withdrawn_by(day))

    subtitle = reports.subtitle(found, found.shown_state())
    sheets.write_register(file, rows(), list(methods.values()), get_language(), subtitle)


def write_matrix(file: IO[bytes], found: RegisterFilter) -> None:
    matrices = [MatrixRecord(m.version.record, m.now, m.after) for m in overview.matrices(found.selection())]
    if not matrices:
        raise Refused(_("No hazards match the filter."))
    sheets.write_matrix(file, matrices, get_language(), reports.subtitle(found, found.shown_state()))
