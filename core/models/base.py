"""What every table shares: who may see a row, its version, and archiving."""

from collections.abc import Iterator
from datetime import datetime
from functools import reduce
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.expressions import RawSQL
from django.utils.translation import gettext_lazy as _

from core.text import fold, search_words

if TYPE_CHECKING:
    from core.models.units import Unit
    from core.models.users import User

M = TypeVar("M", bound=models.Model)


class Role(models.IntegerChoices):
    """Each role includes those before it."""

    READER = 1, _("Reader")
    ASSESSOR = 2, _("Assessor")
    APPROVER = 3, _("Approver")
    ADMINISTRATOR = 4, _("Administrator")


class ScopedQuerySet(models.QuerySet[M]):
    """For models with a `unit_lookup`: the path from a row to the unit that owns it."""

    def for_user(self, user: "User", role: int = Role.READER) -> Self:
        """The rows on which `user` has `role`. Every list, total, picker and export starts here."""
        if user.is_superuser:
            return self.all()
        if role == Role.READER and getattr(self.model, "organisation_wide", False):
            return self.filter(organisation=user.organisation_id) if user.roles else self.none()
        return self._under(user.paths(role))

    def within(self, unit: "Unit") -> Self:
        return self._under([unit.path])

    def live(self) -> Self:
        return self.filter(archived_at=None)

    def matching(self, words: str) -> Self:
        """The rows whose `search` column holds every word."""
        return self.filter(*(self._holds(word) for word in search_words(words)))

    def _holds(self, word: str) -> models.Q:
        return models.Q(search__contains=word)

    def _under(self, paths: list[str]) -> Self:
        if not paths:
            return self.none()
        # Nearly every query has this subquery. As a queryset it takes a quarter of the time to build one.
        subtrees = " OR ".join(["path LIKE %s"] * len(paths))
        units = RawSQL(f"SELECT id FROM core_unit WHERE {subtrees}", [f"{path}%" for path in paths])
        return self.filter(**{f"{self.model.unit_lookup}__in": units})  # type: ignore[attr-defined]


class Record(models.Model):
    """A row with a history page. `version` rises with every change, which guards against lost updates."""

    version = models.PositiveIntegerField(default=1, editable=False)

    unit_lookup: ClassVar[str] = "unit"
    # Owned by the organisation's root unit, and readable by all of the organisation's users.
    organisation_wide: ClassVar[bool] = False
    write_role: ClassVar[int] = Role.ASSESSOR
    # Shown only to those who may change the record, in its history too.
    private_fields: ClassVar[tuple[str, ...]] = ()
    # Dates that may lie outside the years in core.limits.
    any_year: ClassVar[tuple[str, ...]] = ()
    # Whether files can be attached to it, and measures planned from it.
    takes_files: ClassVar[bool] = False
    takes_measures: ClassVar[bool] = False

    class Meta:
        abstract = True

    @property
    def owner(self) -> "Unit":
        owner: Any = reduce(getattr, self.unit_lookup.split("__"), self)
        return owner

    @property
    def address(self) -> str:
        """Names the record among those of every model; see core.services.records.addressed."""
        return f"{self._meta.label_lower}:{self.pk}"

    def row_name(self, row: str) -> str | None:
        """The words for the row with this id in one of the record's tables, if it has such a row."""
        tables = {field.name: field.table for field in self._meta.fields if hasattr(field, "table")}
        return next(
            filter(None, (one.name_of(getattr(self, name), row) for name, one in tables.items())), None
        )

    def require_same_organisation(self) -> None:
        """For the `clean` of a record whose `unit_lookup` is a foreign key that users can change."""
        rows: Any = self._meta.default_manager
        elsewhere = ~models.Q(**{f"{self.unit_lookup}__organisation": self.owner.organisation_id})
        if rows.filter(elsewhere, pk=self.pk).exists():
            raise ValidationError({self.unit_lookup: _("A record cannot leave its organisation.")})

    def snapshot(self) -> dict[str, Any]:
        """The editable fields as history stores them. Related rows are stored by name."""
        values: dict[str, Any] = {}
        for field in self._meta.fields:
            if field.editable and not field.primary_key:
                value = getattr(self, field.name)
                values[field.name] = str(value) if isinstance(value, models.Model) else value
        for many in self._meta.many_to_many:
            values[many.name] = "; ".join(sorted(map(str, getattr(self, many.name).all())))
        return values

    def describe(self, before: dict[str, Any], after: dict[str, Any]) -> Iterator[tuple[str, Any, Any]]:
        """A history record's (label, before, after) lines in the reader's language."""
        yield from describe_fields(type(self), before, after)


def describe_fields(
    model: type[models.Model], before: dict[str, Any], after: dict[str, Any]
) -> Iterator[tuple[str, Any, Any]]:
    for field in (*model._meta.fields, *model._meta.many_to_many):
        if field.name not in before and field.name not in after:
            continue
        if changes := getattr(field, "changes", None):
            yield from changes(before.get(field.name), after.get(field.name))
        else:
            old, new = (_shown(field, side.get(field.name)) for side in (before, after))
            yield str(field.verbose_name), old, new


def _shown(field: models.Field, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(field, models.DateField | models.DecimalField):
        return field.to_python(value)
    return dict(field.flatchoices).get(value, value) if field.choices else value


class Archivable(Record):
    archived_at = models.DateTimeField(null=True, editable=False)

    # The foreign key to the record that this one belongs to: they go to the archive, and return, together.
    belongs_to: ClassVar[str] = ""

    class Meta:
        abstract = True

    def role_to_archive(self) -> int:
        return self.write_role

    def objection_to_archiving(self) -> str:
        return ""

    def parts(self, archived_at: datetime | None) -> Iterator["Archivable"]:
        """The records that belong to this one, and went to the archive at that moment or never."""
        for relation in self._meta.related_objects:
            model: Any = relation.related_model
            if getattr(model, "belongs_to", "") == relation.field.name:
                yield from model.objects.filter(archived_at=archived_at, **{relation.field.name: self})


class Searchable(models.Model):
    """Keeps the folded text that `ScopedQuerySet.matching` looks in."""

    search = models.TextField(editable=False, default="")

    search_fields: ClassVar[tuple[str, ...]]
    search_form = staticmethod(fold)

    class Meta:
        abstract = True

    def save(self, *args: Any, **kwargs: Any) -> None:
        self.index()
        super().save(*args, **kwargs)

    def index(self) -> None:
        # Field by field, since `fold` remembers the texts that rows have in common.
        texts = filter(None, [getattr(self, name) for name in self.search_fields])
        self.search = " ".join(filter(None, map(self.search_form, texts)))
