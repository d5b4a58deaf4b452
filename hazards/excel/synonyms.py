"""The headings that people give to the columns of a hazard table, in both languages.

Keys that are not fields stand for headings whose meaning depends on the rest of the table; `mapping`
settles them. Patterns are tried in the order given here.
"""

from collections.abc import Sequence

from core.tables.headings import Column, Vocabulary
from hazards.excel.records import MethodRecord

AFTER_WORDS = (
    r"\b(после|остаточн\w*|ост|ожидаем\w+|целев\w+|повторн\w+|прогноз\w*|с учетом (доп|предл|план)\w*"
    r"|after|residual|expected|target|revised|post\w*|mitigated|controlled|with (additional|further|new))\b"
)
CURRENT_WORDS = r"\b(текущ\w+|сейчас|фактическ\w+|существующ\w+|current|now|existing)\b"
BEFORE_WORDS = (
    r"\b(до(?! \d)|исходн\w+|начальн\w+|первоначальн\w+|без учета"
    r"|before|initial|inherent|uncontrolled|unmitigated|pre)\b"
)
# Subheadings that say nothing without the heading above them.
QUALIFIERS = (
    r"(в )?балл\w*|значение|оценка|величина|коэф\w*|наименование|название|описание|характеристика"
    r"|(в )?(ч|час\w*|чел|человек)|points?|value|rating|score|name|description|h|hours|people"
)
_PHASE = r"(\d|до|после|ост|before|after|residual|initial)"
_LEAD = (
    r"^((оценка|степень|уровень|балл|коэффициент|категория|индекс|класс|значение|величина|рейтинг"
    r"|результат|оценки|по|\w+(ая|яя|ый|ий|ое|ой|ые)|(un)?(controlled|mitigated)|overall|total|final"
    r"|initial|inherent|current|residual|revised|expected|target|potential|risk|hazard|post\w*|pre\w*) )*"
)
_NAME_OF = r"^(наименование |название )?"
_SYMBOL = r"(пвоф|чр|вв|сп|вр|пд|пс|[втрсlspqcef])"
_RU_FACTOR, _EN_FACTOR = "(вероятность|тяжесть|подверженность)", "(likelihood|probability|severity|exposure)"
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
        r"^(код|№|номер|шифр|id|идентификатор) (опасно|риска|фактора|по (перечню|классиф|приказу|реестру))"
        r"|^(hazard|risk) (code|id|no|number|ref\w*)\b|^(hazard|risk) №",
    ),
    _column(
        "hazard_kind",
        "Фактор;Фактор риска;Факторы риска;Производственный фактор;Наименование фактора;Factor",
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
    # A product of factors, which would otherwise be taken for the first of them.
    _column(
        "score",
        "",
        rf"^{_SYMBOL}(( [xх] |[xх ]){_SYMBOL})+$|^{_RU_FACTOR} (\w )?{_RU_FACTOR}"
        rf"|^(?!likelihood probability|probability likelihood|exposure \w+$){_EN_FACTOR} (\w )?{_EN_FACTOR}"
        r"|^(likelihood|probability) (x )?(consequences?|impact)$",
    ),
    _column(
        "people",
        "ЧР;Численность;Headcount;Workers;People;People exposed;Человек под воздействием",
        r"\bчр\b|^(оценка )?(численност[ьи]|количеств[оа]|колво|число) (\w+ )?"
        r"(работ|люд|чел|персонал|занят|сотрудн|подверг|подверж|лиц)"
        r"|^(number|no|№) of (\w+ )?(workers|people|persons|employees|staff)|^(workers|persons) exposed"
        r"|^(рейтинг|балл) (по )?численности",
    ),
    _column(
        "time",
        "ПВОФ;Продолжительность;Длительность;Время;D;Duration;Hours;Часов за смену;Часы",
        r"\bпвоф\b|^((продолжительность|длительность|время) (\w+ )?(воздейств|работы|контакта|пребыв)"
        r"|часов в)"
        r"|^duration|^exposure (time|duration|hours)|^hours (per|of|a|exposed)|^(рейтинг"
        r"|балл|оценка) (по )?продолж",
    ),
    _column(
        "exposure",
        "Пд;E",
        _LEAD
        + r"(подверженност|экспозици|частота (воздействия|подверж|пребыв)|exposure|frequency of exposure)"
        + _symbols("пд|e"),
    ),
    _column(
        "likelihood",
        "ВВ;В;Вр;Вер;Вер-ть;L;Q;Prob",
        _LEAD + r"(вв\b|вероятност|возможность возник|likelihood|probability)" + _symbols("вв|bb|в|вр|l|q"),
    ),
    _column("rate", "Ч;F", _LEAD + r"(частот[аы]|frequency)\b"),
    _column(
        "severity",
        "СП;Т;Пс;Тяж;S;C;Sev",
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
        r"^(\w+ )?(уровень|уровня|категория|класс\w*|степень"
        r"|значимость|приемлемость|допустимость) (\w+ )?риска"
        r"|^(\w+ )?risk (level|category|class|band|priority)|^level of risk",
    ),
    _column(
        "score",
        "R;RR;РР;УР;Результат;Произведение;Итог;Итого;Балл;Баллы;Оценка;Score;Total;Risk factor",
        _LEAD
        + r"(риска?|рисков|рейтинг|ипр|балл|оценка|(профессионального|остаточного) риска|risk|rating|score)"
        r"( (r|р|score|rating|ranking|index|value|риска|опасности|\d))?( (в )?балл\w*)?"
        r"( (до|после|с учетом|сейчас|after|before|with|now)"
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
        r"^(\w+ )?опасн\w+ (событи|ситуаци)|^описание (риска|события)|^результат воздействия"
        r"|^hazardous (event|situation)"
        r"|^who (might|may|could) be harmed|^risk description|^(potential|possible) harm",
    ),
    _column(
        "source",
        "Объект;Объект исследования;Source",
        r"^(наименование )?(источник|оборудовани)|^(hazard source|source of|equipment)",
    ),
    _column(
        "hazard",
        "Наименование риска;ОВПФ;Nature of hazard;Name of hazard",
        r"^((наименование|название|описание|перечень|\w+(ая|ые|ой|ых)) )*"
        r"(опасност|(опасн|вредн)\w+ (\w+ ){0,4}фактор)"
        r"|^(what are the |identified |potential |significant |description of (the )?)?hazards?\b",
    ),
    _column(
        "subunit", "Section;Area;Work area;Location;Зона", _NAME_OF + r"(участ(ок|ка)|отделени|место выполн)"
    ),
    _column(
        "unit",
        "Цех;Служба;Филиал;Производство;Подр;Место работы;Team;Unit;Dept;Shop;Workshop;Site;Business unit",
        _NAME_OF + r"((стр\w* |производственн\w+ )?подразделени|цеха?\b|отдела?\b)|^(department|division)",
    ),
    _column("workplace", "Work place", _NAME_OF + r"(раб\w* мест|рм$)|^(workplace|workstation)"),
    _column(
        "job_title",
        "Job;Role;Position",
        _NAME_OF + r"(штатн\w+ )?(професси[яи]|должност[ьи]|специальност[ьи])\b"
        r"|^((job|position) (title|role|name)|occupation|profession)",
    ),
    _column(
        "process",
        "Работа;Этап;Step;Job step;Work step",
        r"^(наименование |технологическ\w+ |производственн\w+ |выполняем\w+ )?"
        r"(процесс|операци|работы\b|виды? (\w+ )?(работ|деятельн)|этап )|^(work |job )?(activity|task"
        r"|process|operation)",
    ),
    _column("notes", "", r"^(примечани|комментари|notes?\b|comments?\b|remarks?\b)"),
    # A word anywhere in the heading. It counts only where no other column holds the rating.
    _column("maybe_likelihood", "", r"\b(вв\b|вероятн|возможность|likel|probab|chance)"),
    _column("maybe_severity", "", r"\b(сп\b|тяжест|поврежд|травмиров|последств|sever[ie]|serious|conseq)"),
    _column("maybe_exposure", "П;Воздействие;Степень воздействия;Периодичность воздействия"),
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
        if name and (not (key := usual.match(name)) or key.startswith("maybe_"))
    ]
    return Vocabulary([*own, *COLUMNS], groups)


def is_hazard_table(keys: set[str]) -> bool:
    return bool(keys & HAZARD_LIKE and keys & _RATING_LIKE)
