"""Reading a journal from a table: the usual paper forms, and our own export."""

from emergency.journal.reading.headings import FIELDS, TABLES
from emergency.journal.reading.rows import Reader, table_of

__all__ = ["FIELDS", "TABLES", "Reader", "table_of"]
