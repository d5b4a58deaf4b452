"""Small files built in memory."""

import io
import zipfile

from openpyxl import Workbook


def xlsx(rows, merges=(), formats=None, name="Лист1", more=None, hidden=()):
    workbook = Workbook()
    workbook.active.title = name
    for title, lines in {name: rows, **(more or {})}.items():
        sheet = workbook[title] if title == name else workbook.create_sheet(title)
        sheet.sheet_state = "hidden" if title in hidden else "visible"
        for line in lines:
            sheet.append(line)
    for merge in merges:
        workbook[name].merge_cells(merge)
    for address, number_format in (formats or {}).items():
        workbook[name][address].number_format = number_format
    return saved(workbook)


def saved(workbook):
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()


def zipped(parts):
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in parts.items():
            archive.writestr(name, data)
    return out.getvalue()


def rewritten(content, change, part="xl/worksheets/sheet1.xml"):
    """The workbook with one part's XML passed through `change`, as another program might write it."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped(parts | {part: change(parts[part].decode())})
