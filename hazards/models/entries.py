from datetime import UTC, date, datetime
from functools import cached_property, lru_cache
from hashlib import blake2b
from typing import Any, Self

from django.db import models
from django.db.models import Case, Exists, F, OuterRef, Q, When
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from core import clock
from core.models import ScopedQuerySet, Searchable, Unit
from core.text import fold, packed, packed_fold
from hazards.calc.rating import Rating
from hazards.calc.scheme import Level, Scheme
from hazards.excel.records import ENTRY_TEXTS, MAX_NAME
from hazards.models.cards import Card, Revision
from hazards.models.workplaces import Workplace

# From this level up a risk must have a measure in the plan.
UNACCEPTABLE = Level.HIGH


@lru_cache(maxsize=1024)
def hash_of(name_key: str) -> int:
    """Among a million different names, the chance that any two share a hash is 3 in 100 million."""
    return int.from_bytes(blake2b(name_key.encode(errors="replace"), digest_size=8).digest(), signed=True)


def covering(approved_at: Any) -> Q:
    """Hazards' links to a measure that is under way, or done and still awaiting a new approved rating."""
    from hazards.models.measures import Measure

    since = Coalesce(approved_at, datetime.fromtimestamp(0, UTC))
    done = Q(measure__status=Measure.Status.DONE, measure__completed_at__gt=since)
    return Q(measure__status__in=Measure.OPEN) | done


class HazardQuerySet(ScopedQuerySet["Hazard"]):
    def live(self) -> Self:
        """Those that stand on a card now."""
        return self.filter(Exists(Entry.objects.latest_only().filter(identity=OuterRef("pk"))))


class Hazard(models.Model):
    """One hazard of one card through all its revisions: what measures and injuries point at."""

    card = models.ForeignKey(Card, models.PROTECT, related_name="hazards")
    name = models.TextField()

    objects = HazardQuerySet.as_manager()

    unit_lookup = "card__workplace__unit"

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("hazard", args=[self.pk])

    @property
    def owner(self) -> Unit:
        return self.card.owner


class EntryQuerySet(ScopedQuerySet["Entry"]):
    def latest_only(self) -> Self:
        return self.filter(revision__is_latest=True, revision__card__archived_at=None)

    def with_after(self, day: date | None = None) -> Self:
        """Adds `after_level`, `after_likelihood` and `after_severity`: the forecast, or the rating now
        where there is none or it had been withdrawn by `day`. `forecast_stands` tells which."""
        later = Q(withdrawn_at__gte=clock.end_of(day)) if day else Q()
        stands = Q(residual_level__isnull=False) & (Q(withdrawn_at=None) | later)
        names = ("level", "likelihood", "severity")
        return self.alias(
            forecast_stands=stands,
            **{f"after_{n}": Case(When(stands, then=F(f"residual_{n}")), default=F(n)) for n in names},
        )

    def uncovered(self) -> Self:
        """Unacceptable risks that no measure covers."""
        from hazards.models.measures import Measure

        links = Measure.hazards.through.objects.filter(
            covering(OuterRef("revision__card__approved_at")), hazard=OuterRef("identity")
        )
        return self.filter(~Exists(links), level__gte=UNACCEPTABLE)

    def for_rows(self) -> Self:
        return self.select_related("revision__card__workplace__unit").prefetch_related(
            "revision__method_version__method"
        )

    def _holds(self, word: str) -> Q:
        workplaces = Workplace.objects.filter(search__holds=word)
        return Q(search__holds=packed(word)) | Q(revision__card__workplace__in=workplaces)


class Entry(Searchable):
    """A row of a revision. Scores and levels are derived by `set_ratings`, and stored for queries.

    Only `withdrawn_at` may be changed in place; see hazards.services.held.
    """

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="entries", db_index=False)
    identity = models.ForeignKey(Hazard, models.PROTECT, related_name="entries")
    position = models.PositiveIntegerField()
    code = models.CharField(_("Code"), max_length=MAX_NAME, blank=True)
    catalogue = models.CharField(_("Catalogue"), max_length=MAX_NAME, blank=True)
    hazard = models.TextField(_("Hazard"))
    event = models.TextField(_("Hazardous event"), blank=True)
    source = models.TextField(_("Source or equipment"), blank=True)
    controls = models.TextField(_("Existing controls"), blank=True)
    measures = models.TextField(_("Proposed measures"), blank=True)
    notes = models.TextField(_("Notes"), blank=True)
    # The folded name, by which one hazard is recognised on different cards.
    name_key = models.TextField()
    # Stands for it in totals.
    name_hash = models.BigIntegerField(default=0)

    ratings = models.JSONField()
    likelihood = models.FloatField()
    severity = models.FloatField()
    score = models.FloatField(null=True)
    level = models.PositiveSmallIntegerField()
    fatal = models.BooleanField()

    residual = models.JSONField(default=dict)
    residual_likelihood = models.FloatField(null=True)
    residual_severity = models.FloatField(null=True)
    residual_score = models.FloatField(null=True)
    residual_level = models.PositiveSmallIntegerField(null=True)
    # Set when a measure behind the forecast is cancelled. Not part of what an approval freezes.
    withdrawn_at = models.DateTimeField(null=True)

    objects = EntryQuerySet.as_manager()

    unit_lookup = "revision__card__workplace__unit"
    search_fields = ENTRY_TEXTS
    search_form = staticmethod(packed_fold)

    class Meta:
        ordering = ["revision_id", "position"]
        constraints = [models.UniqueConstraint(fields=["revision", "identity"], name="one_entry_per_hazard")]
        indexes = [
            models.Index(
                name="withdrawn_forecasts", fields=["withdrawn_at"], condition=Q(withdrawn_at__isnull=False)
            )
        ]

    def __str__(self) -> str:
        return self.hazard

    def get_absolute_url(self) -> str:
        return reverse("hazard", args=[self.identity_id])

    def index(self) -> None:
        super().index()
        self.name_key = fold(self.hazard)
        self.name_hash = hash_of(self.name_key)

    def set_ratings(self, now: Rating, after: Rating | None) -> None:
        self.ratings, self.score, self.level, self.fatal = now.values, now.score, now.level, now.fatal
        self.likelihood, self.severity = now.values["likelihood"], now.values["severity"]
        if after:
            self.residual, self.residual_score, self.residual_level = after.values, after.score, after.level
            self.residual_likelihood = after.values["likelihood"]
            self.residual_severity = after.values["severity"]

    @cached_property
    def scheme(self) -> Scheme:
        return self.revision.method_version.scheme

    @property
    def texts(self) -> dict[str, str]:
        return {name: getattr(self, name) for name in ENTRY_TEXTS}

    @property
    def row(self) -> dict[str, Any]:
        """The entry in the form that `services.cards.save` takes."""
        return {
            "id": self.identity_id,
            **self.texts,
            "ratings": dict(self.ratings),
            "residual": dict(self.residual),
        }

    def withdrawn_by(self, day: date | None) -> bool:
        return bool(self.withdrawn_at and (day is None or self.withdrawn_at < clock.end_of(day)))
