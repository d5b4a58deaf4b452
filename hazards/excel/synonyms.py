"""The headings that people give to the columns of a hazard table, in both languages.

Keys that are not fields stand for headings whose meaning depends on the rest of the table; `mapping`
settles them. Patterns are tried in the order given here.
"""

from collections.abc import Sequence

from core.tables.headings import Column, Vocabulary
from hazards.excel.records import MethodRecord

AFTER_WORDS = (
    r"\b(после|остаточн\w*|ост|ожидаем\w+|целев\w+|повторн\w+|прогноз\w*|с учетом (доп|предл|план)\w*"
    r"|after|residual|expected|target|revised|post\w*|mitigated|with (additional|further|new))\b"
)
CURRENT_WORDS = r"\b(текущ\w+|сейчас|фактическ\w+|существующ\w+|current|now|existing)\b"
BEFORE_WORDS = r"\b(до(?! \d)|исходн\w+|начальн\w+|первоначальн\w+|без учета|before|initial|inherent|pre)\b"
# Subheadings that say nothing without the heading above them.
QUALIFIERS = (
    r"(в )?балл\w*|значение|оценка|величина|коэф\w*|наименование|название|описание|характеристика"
    r"|(в )?(ч|час\w*|чел|человек)|points?|value|rating|score|name|description|h|hours|people"
)
_PHASE = r"(\d|до|после|ост|before|after|residual|initial)"
_LEAD = (
    r"^((оценка|степень|уровень|балл|коэффициент|категория|индекс|класс|значение|величина|рейтинг"
    r"|\w+(ая|яя|ый|ий|ое|ой|ые)"
    r"|initial|inherent|current|residual|revised|expected|target|potential|risk|hazard|post\w*|pre\w*) )*"
)
_MEASURES = r"(меры|мероприяти[яе]|средства (защиты|управления)|(перечень|описание) (мер|мероприятий))\b"
_NOT_PHASE = r"^(?!(до|после|с|без|after|before|with|without|post\w*|pre)\b|precontrol)"


def _column(key: str, names: str, pattern: str = "") -> Column:
    return Column(key, names.split(";"), pattern=pattern)


def _symbols(letters: str) -> str:
    return rf"|^({_PHASE} )?({letters}) ?{_PHASE}?$"


COLUMNS = (
    _column("index", "№;№ п/п;п/п;N п/п;Номер;№ строки;No;Nr;Item;Ref;Row;Sr no;S/N"),
    _column("number", "№ карты;Номер карты;Карта №;Карта;Card;Card no;Card number;Assessment no"),
    _column("method", "Метод;Методика;Метод оценки;Метод оценки риска;Методика оценки;Method;Rating method"),
    _column("assessed_on", "Дата оценки;Дата оценки риска;Дата идентификации;Assessment date;Date assessed"),
    _column("organisation", "Организация;Предприятие;Работодатель;Organisation;Organization;Company"),
    _column("catalogue", "Каталог;Классификатор;Справочник кода;Catalogue;Catalog;Catalogue of the code"),
    _column("staff", "Штатная численность;Численность на рабочем месте;Staff;Headcount of the workplace"),
    _column("derived", "Возможен смертельный исход;Fatal outcome possible"),
    _column(
        "code",
        "Код;ID;Шифр;Code",
        r"^(код|№|номер|шифр|id|идентификатор) (опасности|риска|по (перечню|классиф|приказу|реестру))"
        r"|^(hazard|risk) (code|id|no|number|ref|№)",
    ),
    _column(
        "hazard_kind",
        "Фактор;Factor",
        r"^(вид|тип|категория|группа|класс)ы? опасност|^hazard (type|category|group|class)|^type of hazard",
    ),
    # Known not to be a field, whatever other words they hold.
    _column(
        "other",
        "",
        r"^(ответственн|срок|дата|отметка|статус|эффективност|периодичност|стоимост|источник финанс"
        r"|(№|номер|код|id) |responsib|action (by|owner|date)|by wh|who (needs|is resp)|when|due|deadline"
        r"|target date|date|status|done|(risk |control )?owner)",
    ),
    _column(
        "people",
        "Численность;Headcount;Workers;People;People exposed;Человек под воздействием",
        r"^(чр|(численность|количество|колво|число) (\w+ )?(работ|люд|чел|персонал|занят|сотрудн))"
        r"|^(number|no|№) of (\w+ )?(workers|people|persons|employees|staff)|^(workers|persons) exposed"
        r"|^(рейтинг|балл) (чр|численности)",
    ),
    _column(
        "time",
        "Продолжительность;Время;D;Duration;Hours;Часов за смену;Часы",
        r"^(пвоф|(продолжительность|длительность|время) (\w+ )?(воздейств|работы|контакта|пребыв)|часов в)"
        r"|^duration|^exposure (time|duration|hours)|^hours (per|of|a|exposed)|^(рейтинг"
        r"|балл) (пвоф|продолж)",
    ),
    _column("score", "", r"^вероятность (\w )?тяжесть|^тяжесть (\w )?вероятность|^likelihood (\w )?severity"),
    _column(
        "exposure",
        "Пд;E",
        _LEAD
        + r"(подверженност|экспозици|частота (воздействия|подверж|пребыв)|exposure|frequency of exposure)"
        + _symbols("пд|e"),
    ),
    _column(
        "likelihood",
        "ВВ;В;Вр;Вер;L;Q;Prob",
        _LEAD + r"(вв\b|вероятност|возможность возник|likelihood|probability)" + _symbols("вв|bb|в|вр|l|q"),
    ),
    _column("rate", "Ч;F", _LEAD + r"(частот[аы]|frequency)\b"),
    _column(
        "severity",
        "СП;Т;Пс;S;C;Sev",
        _LEAD + r"(сп\b|тяжест|серьезност|поврежден|severity)" + _symbols("сп|т|пс|s|c|с"),
    ),
    _column("consequence", "", _LEAD + r"(последстви|ущерб|consequence|impact)"),
    _column("p", "P", _symbols("p|р")[1:]),
    _column("n", "N"),
    _column(
        "measures",
        "Рекомендации;Actions;Action;Action required;Recommendations",
        _NOT_PHASE
        + r"((предлага|предложен|дополнительн|планируем|запланирован|необходим|рекоменду|корректир)"
        r"\w+ (\w+ )?(мер|действ)|(\w+ )?(мероприяти[яе]|меры) по (снижению|устранению"
        r"|исключению)|план меропр"
        r"|(what )?(further|additional|proposed|recommended|planned|corrective|new) (\w+ )?"
        r"(action|control|measure))(?!.*(существующ|existing))",
    ),
    _column(
        "controls",
        "",
        r"^(существующ|действующ|имеющ|применяем|принят|текущ|реализованн|внедренн)\w+ (\w+ )?(мер|средств)"
        r"|^меры (\w+ )?(существующ|действующ)|^(existing|current) (\w+ )?(control|measure|precaution|safeg)"
        r"|^what are you already|^(controls?|measures|control measures) (already )?in place",
    ),
    _column(
        "level",
        "Уровень;Категория;Класс;Level;Priority;Приоритет",
        r"^(\w+ )?(уровень|уровня|категория|класс|степень|значимость|приемлемость|допустимость) (\w+ )?риска"
        r"|^(\w+ )?risk (level|category|class|band|priority)|^level of risk",
    ),
    _column(
        "score",
        "R;RR;Итог;Итого;Балл;Баллы;Оценка;Score;Total;LxS;SxL;ВхТ",
        _LEAD
        + r"(риска?|рисков|рейтинг|ипр|балл|оценка|(профессионального|остаточного) риска|risk|rating|score)"
        r"( (r|р|score|rating|index|value|риска|\d))?( (в )?балл\w*)?( (до|после|с учетом|сейчас"
        r"|after|before|with|now)"
        r"\b.*)?$" + _symbols("r"),
    ),
    _column(
        "any_measures",
        "",
        _NOT_PHASE
        + rf"(\w+ )?{_MEASURES}|"
        + _NOT_PHASE
        + r"(\w+ )?(controls?|measures|precautions|mitigation)\b",
    ),
    _column(
        "event",
        "Событие;Event;Harm;Scenario",
        r"^(\w+ )?опасн\w+ (событи|ситуаци)|^описание (риска|события)|^hazardous (event|situation)"
        r"|^who (might|may|could) be harmed|^risk description|^(potential|possible) harm",
    ),
    _column(
        "source",
        "Объект;Объект исследования;Source",
        r"^(наименование )?(источник|оборудовани)|^(hazard source|source of|equipment)",
    ),
    _column(
        "hazard",
        "Наименование риска;ОВПФ",
        r"^((наименование|описание|перечень|\w+(ая|ые|ой|ых)) )*(опасност|(опасн|вредн)\w+ (\w+ ){0,4}фактор)"
        r"|^(what are the |identified |potential |significant |description of (the )?)?hazards?\b",
    ),
    _column(
        "subunit", "Section;Area;Location;Зона", r"^(наименование )?(участ(ок|ка)|отделени|место выполн)"
    ),
    _column(
        "unit",
        "Служба;Филиал;Unit;Dept;Shop;Workshop;Site;Business unit",
        r"^(наименование )?((структурн\w+ )?подразделени|цеха?\b|отдела?\b)|^(department|division)",
    ),
    _column("workplace", "РМ;Work place", r"^(наименование )?рабоч\w+ мест|^(workplace|workstation)"),
    _column(
        "job_title",
        "Job;Role;Position",
        r"^(наименование )?(професси[яи]|должност[ьи])\b|^(job title|job role|occupation|profession)",
    ),
    _column(
        "process",
        "Работа;Этап;Step",
        r"^(наименование |технологическ\w+ |производственн\w+ |выполняем\w+ )?"
        r"(процесс|операци|работы\b|виды? (работ|деятельн)|этап )|^(work |job )?(activity|task"
        r"|process|operation)",
    ),
    _column("notes", "", r"^(примечани|комментари|notes?\b|comments?\b|remarks?\b)"),
)

HAZARD_LIKE = frozenset({"hazard", "event", "hazard_kind"})
_RATING_LIKE = frozenset({"time", "exposure", "likelihood", "rate", "severity", "p"})
_OWN_LABELS = {"duration": "time", "headcount": "people"}


def vocabulary(methods: Sequence[MethodRecord]) -> Vocabulary:
    """The usual headings, and those that the organisation has given its own scales."""
    groups = f"{AFTER_WORDS}|{BEFORE_WORDS}|{CURRENT_WORDS}|^({QUALIFIERS})$|^предлагаемые$|^proposed$"
    usual = Vocabulary(COLUMNS)
    own = [
        Column(_OWN_LABELS.get(factor.key, factor.key), [name])
        for method in methods
        for factor in method.scheme.factors
        for name in (factor.label.ru, factor.label.en, factor.symbol.ru, factor.symbol.en)
        if name and not usual.match(name)
    ]
    return Vocabulary([*COLUMNS, *own], groups)


def is_hazard_table(keys: set[str]) -> bool:
    return bool(keys & HAZARD_LIKE and keys & _RATING_LIKE)
