"""The phrases and symbols that head each column of an FMEA or FMECA sheet. The order of the keys matters."""

_OF_FAILURE = r"(?:failure |fault )?"
_DESCRIBING = r"(?:наименование |название |описание |характер |характеристика )?"
PATTERNS = {
    # What only looks like one of ours.
    "other": r"(?:repair|detection|restoration|down|recovery|fix|response|lead|cycle) ?(?:time|rate|coverage)"
    r"|time to (?:repair|detect|effect|recover)|λ ?(?:s|s[du]|d[du]|spf|rf|mpf|lf|safe|residual|latent)\b"
    r"|number of|safety ?rel|(?:failure |mode |diagnostic )*coverage|violat|risk reduction|rpn reduction"
    r"|(?:residual or |residual )?(?:single ?point|latent)\b"
    r"|(?:время|интенсивность) (?:обнаруж|восстан|ремонт|простоя)|вероятность безотказ|количество"
    r"|стоимость|cost"
    r"|failure modes? (?:and )?effects? (?:and criticality |criticality and )?analysis"
    r"|анализ\w* видов|[dp]?fmec?a (?:worksheet|number|no|date|team|id|type)",
    "priority": r"action priority|ap$|приоритет (?:действий|мер)|пд$",
    "rpn": r"rpn|r p n|rpz|[пр]чр|чпр|пкр|risk priority"
    r"|(?:приоритетн\w+ |рангов\w+ )?(?:числ|коэффициент)\w* "
    r"(?:приоритет\w* )?риск|приоритетное число|ранг приоритет|s ?[xх]? ?[oо] ?[xх]? ?d$",
    "item_criticality": r"(?:item|part|component) crit|cr$|критичность (?:элемента|изделия|объекта)",
    "criticality": r"(?:failure )?(?:modal |mode )?crit(?:icality)?\b(?! class| cat)|cm$"
    r"|(?:показатель |число |индекс |значение |уровень |оценка |степень )?критичност",
    "source": r"(?:failure (?:probability )?(?:failure )?rate |λ )?data source|(?:failure )?rate source"
    r"|source(?: of (?:the )?(?:data|(?:failure )?rate|λ)|$)|источник(?: данных| λ| информ| интенс|$)",
    "alpha": rf"alpha|альфа|{_OF_FAILURE}mode s? ?(?:ratio|distribution|share|fraction|percent|%)|apportion"
    r"|distribution(?: %|$)"
    r"|failure (?:rate )?distribution|(?:share|fraction|%) of (?:the )?(?:failure|mode)"
    r"|fmd|доля|удельный вес|относительн\w+ (?:частот|дол)"
    r"|коэффициент вида|распределение (?:видов )?отказ",
    "beta": rf"beta|бета|{_OF_FAILURE}(?:effect|loss) prob|conditional prob|условн\w+ вероятн"
    r"|(?:probability|chance) of (?:the )?(?:\w+ )?(?:effect|loss)|вероятность (?:\w+ )?(?:последств|потери)",
    "mode_rate": rf"{_OF_FAILURE}mode (?:failure )?rate|λ ?f?m\b|интенсивность вида",
    "rate": r"(?:part |item |component |basic |base )?failure rate|λ|lambda|лямбда|интенсивност|fits?$|fpmh"
    r"|failures per|(?:частота|поток\w*) отказов (?:1 |в год|в час|10 )",
    "life": r"mt[tb]f|mean time (?:to|between) fail|mean life|средн\w+ наработка"
    r"|наработка (?:на|до|между) отказ|тср\b",
    "time": r"(?:operating|operation|mission|running) (?:time|hours|duration)|time(?: t| h| hours|$)"
    r"|(?:время|продолжительность) (?:работы|эксплуатации|функционир|выполнения зад)|наработка"
    r"|время(?: t| ч|$)",
    "category": r"(?:severity |hazard |failure |criticality |effect )?(?:class(?:ification)?|cat(?:egory)?)\b"
    r"|категори|класс(?:ификация)?\b|sev (?:class|cat)",
    "detection_method": r"(?:failure |fault )?detection (?:method|means|control|measure|mode|mechanism)"
    r"|(?:method|means) of (?:\w+ )?detect|how (?:\w+ )*detected|(?:(?:design|process) )?controls? detect"
    r"|(?:метод|способ|средств|признак|мер)\w* (?:\w+ ){0,3}(?:обнаруж|выявл)|(?:метод|способ"
    r"|средств)\w* контрол"
    r"|симптом|признаки? отказа|symptom|indication|диагностика",
    "taken": r"actions? taken|(?:предпринят|принят|выполненн)\w+ (?:действ|мер)|status|статус"
    r"|(?:target )?(?:completion|due) date|target date|deadline|срок|дата выполн|отметка о выполн",
    "provisions": r"(?:safety|diagnostic) mechanism|countermeasure|handling$|recovery$"
    r"|compensat|safeguard|mitigation$|(?:existing |current )(?:\w+ ){0,2}(?:control|measure"
    r"|provision|mitigation)|(?:design |process |prevention )?controls?\b|prevention$|provisions?|redundancy"
    r"|компенс|парирован|(?:существующ|действующ|текущ|имеющ)\w+ (?:мер|средств|контрол|метод|защит)"
    r"|(?:мер|средств|способ|метод)\w* (?:по )?(?:защит|компенс|предупрежд|предотвращ|управл|контрол|парир)"
    r"|резервирование|защита$|предупреждение$|предотвращение$",
    "action": r"(?:detection|preventive|prevention|corrective) action|recommend|actions?\b(?! owner)"
    r"|mitigation"
    r"|proposed|рекоменд|мероприят|корректирующ|предлагаем|предупреждающ|действия|меры|(?:способ"
    r"|метод)\w* устран",
    "severity": rf"(?:{_OF_FAILURE}(?:effects?|consequences?) )?p?sev(?:er|erity)?\b|seriousness|gravity"
    r"|(?:consequence|impact) (?:rating|score|rank|level)|тяжест|значимост|серьезност",
    "detection": r"(?:(?:probability|likelihood|chance|ease) of )?(?:non ?)?p?det(?:ec|ect\w*)?\b"
    r"|(?:(?:вероятност|возможност|сложност|трудност)\w+ )?(?:не ?)?(?:обнаруж|выявл)",
    "occurrence": rf"p?occ(?:ur\w*)?\b|{_OF_FAILURE}(?:prob(?:ability)?\b|likelihood|frequency)|freq\b|lik$"
    r"|вероятност|возникновени|частота",
    "owner": r"responsib|resp$|(?:action )?owner|ответствен|исполнитель",
    "local_effect": rf"(?:local|immediate)(?: {_OF_FAILURE}(?:effect|consequence|impact)|$| level)"
    r"|(?:локальн|местн|непосредственн)|на уровне (?:элемента|рассматриваем)|на (?:данном|своем"
    r"|рассматриваемом) уровне",
    "next_effect": r"next (?:higher |level )*(?:effect|level$|higher$)|на (?:вышестоящ|следующ)"
    r"|вышестоящ\w+ уров"
    r"|на уровне (?:подсистемы|узла)",
    "effect": rf"(?:end|final|system|global)(?: level)? {_OF_FAILURE}(?:effect|consequence|impact)|end$"
    rf"|{_OF_FAILURE}(?:effect|consequence|impact)|{_DESCRIBING}последстви|влияние|конечн"
    r"|итогов\w+(?: послед|$)"
    r"|harm$|эффект\b|на уровне (?:системы|изделия|объекта)",
    "cause": rf"{_OF_FAILURE}(?:cause|mechanism)|{_DESCRIBING}причин|механизм отказ|why$",
    "code": r"id\b|ident\w* (?:number|no)|(?:item|part|component|equipment|asset|line|mode|failure"
    r"|failure mode|process|step|operation|function|cause) (?:no|number|№|id"
    r"|code|ref)(?!\w)"
    r"|ref\b|reference|code\b|tag\b|код\b|шифр|обозначение|позиция|поз\b|идентификатор|номер (?!п)",
    "function": r"(?:item |component |process )?functions?\b|purpose|requirement|функци[яи]\b|назначение"
    r"|требован",
    "mode": r"how (?:\w+ ){1,3}fail|what (?:\w+ )go wrong|вид\w* и причин"
    r"|(?:failure|fault|error) (?:modes?|type|description)|(?:mode|type) of failure|modes?$|failures?$"
    r"|failures? (?:and|or) |failure (?:scenario|condition|event|case|name)|malfunction|use errors?$"
    rf"|faults?$|defects?$|potential failure|functional failure|{_DESCRIBING}(?:вид\w* |тип\w* |режим\w* )?"
    r"(?:(?:потенциальн|возможн)\w+ )?(?:отказ|дефект|несоответстви|неисправност)",
    "parent": r"(?:sub ?)?(?:system|assembly)|parent|part of|(?:под)?система|(?:под)?системы|узел|узла"
    r"|агрегат"
    r"|сборочн|входит в|в составе",
    "item": r"item|(?:sub)?component|lru|equipment|element|parts?\b|unit\b|device|asset"
    r"|process(?: step| name|$)"
    r"|step|operation(?!al)|module|feature|activity|stage$|task$|machine|station$"
    r"|стадия|модуль|аппарат\b|прибор\b"
    r"|nomenclature|name$|элемент|компонент|объект|издели|детал|оборудовани|устройств|блок\b|составн\w+ част"
    r"|операци|этап|процесс|(?:наименование|название)$",
    # Stands for the mode only in a table that has none.
    "trouble": r"(?:risks?|hazards?|problems?|issues?|errors?)(?: description| scenario| event| statement|$)"
    r"|(?:описание |наименование )?(?:риск[аи]?|опасность|ошибка|сбой|неполадка|отклонение|проблема)$",
    "description": r"description$|описание$",
    "notes": r"remarks?|notes?\b|comments?|mission phase|operational mode|operating mode|примечани|комментари"
    r"|замечани|режим работы",
}
# Whole headings of the AIAG-VDA forms, whose first words mislead.
FORMS = {
    r"^next higher level$|^process item system|^(?:\w+ ){0,2}(?:высокий|верхний) уровень$": "parent",
    r"^next higher level function|^function of the process item|^(?:next )?lower level|^next lower level"
    r"|^process work element|^function of the process work|^filter code"
    r"|^special (?:\w+ )?characteristic": "notes",
    r"^focus element function": "function",
    r"^item function|^process step function|^item functional ident|^process function": "item",
    r"^failure effects? (?:fe )?to the next": "end_effect",
}
SYMBOLS = {
    "severity": ("s", "ѕ", "sev", "з", "si", "sr"),
    "occurrence": ("o", "occ", "p", "l", "oi", "or"),
    "detection": ("d", "д", "det", "di", "dr"),
    "alpha": ("a", "α", "αi", "αj"),
    "beta": ("b", "β", "βi", "βj"),
    "time": ("t", "ti"),
    "criticality": ("c", "cm", "ci", "кр"),
    "item_criticality": ("cr",),
    "ordinal": (
        "№",
        "no",
        "n",
        "nr",
        "№ п/п",
        "п/п",
        "пп",
        "номер",
        "номер п/п",
        "row",
        "line",
        "s/n",
        "sl no",
    ),
}
