"""Importing the injury log. A row that is already in the log is passed over."""

from collections import Counter
from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _

from core import clock
from core.errors import Refused
from core.models import Action, Role, Unit, User
from core.services import records
from core.services.imports import Report
from core.tables import Column, Row, read_table
from core.tables.values import is_nothing
from core.text import PATH_MARK, fold
from hazards.excel.records import MAX_NAME
from hazards.models import Hazard, Injury, Workplace
from hazards.models.injuries import MAX_DAYS
from hazards.services import injuries
from hazards.services.importing.places import Places

COLUMNS = [
    Column("serial", ["№", "№ п/п", "№ пп", "No."]),
    Column(
        "on", ["Дата", "Дата происшествия", "Дата несчастного случая", "Дата и время", "Date"], required=True
    ),
    Column("unit", ["Подразделение", "Цех", "Структурное подразделение", "Unit", "Department"], carry=True),
    Column("workplace", ["Рабочее место", "Профессия", "Должность", "Workplace", "Job"], required=True),
    Column("hazard", ["Опасность", "Наименование опасности", "Hazard"]),
    Column("code", ["Код", "Код опасности", "Code"]),
    Column("severity", ["Тяжесть", "Степень тяжести", "Последствия", "Исход", "Severity"], required=True),
    Column("days_lost", ["Дней нетрудоспособности", "Days lost", "Days off"], pattern="нетрудоспособност"),
    Column(
        "registered", ["Учётный случай", "Учётный", "Подлежит учёту", "Registered accident", "Registered"]
    ),
    Column("act", ["Акт Н-1", "Акт", "Н-1 act", "Act"], pattern=r"\bакта?\b"),
    Column("person", ["Пострадавший", "Ф.И.О.", "Ф.И.О. пострадавшего", "Injured person", "Name"]),
    Column(
        "description", ["Обстоятельства", "Описание", "Circumstances", "Description"], pattern="обстоятельств"
    ),
]
SEVERITIES = {
    "discomfort": ["Дискомфорт", "Discomfort"],
    "minor": ["Микротравма", "Микроповреждение", "Minor injury", "Minor"],
    "light": ["Лёгкий несчастный случай", "Лёгкий", "Лёгкая", "Accident with time off", "Light", "Lost time"],
    "severe": ["Тяжёлый несчастный случай", "Тяжёлый", "Тяжёлая", "Severe accident", "Severe"],
    "fatal": [
        "Смертельный несчастный случай",
        "Смертельный",
        "Смертельная",
        "Смерть",
        "Fatal accident",
        "Fatal",
    ],
}
# Not the name: a reader's export has none, and must still be recognised.
SAME = ("workplace_id", "on", "severity", "act")


@transaction.atomic
def import_injuries(user: User, target: Unit, file: bytes, name: str, skip_bad: bool = False) -> Report:
    records.require(user, Role.ASSESSOR, target)
    records.lock(target.root)
    table, places = read_table(file, name, COLUMNS), Places(target)
    parsed = [(row, _values(row, places)) for row in table.rows]
    report = Report.of(table, skip_bad)
    if not report.stored:
        return report
    logged: dict[tuple[Any, ...], list[Injury]] = {}
    for injury in Injury.objects.within(target).order_by("pk"):
        logged.setdefault(_key(injury), []).append(injury)
    seen: Counter[tuple[Any, ...]] = Counter()
    for row, values in ((row, values) for row, values in parsed if row.valid):
        key = _key(Injury(**values))
        twin = next(iter(logged.get(key, [])[seen[key] :]), None)
        seen[key] += 1
        if not twin:
            injuries.create(user, values, Action.IMPORT)
            report.added += 1
            continue
        report.unchanged += 1
        if any(value and value != getattr(twin, field) for field, value in values.items()):
            row.warn(
                "", _("This injury is already in the log with other details. The log was left as it is.")
            )
    return report


def _key(injury: Injury) -> tuple[Any, ...]:
    return tuple(getattr(injury, name) for name in SAME)


def _values(row: Row, places: Places) -> dict[str, Any]:
    on, severity, registered = row.date("on"), row.choice("severity", SEVERITIES), row.yes_no("registered")
    if on and on > clock.today():
        row.error("on", _("The date cannot be in the future."))
    for key, value in (("on", on), ("severity", severity)):
        if row.valid and not value:
            row.error(key, _("A value is required."))
    if registered is False and severity in ("severe", "fatal"):
        row.error("registered", _("A severe or fatal accident is always a registered one."))
    workplace = _workplace(row, places)
    return {
        "workplace": workplace,
        "hazard": workplace and _hazard(row, workplace),
        "on": on,
        "severity": severity,
        "days_lost": row.whole("days_lost", 0, MAX_DAYS) or 0,
        "registered": registered,
        "act": row.code("act", MAX_NAME),
        "person": row.text("person", MAX_NAME),
        "description": row.text("description"),
    }


def _workplace(row: Row, places: Places) -> Workplace | None:
    name, unit = row.text("workplace"), row.text("unit")
    try:
        spot = places.unit([part.strip() for part in unit.split(PATH_MARK) if part.strip()])
    except Refused as refusal:
        row.error("unit", refusal.message)
        return None
    if found := places.workplace(spot, name):
        return found
    inside = (
        []
        if spot.missing
        else [p for p in places.workplaces.values() if p.unit.path.startswith(spot.unit.path)]
    )
    named = [place for place in inside if place.search == fold(name)]
    if len(named) != 1 and name:
        several = _("“%(unit)s” has several workplaces “%(name)s”. Say which in the column “Unit”.")
        message = several if named else _("“%(unit)s” has no workplace “%(name)s”.")
        row.error("workplace", message % {"unit": spot.name, "name": name})
    return named[0] if len(named) == 1 else None


def _hazard(row: Row, workplace: Workplace) -> Hazard | None:
    name, code = row.text("hazard"), row.code("code")
    if not name and is_nothing(code):
        return None
    wanted = {"entries__name_key": fold(name)} if name else {"entries__code": code}
    named = Hazard.objects.filter(card__workplace=workplace, **wanted).distinct()
    # Prefer those on the card now, and among namesakes the one with this code.
    for choice in (named.live().filter(entries__code=code), named.live(), named):
        if len(found := list(choice)) == 1:
            return found[0]
    if name:
        row.error("hazard", _("The workplace's cards have no hazard of this name, or more than one."))
    else:
        row.error("code", _("The workplace's cards have no hazard with this code, or more than one."))
    return None
