"""Pieces of SQL for going through a hundred thousand rows while a user waits."""

import re
from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any

from django.core.exceptions import EmptyResultSet
from django.db import connection, models, transaction
from django.db.models.lookups import Contains

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray


@models.TextField.register_lookup
class Holds(Contains):
    """`contains` that tells capitals from small letters on every database, as packed text needs."""

    lookup_name = "holds"

    def as_sql(self, compiler: Any, connection: Any) -> Any:
        return Contains(self.lhs, self.rhs).as_sql(compiler, connection)

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        # Unlike LIKE, it skips ahead by the word's length.
        column, params = compiler.compile(self.lhs)
        return f"strpos({column}, %s) > 0", [*params, self.rhs]

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        column, params = compiler.compile(self.lhs)
        if self.rhs[:1].isascii():
            # GLOB leaps to each place of an ASCII letter, where `instr` steps byte by byte.
            literal = re.sub(r"[*?[]", r"[\g<0>]", self.rhs)
            return f"{column} GLOB %s", [*params, f"*{literal}*"]
        # SQLite compares wherever the first byte matches, and all Cyrillic letters share two first bytes.
        # Looking for the rest of the word first takes half the time of LIKE.
        found, word = f"instr(CAST({column} AS BLOB), %s)", self.rhs.encode()
        return f"({found} AND {found})", [*params, word[1:], *params, word]


class _Joined(models.Aggregate):
    function = "group_concat"
    output_field = models.TextField()

    def as_postgresql(self, compiler: Any, connection: Any, **more: Any) -> Any:
        return self.as_sql(compiler, connection, template="string_agg((%(expressions)s)::text, ',')", **more)


class Bisect(models.Func):
    """The index of the first of the rising `moments` that is after the field; their number for NULL."""

    output_field = models.IntegerField()

    def __init__(self, field: str, moments: Sequence[datetime]) -> None:
        super().__init__(field)
        self.moments = moments

    def as_sql(self, compiler: Any, connection: Any, *_args: Any, **_more: Any) -> Any:
        column, _params = compiler.compile(self.source_expressions[0])
        cases = " ".join(f"WHEN {column} < %s THEN {index}" for index in range(len(self.moments)))
        moments = [connection.ops.adapt_datetimefield_value(moment) for moment in self.moments]
        return f"CASE {cases} ELSE {len(self.moments)} END", moments


def columns(rows: models.QuerySet, /, **expressions: Any) -> "dict[str, NDArray[np.int64]]":
    """The value of each expression, a whole number and never NULL, for every row, from one pass.

    Each column arrives as one text. Fetching rows one by one takes several times longer, and so does
    GROUP BY on SQLite, which has to sort them.
    """
    import numpy as np

    joined = {f"all_{name}": _Joined(value) for name, value in expressions.items()}
    texts = rows.order_by().aggregate(**joined)
    found = {name: np.fromstring(texts[f"all_{name}"] or "", np.int64, sep=",") for name in expressions}
    if len({len(column) for column in found.values()}) > 1:
        raise ValueError("An expression is NULL in some rows.")
    return found


def counted_slice(rows: models.QuerySet, start: int, size: int) -> tuple[list[int], int | None]:
    """The ids of a slice of `rows` and, unless it is empty, the number of all rows, from one pass.

    `rows` is ordered by `OrderBy` terms. A window function would cost twice as much on SQLite.
    """
    terms: dict[str, Any] = {f"key_{index}": term for index, term in enumerate(rows.query.order_by)}
    keys = rows.order_by().values(found_id=models.F("pk"), **{n: t.expression for n, t in terms.items()})
    order = ", ".join(
        name
        + " DESC" * term.descending
        + " NULLS LAST" * bool(term.nulls_last)
        + " NULLS FIRST" * bool(term.nulls_first)
        for name, term in terms.items()
    )
    try:
        finding, params = keys.query.sql_with_params()
    except EmptyResultSet:
        return [], None
    with connection.cursor() as cursor:
        cursor.execute(
            f"WITH found AS ({finding}) SELECT found_id, (SELECT count(*) FROM found) FROM found "
            f"ORDER BY {order} LIMIT %s OFFSET %s",
            [*params, size, start],
        )
        found = cursor.fetchall()
    return [pk for pk, _count in found], found[0][1] if found else None


def refresh_statistics(*tables: type[models.Model]) -> None:
    """Call when storing many rows. Until autovacuum comes by, PostgreSQL would plan for the old sizes,
    and could not answer from an index alone.

    SQLite is left without statistics, so that its plans are the same at every size.
    """

    def analyse() -> None:
        names = ", ".join(connection.ops.quote_name(table._meta.db_table) for table in tables)
        with connection.cursor() as cursor:
            # A tenth of the usual sample tells the sizes just as well.
            cursor.execute("SET default_statistics_target = 10")
            try:
                cursor.execute(f"VACUUM (ANALYZE, SKIP_LOCKED, TRUNCATE false) {names}")
            finally:
                cursor.execute("RESET default_statistics_target")

    if connection.vendor == "postgresql":
        transaction.on_commit(analyse, robust=True)
