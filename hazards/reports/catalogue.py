from typing import IO

from django.utils.translation import gettext as _

from core.workbooks import CODE, TEXT, Column, write_table
from hazards.filters import CatalogueFilter
from hazards.models import CatalogueItem
from hazards.services import catalogue

WIDTHS = (12, 8, 16, 22, 28, 26, 46)


def write_catalogue(file: IO[bytes], found: CatalogueFilter) -> None:
    """The organisation's own items; with none, the starter catalogue, as a model to edit and import."""
    items = list(found.rows) or catalogue.starter(found.value("q") or "")
    columns = [
        Column(str(CatalogueItem._meta.get_field(name).verbose_name), width, CODE if name == "code" else TEXT)  # type: ignore[union-attr]
        for name, width in zip(CatalogueItem.TEXTS, WIDTHS, strict=True)
    ]
    rows = (list(item.texts.values()) for item in items)
    write_table(file, _("Hazard catalogue"), columns, rows)
