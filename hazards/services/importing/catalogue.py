"""Importing an organisation's own hazard catalogue."""

from django.db import transaction

from core.models import Action, Role, Unit, User
from core.services import records
from core.services.imports import Report
from core.tables import Column, Row, read_table
from core.tables.plain import too_long
from core.text import fold
from hazards.excel.records import MAX_NAME, MAX_TEXT
from hazards.models import CatalogueItem

COLUMNS = [
    Column("serial", ["№ п/п", "№ пп"]),
    Column("catalogue", ["Справочник", "Каталог", "Классификатор", "Catalogue"]),
    Column("code", ["Код", "Код опасности", "№ опасности", "№", "Code", "ID"]),
    Column("group", ["Группа", "Группа опасностей", "Категория", "Group", "Category"]),
    Column(
        "hazard", ["Опасность", "Наименование опасности", "Наименование", "Hazard", "Name"], required=True
    ),
    Column("event", ["Опасное событие", "Hazardous event", "Event"]),
    Column(
        "source",
        ["Источник или оборудование", "Источник опасности", "Источник", "Source or equipment", "Source"],
    ),
    Column(
        "measures", ["Типовые меры", "Меры", "Typical measures", "Measures", "Controls"], pattern=r"^мер[ыо]"
    ),
]


@transaction.atomic
def import_catalogue(user: User, target: Unit, file: bytes, name: str, skip_bad: bool = False) -> Report:
    """An item with the same catalogue, code, name and event is updated; any other is added."""
    organisation = records.lock(target.root)
    records.require(user, Role.ASSESSOR, organisation)
    table = read_table(file, name, COLUMNS)
    items: dict[tuple[str, ...], dict[str, str]] = {}
    for row in table.rows:
        values = {key: row.text(key, MAX_NAME) for key in ("catalogue", "group")} | {"code": row.code("code")}
        values |= {key: row.text(key) for key in ("hazard", "event", "source", "measures")}
        if row.valid:
            given = {key: text for key, text in values.items() if row.has(key)}
            _add_lines(items.setdefault(_key(CatalogueItem(**given)), given), given, row)
    report = Report.of(table, skip_bad)
    stored = {_key(item): item for item in CatalogueItem.objects.live().filter(organisation=organisation)}
    for key, values in items.items() if report.stored else ():
        if old := stored.get(key):
            stored[key] = records.update(user, old, values, None, Action.IMPORT)
            report.changed += stored[key].version != old.version
            report.unchanged += stored[key].version == old.version
        else:
            stored[key] = records.create(
                user, CatalogueItem, {"organisation": organisation, **values}, Action.IMPORT
            )
            report.added += 1
    return report


def _add_lines(item: dict[str, str], values: dict[str, str], row: Row) -> None:
    """Lists often give each of a hazard's measures a row of its own."""
    for key in ("source", "measures"):
        old, new = item.get(key, ""), values.get(key, "")
        if new and f"\n{new}\n" not in f"\n{old}\n":
            if len(joined := f"{old}\n{new}".strip()) > MAX_TEXT:
                row.error(key, too_long(MAX_TEXT))
            else:
                item[key] = joined


def _key(item: CatalogueItem) -> tuple[str, ...]:
    return tuple(map(fold, (item.catalogue, item.code, item.hazard, item.event)))
