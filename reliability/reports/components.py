from typing import IO

from django.utils.translation import gettext as _

from core.services import reports
from core.workbooks import CENTRED, TEXT, Column, write_table
from reliability.filters import ComponentFilter
from reliability.models import Component

_WIDTHS = (20, 15, 19, 14, 13, 15, 9, 15, 10, 10, 22, 15)
_CHANCE = CENTRED._replace(number_format="0.000E+00")
_STYLES = {"rate": _CHANCE, "probability": _CHANCE, "repair_time": CENTRED, "error_factor": CENTRED}


def write_components(file: IO[bytes], found: ComponentFilter) -> None:
    """The layout that the import reads back."""
    labels = {field.name: str(field.verbose_name) for field in Component._meta.fields}
    columns = [
        Column(labels[name], width, _STYLES.get(name, TEXT))
        for name, width in zip(Component.FIELDS, _WIDTHS, strict=True)
    ]
    rows = (
        [row.get_law_display() if name == "law" else getattr(row, name) for name in Component.FIELDS]
        for row in reports.counted(found.rows)
    )
    write_table(file, _("Component library"), columns, rows, subtitle=reports.subtitle(found))
