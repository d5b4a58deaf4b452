import io

from openpyxl import load_workbook
from openpyxl.worksheet.worksheet import Worksheet

from core.workbooks import HEADING, Book, Cell


def printed(filler: float, rows: int) -> Worksheet:
    """A portrait A4 page holds about 730 points."""
    file = io.BytesIO()
    with Book(file) as book:
        sheet = book.sheet("Case", [40, 40], landscape=False)
        sheet.line([Cell("Above")], filler / 2)
        sheet.line([Cell("Above")], filler / 2)
        sheet.heading("Pumps")
        sheet.table([Cell("Name", HEADING, 2)], ([Cell(f"Pump {n}\nspare", span=2)] for n in range(rows)))
    return load_workbook(file).active


def test_a_heading_moves_to_the_page_of_its_first_row() -> None:
    assert [one.id for one in printed(690, 3).row_breaks.brk] == [2]
    assert not printed(300, 3).row_breaks.brk


def test_a_long_table_starts_every_page_with_its_headings_and_loses_no_row() -> None:
    sheet = printed(100, 80)
    texts = [cell.value for cell in sheet["A"]]
    ends = [one.id for one in sheet.row_breaks.brk]
    assert len(ends) >= 2
    assert [texts[end] for end in ends] == ["Name"] * len(ends)
    assert [text for text in texts[3:] if text != "Name"] == [f"Pump {n}\nspare" for n in range(80)]
    for top, end in zip([0, *ends], [*ends, len(texts)], strict=True):
        assert sum(sheet.row_dimensions[row].height for row in range(top + 1, end + 1)) < 759
