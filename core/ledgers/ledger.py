from collections.abc import Callable, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from django.db import models
from django.urls import reverse

from core import plugins
from core.filters import ScopedFilter
from core.formatting import money, shown
from core.forms.base import RecordForm
from core.models import User
from core.worksheets.blocks import Block, Facts, Heading, listing, text_of, typed
from core.worksheets.rows import RowsField


class Tag(NamedTuple):
    """A state in words, on a colour."""

    text: Any
    tone: str = ""  # good, warning, bad, or a risk level from level-1 to level-5


class Column(NamedTuple):
    """`value` is the name of an attribute, or a function of the record. A field's label is its own."""

    value: str | Callable[[Any], Any]
    width: float = 20
    label: Any = ""


def value_of(record: Any, source: str | Callable[[Any], Any]) -> Any:
    """A number, a date, a Tag, None or text."""
    if callable(source):
        value = source(record)
    else:
        display = getattr(record, f"get_{source}_display", None)
        value = display() if display else getattr(record, source)
    if isinstance(value, models.Manager):
        return "; ".join(map(str, value.all()))
    if isinstance(value, bool):
        return shown(value)
    return value if value is None or isinstance(value, int | float | Decimal | date | Tag) else str(value)


def words(value: Any) -> str:
    if isinstance(value, Tag):
        return str(value.text)
    if isinstance(value, float):
        return text_of(typed(value))
    return money(value) if isinstance(value, Decimal) else shown(value)


class Ledger:
    """Each app's `ledgers.LEDGERS` lists its own."""

    key: str  # the route of a record's page, and the prefix of the other routes' names
    prefix: str  # of its pages' paths
    form: type[RecordForm]
    filter: type[ScopedFilter]
    name: Any  # the title of one record's workbook
    plural: Any
    new_title: Any
    intro: Any
    empty: Any  # what the empty list says
    # The list page's; the first links to the record. The Excel list has `sheet_columns`, if there are any.
    columns: Sequence[Column]
    sheet_columns: Sequence[Column] = ()
    # Further columns of the Excel list, which would make its print too small and so stay off the paper.
    unprinted_columns: Sequence[Column] = ()
    # Writes the Excel list, if that is more than the records: a reports.Writer, wrapped in staticmethod.
    list_writer: Any = None
    related: Sequence[str] = ("unit",)
    prefetched: Sequence[str] = ()
    # A module with `create` and `update`, if there are rules beyond the model's `clean`.
    service: Any = None
    # A core.services.imports.Importer, wrapped in staticmethod.
    importer: Any = None
    import_intro: Any = ""
    # The routes, such as "" or "_workbook", that the app's own `urls` serve instead.
    own_routes: Sequence[str] = ()
    list_template = "core/ledgers/list.html"
    template = "core/ledgers/record.html"
    form_template = "core/form.html"

    @property
    def model(self) -> Any:
        return self.filter.model

    def url(self, route: str, *args: Any) -> str:
        return reverse(f"{self.key}_{route}", args=args)

    def title(self, found: ScopedFilter) -> Any:
        """Of the filtered list, on its page and in Excel."""
        return self.plural

    def rows(self, found: ScopedFilter) -> Any:
        return found.rows.select_related(*self.related).prefetch_related(*self.prefetched)

    def label(self, column: Column) -> str:
        return str(column.label or self.model._meta.get_field(column.value).verbose_name)

    def facts(self, record: Any, *names: str | Column) -> Facts:
        """Those of these fields or columns that are filled in."""
        columns = (Column(name) if isinstance(name, str) else name for name in names)
        pairs = ((self.label(column), value_of(record, column.value)) for column in columns)
        return Facts([(label, words(value)) for label, value in pairs if value not in (None, "")])

    def tables(self, record: Any, *names: str) -> list[Block]:
        """Those of these RowsFields that have rows."""
        found: list[Block] = []
        for name in names:
            if rows := getattr(record, name):
                table = record._meta.get_field(name).table
                found += [Heading(table.label), listing(table, rows)]
        return found

    def blocks(self, record: Any, user: User) -> Sequence[Block]:
        """The record on its page and in its workbook: by default, all of its form."""
        fields = [self.model._meta.get_field(name) for name in self.form._meta.fields or ()]
        tables = [field.name for field in fields if isinstance(field, RowsField)]
        # Rows of another model need narrowing to what the user may see, which is the subclass's to do.
        plain = [field.name for field in fields if field.name not in tables and not field.many_to_many]
        if not user.can(record.write_role, record.owner):
            tables, plain = ([n for n in side if n not in record.private_fields] for side in (tables, plain))
        return [self.facts(record, *plain), *self.tables(record, *tables)]

    def sheet_blocks(self, record: Any, user: User) -> Sequence[Block]:
        return self.blocks(record, user)

    def signers(self, record: Any = None) -> Sequence[tuple[str, str]]:
        """(position, name) for each line to sign: under one record, or with none under the list."""
        return ()

    def context(self, record: Any, user: User) -> dict[str, Any]:
        return {}

    def list_context(self, found: ScopedFilter) -> dict[str, Any]:
        return {}


@cache
def ledgers() -> dict[str, Ledger]:
    return {ledger.key: ledger for module in plugins.modules("ledgers") for ledger in module.LEDGERS}
