"""The headings and the words by which life data and operating logs are recognised in a file."""

import re

from core.tables import Column

_SERIAL = Column("serial", ["№ п/п", "№ пп", "№", "No"])
_ITEM = Column(
    "item",
    ["Оборудование", "Изделие", "Объект", "Агрегат", "Наименование", "Equipment", "Item", "Unit", "Name"],
    carry=True,
    pattern=r"^(заводской|инвентарный|зав|инв) (номер|№)|^(номер|№) (издели|образц)|^serial|^(unit|item) id",
)
RUNNING = re.compile(r"счетчик|нарастающ|с начала эксплуатации|meter|cumulative")
_OUTCOME = ["Исход", "Состояние", "Статус", "Событие", "Результат", "Outcome", "State", "Status", "Event"]
LIFE_COLUMNS = [
    _SERIAL,
    _ITEM,
    Column(
        "suspended",
        ["Приостановки", "Suspensions"],
        pattern=r"(наработка|время) (до приост|без отказ)|suspension time",
    ),
    Column(
        "time",
        [
            "Наработка",
            "Время",
            "Конец интервала",
            "Ресурс",
            "t",
            "Time",
            "Operating time",
            "End of the interval",
            "Life",
            "Hours",
        ],
        required=True,
        pattern=r"^наработка|^время (работы|до отказа|отказа|испытани)|^time to fail|^failure time",
    ),
    Column("status", _OUTCOME),
    Column("is_failure", ["Отказ", "Отказал", "Failure", "Failed"]),
    Column("is_suspension", ["Приостановка", "Цензурировано", "Цензурирование", "Censored", "Suspended"]),
    Column("totals", ["Failures so far"], pattern=r"^(?=.*(отказ|fail)).*(нарастающ|накоплен|cumulative)"),
    Column("counts", ["Δn"], pattern=r"отказ.* (за|в|на) интервал|failures (in|per) .*interval"),
    Column(
        "failed",
        ["Число отказов", "Количество отказов", "Отказов", "Number of failures", "Failures"],
        pattern=r"^(число|количество) отказавших",
    ),
    Column(
        "units", ["Изделий в начале", "Всего изделий", "Объём выборки", "Units at the start", "Sample size"]
    ),
    Column("count", ["Число изделий", "Количество", "Кол-во", "Number of units", "Count", "Quantity"]),
]
LOG_COLUMNS = [
    _SERIAL,
    _ITEM,
    Column("meter", ["Hour meter"], pattern=RUNNING.pattern),
    Column(
        "up",
        ["Наработка", "Время работы", "Operating time", "Working time", "Up time", "Run time"],
        pattern=r"^наработка",
    ),
    Column(
        "event",
        [
            "Причина остановки",
            "Причина простоя",
            "Вид простоя",
            "Причина",
            "Cause of the stop",
            "Cause",
            *_OUTCOME,
        ],
    ),
    Column(
        "down",
        ["Простой", "Длительность остановки", "Length of the stop", "Down time", "Repair time"],
        pattern=r"^(время|длительность|продолжительность) (простоя|остановки|восстановления|ремонта)",
    ),
]
_FAILURE = [
    "Отказ",
    "Failure",
    "отказал",
    "отказало",
    "авария",
    "поломка",
    "аварийный ремонт",
    "failed",
    "breakdown",
    "F",
]
_WORKING = ["работает", "в работе", "исправен", "исправно", "working", "running", "survived"]
STATUSES = {
    "failure": _FAILURE,
    "suspension": [
        "Приостановка",
        "Suspension",
        "приостановлено",
        "цензурировано",
        "снят",
        "без отказа",
        "suspended",
        "censored",
        "S",
        *_WORKING,
    ],
}
EVENTS = {
    "failure": _FAILURE,
    "maintenance": [
        "Плановое обслуживание",
        "Planned maintenance",
        "ТО",
        "ППР",
        "техническое обслуживание",
        "плановый ремонт",
        "maintenance",
        "PM",
    ],
    "other": ["Прочее или ещё работает", "Other, or still working", "прочее", "резерв", "other", *_WORKING],
}
