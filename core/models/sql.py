"""Pieces of SQL for going through a hundred thousand rows while a user waits."""

import json
import re
from collections.abc import Sequence
from datetime import datetime
from itertools import compress
from typing import Any

from django.db import connection, models, transaction
from django.db.models.lookups import Contains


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


@models.IntegerField.register_lookup
class Among(models.Lookup):
    """`in` for any number of ids: they travel as one parameter."""

    lookup_name = "among"
    prepare_rhs = False

    def as_postgresql(self, compiler: Any, connection: Any) -> Any:
        column, params = compiler.compile(self.lhs)
        # As text, since the driver takes several times longer over a list.
        return f"{column} = ANY(%s::bigint[])", [*params, "{" + json.dumps(self.rhs)[1:-1] + "}"]

    def as_sqlite(self, compiler: Any, connection: Any) -> Any:
        column, params = compiler.compile(self.lhs)
        return f"{column} IN (SELECT value FROM json_each(%s))", [*params, json.dumps(self.rhs)]


class Bisect(models.Func):
    """The index of the first of the rising `moments` that is after the field; their number for NULL."""

    output_field = models.IntegerField()

    def __init__(self, field: str, moments: Sequence[datetime]) -> None:
        super().__init__(field)
        self.moments = moments

    def get_db_converters(self, connection: Any) -> list[Any]:
        return []  # it is a whole number already

    def as_sql(self, compiler: Any, connection: Any, *_args: Any, **_more: Any) -> Any:
        column, _params = compiler.compile(self.source_expressions[0])
        cases = " ".join(f"WHEN {column} < %s THEN {index}" for index in range(len(self.moments)))
        moments = [connection.ops.adapt_datetimefield_value(moment) for moment in self.moments]
        return f"CASE {cases} ELSE {len(self.moments)} END", moments


def with_rows(*tables: type[models.Model]) -> set[type[models.Model]]:
    """Those that are not empty, from one query."""
    asked = (f"EXISTS(SELECT 1 FROM {connection.ops.quote_name(table._meta.db_table)})" for table in tables)
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT {', '.join(asked)}")
        return set(compress(tables, cursor.fetchone()))


def refresh_statistics(*tables: type[models.Model]) -> None:
    """Call when storing many rows. Until autovacuum comes by, PostgreSQL would plan for the old sizes.

    SQLite is left without statistics, so that its plans are the same at every size.
    """

    def analyse() -> None:
        names = ", ".join(connection.ops.quote_name(table._meta.db_table) for table in tables)
        with connection.cursor() as cursor:
            # A tenth of the usual sample tells the sizes just as well.
            cursor.execute("SET default_statistics_target = 10")
            try:
                cursor.execute(f"ANALYZE (SKIP_LOCKED) {names}")
            finally:
                cursor.execute("RESET default_statistics_target")

    if connection.vendor == "postgresql":
        transaction.on_commit(analyse, robust=True)
