"""Importing an organisation's own hazard catalogue."""

from django.db import transaction

from core.models import Action, Role, Unit, User
from core.services import records
from core.services.imports import Report
from core.tables import Column, read_table
from core.text import fold
from hazards.excel.records import MAX_NAME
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
    parsed = []
    for row in table.rows:
        values = {key: row.text(key, MAX_NAME) for key in ("catalogue", "group")} | {"code": row.code("code")}
        values |= {key: row.text(key) for key in ("hazard", "event", "source", "measures")}
        parsed.append((row, {key: text for key, text in values.items() if row.has(key)}))
    report = Report.of(table, skip_bad)
    stored = {_key(item): item for item in CatalogueItem.objects.live().filter(organisation=organisation)}
    for values in (values for row, values in parsed if row.valid and report.stored):
        key = _key(CatalogueItem(**values))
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


def _key(item: CatalogueItem) -> tuple[str, ...]:
    return tuple(map(fold, (item.catalogue, item.code, item.hazard, item.event)))
