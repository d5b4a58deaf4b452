"""How cells look."""

from typing import Any, Literal, NamedTuple

from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

LEVEL_FILLS = {1: "CFE8D5", 2: "E3EFB5", 3: "FCE79A", 4: "F8BC8B", 5: "EE8F8A"}


class Style(NamedTuple):
    """Vary one with `_replace`. A tuple, because it is hashed for every cell."""

    size: float = 9
    bold: bool = False
    italic: bool = False
    colour: str = "1A1A1A"
    fill: str = ""
    align: Literal["left", "center", "right"] = "left"
    vertical: Literal["top", "center", "bottom"] = "top"
    # "upper" and "lower" are the halves of a box round two cells.
    border: Literal["", "box", "under", "upper", "lower"] = ""
    upright: bool = False  # reads from the bottom up, for a narrow column's heading
    number_format: str = "General"
    # Excel's leading apostrophe: the text stays text even after it is edited.
    quoted: bool = False


PLAIN = Style(size=10)
BOLD = Style(size=10, bold=True)
TITLE = Style(size=13, bold=True, align="center", vertical="center")
NOTE = Style(size=8, italic=True, colour="555555")
HEADING = Style(bold=True, fill="E9ECEF", align="center", vertical="center", border="box")
TEXT = Style(border="box")
CENTRED = Style(border="box", align="center")
# The text format keeps Excel from turning an edited 1.10 into a number or a date.
CODE = CENTRED._replace(number_format="@")
RULED = Style(size=10, border="under", vertical="bottom")
DATE_FORMAT = r"dd\.mm\.yyyy"
MOMENT_FORMAT = r"dd\.mm\.yyyy\ hh:mm"


_EDGES = {
    "box": ("left", "right", "top", "bottom"),
    "under": ("bottom",),
    "upper": ("left", "right", "top"),
    "lower": ("left", "right", "bottom"),
}


class StyleIds(dict[Style, int]):
    """Each style's number in the workbook, registered when it is first asked for."""

    def __init__(self, worksheet: Any) -> None:
        self._worksheet = worksheet

    def __missing__(self, style: Style) -> int:
        cell = Cell(self._worksheet)
        colour = f"FF{style.colour}"
        cell.font = Font(name="Arial", size=style.size, bold=style.bold, italic=style.italic, color=colour)
        cell.alignment = Alignment(style.align, style.vertical, 90 if style.upright else 0, wrap_text=True)
        if style.fill:
            cell.fill = PatternFill("solid", fgColor=f"FF{style.fill}")
        if style.border:
            side = Side("thin", color="FF707070")
            cell.border = Border(
                **{edge: side if edge in _EDGES[style.border] else Side() for edge in _EDGES["box"]}
            )
        cell.number_format = style.number_format
        cell.quotePrefix = style.quoted
        self[style] = cell.style_id
        return self[style]
