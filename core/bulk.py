"""Storing many rows at once.

`bulk_create` compiles every value into SQL, which costs several times what the database needs to store it.
Here rows go to one prepared statement on SQLite, and to COPY on PostgreSQL. As with `bulk_create`,
nothing is validated, and neither `save` nor signals run.
"""

import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from itertools import islice
from operator import attrgetter
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connection, models
from django.db.models.base import ModelState
from pydantic_core import to_json

M = TypeVar("M", bound=models.Model)
T = TypeVar("T")

# Well within the number of parameters that a query may have.
BATCH = 2000
# Both drivers take the values of these fields as they are.
_PLAIN = (models.CharField, models.TextField, models.IntegerField, models.FloatField, models.BooleanField)
# Until the commit, and if the server has it: the default, pglz, takes half the time of storing long values.
_QUICK_COMPRESSION = """
    SELECT set_config(name, 'lz4', true) FROM pg_settings
    WHERE name = 'default_toast_compression' AND 'lz4' = ANY(enumvals)
"""


def batches(items: Iterable[T], size: int = BATCH) -> Iterator[list[T]]:
    """
    >>> list(batches(range(5), 2))
    [[0, 1], [2, 3], [4]]
    """
    rest = iter(items)
    while batch := list(islice(rest, size)):
        yield batch


def unsaved(model: type[M], **values: Any) -> M:
    """`model(**values)` at a fifth of the cost. A foreign key is given by its id, as in `card_id=1`."""
    constant, computed = _defaults(model)
    record = model.__new__(model)
    record.__dict__ = own = constant | values
    if len(own) > len(constant):
        raise TypeError(f"{model.__name__} has no columns {sorted(own.keys() - constant.keys())}.")
    for name, default in computed:
        if name not in values:
            own[name] = default()
    record._state = ModelState()
    return record


@cache
def _defaults(model: type[models.Model]) -> tuple[dict[str, Any], list[tuple[str, Callable[[], Any]]]]:
    fields = _columns(model)
    computed = [(field.attname, field.default) for field in fields if field.has_default()]
    constant = {field.attname: field.get_default() for field in fields}
    return constant, [(name, default) for name, default in computed if callable(default)]


def _columns(model: type[models.Model]) -> list[models.Field]:
    return [field for field in model._meta.fields if not field.generated]


def insert(records: Iterable[models.Model], size: int = 5 * BATCH) -> None:
    """Store new records of one model, `size` at a time, and give them their ids, in rising order."""
    assert connection.in_atomic_block, "The caller holds the transaction."
    for batch in batches(records, size):
        model = type(batch[0])
        fields, quote = _columns(model), connection.ops.quote_name
        target = f"{quote(model._meta.db_table)} ({', '.join(quote(str(f.column)) for f in fields)})"
        key = model._meta.pk.attname
        for record, pk in zip(batch, _new_ids(model, len(batch)), strict=True):
            setattr(record, key, pk)
            record._state.adding, record._state.db = False, DEFAULT_DB_ALIAS
        rows: Any = zip(*(_values(field, batch) for field in fields), strict=True)
        with connection.cursor() as cursor, connection.wrap_database_errors:
            if connection.vendor == "postgresql":
                cursor.execute(_QUICK_COMPRESSION)
                with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
            else:
                cursor.executemany(f"INSERT INTO {target} VALUES ({', '.join(['%s'] * len(fields))})", rows)


def _new_ids(model: type[models.Model], count: int) -> Sequence[int]:
    table = model._meta.db_table
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute("SELECT pg_get_serial_sequence(%s, %s)", [table, model._meta.pk.column])
            query = "SELECT array_agg(nextval(%s)) FROM generate_series(1, %s)"
            cursor.execute(query, [cursor.fetchone()[0], count])
            return sorted(cursor.fetchone()[0])
        # SQLite has one writer, so nobody can take these. It counts deleted rows' ids as used, too.
        cursor.execute("SELECT coalesce(max(seq), 0) + 1 FROM sqlite_sequence WHERE name = %s", [table])
        [first] = cursor.fetchone()
        return range(first, first + count)


def _values(field: models.Field, records: Sequence[models.Model]) -> Iterable[Any]:
    values = map(attrgetter(field.attname), records)
    if type(field) is models.JSONField:
        return _as_json(field, values)
    if isinstance(field.target_field if isinstance(field, models.ForeignKey) else field, _PLAIN):
        return values
    prepared = partial(field.get_db_prep_save, connection=connection)
    return (None if value is None else prepared(value) for value in values)


def _as_json(field: models.JSONField, values: Iterable[Any]) -> Iterator[str | None]:
    """Pydantic writes it several times quicker than `json`, and does not escape Cyrillic letters."""
    other = (field.encoder or json.JSONEncoder)().default
    # Rows often share one value. The records keep each alive, so its id is its own.
    texts: dict[int, str | None] = {id(None): None}
    for value in values:
        if value == {}:
            yield "{}"
        elif (key := id(value)) in texts:
            yield texts[key]
        else:
            yield texts.setdefault(key, to_json(value, fallback=other).decode())


def take_turn(name: str) -> None:
    """Wait for other transactions that took a turn of this name. No row is locked, so nobody else waits.

    On SQLite every transaction is alone already.
    """
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [zlib.crc32(name.encode())])
