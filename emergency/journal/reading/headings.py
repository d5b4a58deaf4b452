"""The columns of a journal, and the headings that name them."""

from typing import Any

from django.conf import settings
from django.utils import translation

from core.tables import Column
from emergency.journal import tables
from emergency.journal.models import Accident

# The other headings of each field, and a pattern for the long ones of the paper forms. Order decides
# between patterns: “Краткое описание…, причины” is a description, and “Мероприятия по устранению причин”
# is not a cause.
_HEADINGS: dict[str, tuple[list[str], str]] = {
    "kind": (["Вид события", "Тип события", "Тип", "Журнал", "Kind", "Event type", "Type"], ""),
    "on": (
        ["Дата и время", "Дата, время", "Date and time", "When"],
        r"^дата( и)?( время)? (возникновения|авари|инцидент|происшеств|событ|пожара|чс\b|отказа)"
        r"|^date( and)?( time)? (of (the )?(acc|inc|event|fire)|(of )?occurr)"
        r"|^(accident|incident|event) date",
    ),
    "time": (
        ["Время", "Time"],
        r"^время (возникновения|авари|инцидент|происшеств|событ)|^time of (the )?(acc|inc|event|occurr)"
        r"|^(accident|incident|event) time",
    ),
    "unit": (["Цех", "Структурное подразделение", "Department"], ""),
    "place": (
        ["Место", "Объект", "Оборудование", "Place", "Location", "Equipment", "Site", "Area"],
        r"^(место|объект) (авари|инцидент|происшеств|возник|пожара)|^(incident|accident) location",
    ),
    "title": (
        [
            "Авария",
            "Инцидент",
            "Событие",
            "Наименование",
            "Accident",
            "Incident",
            "Event",
            "Title",
            "Summary",
        ],
        r"^(вид|характер|наименование) (авари|инцидент|происшеств|чс\b)|^(type|nature) of (acc|inc)"
        r"|^(accident|incident) (type|title)",
    ),
    "emergency": (["Аварийная ситуация", "Emergency"], ""),
    "description": (
        ["Описание", "Description"],
        r"^(краткое )?описание|^обстоятельств|^((brief|incident|accident|event) )?description",
    ),
    "conclusions": (
        ["Выводы", "Conclusions", "Corrective measures"],
        r"^(мероприятия|принятые меры|меры по|corrective action|actions? taken)",
    ),
    "causes": (["Causes", "Cause"], r"^(основн\w+ )?причин|^(root|immediate|main) cause"),
    "dead": (
        ["Killed", "Deaths", "Fatalities", "Of whom dead"],
        r"^((в т ч|в том числе|из них|число|количество|колво) )?погиб"
        r"|^(number|no|№) (of )?(killed|dead|deaths|fatalities)",
    ),
    "injured": (
        ["Травмировано", "Ранено"],
        r"^((число|количество) )?(травмирован|ранен)|^(number|no|№) (of )?injur",
    ),
    "disrupted": (["Lives disrupted"], r"жизнедеятельност"),
    "damage": (
        ["Ущерб", "Damage", "Loss"],
        r"^((экономический|материальный|общий|прямой|размер|сумма) )*ущерб",
    ),
    "zone": (["Зона", "Зона ЧС", "Zone"], ""),
    "downtime": (["Простой", "Downtime"], r"^(продолжительность|время|длительность) простоя"),
    "act": (["Акт", "№ акта", "Act"], ""),
    "act_on": (["Дата акта расследования"], ""),
}
FIELDS = [f.name for f in (*Accident._meta.fields, *Accident._meta.many_to_many) if f.editable]
FIELDS.remove("id")
TABLES = (tables.NOTIFICATIONS, tables.COMMISSION, tables.CAUSES)


def wordings(label: Any) -> list[str]:
    """A lazy label in each language, the reader's first."""
    found = [str(label)]
    for code, _name in settings.LANGUAGES:
        with translation.override(code):
            found.append(str(label))
    return found


def columns() -> list[Column]:
    found = [Column("serial", ["№", "№ п/п", "№ пп", "No.", "#"])]
    for name in dict.fromkeys([*_HEADINGS, *FIELDS]):
        names, pattern = _HEADINGS.get(name, ([], ""))
        own = wordings(Accident._meta.get_field(name).verbose_name)  # type: ignore[union-attr]
        found.append(Column(name, own + names, required=name == "on", carry=name == "unit", pattern=pattern))
    return [
        *found,
        Column(
            "casualties",
            ["Casualties", "Victims"],
            pattern=r"^((число|количество|колво|всего|наличие) )?пострада",
        ),
        # The export's own, which are worked out anew.
        Column("class", [*wordings(tables.LEVELS.columns[0].label), "Класс", "Class"]),
    ]
