"""One element's life as a stored analysis."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.formatting import number
from core.worksheets import (
    Block,
    Choice,
    Facts,
    Flag,
    Formulas,
    Heading,
    Json,
    Listing,
    Number,
    Numbers,
    Section,
    Sentence,
    Table,
    Worksheet,
)
from core.worksheets.blocks import text_of
from reliability.calc.blocks import notes
from reliability.calc.elements import LAW_PARAMETERS, Element
from reliability.life import charts, wording
from reliability.wording import FIGURES, FORMS, figure

_FORMS = (
    wording.LAWS
    | {"modes": _("Several duty modes")}
    | {key: FORMS[key] for key in ("reliability", "probability")}
)
_TIMED = {"given": [*wording.LAWS, "modes"]}
_CONSTANT: Json = {"given": ["exponential", "modes"]}
_STANDBY: Json = {"with_standby": [True]}
_COLUMNS = {
    "times": wording.TIME,
    "reliability": wording.RELIABILITY,
    "unreliability": wording.UNRELIABILITY,
    "density": wording.DENSITY,
    "hazard": wording.HAZARD,
    "availability": _("Availability factor"),
    "unavailability": _("Downtime factor"),
}


def _parameters() -> Iterator[Number]:
    yield Number("element.rate", wording.PARAMETERS["rate"], when={"given": ["exponential"]})
    for name, label in wording.PARAMETERS.items():
        if name != "rate":
            laws = [law for law, names in LAW_PARAMETERS.items() if name in names]
            yield Number(f"element.{name}", label, when={"given": laws})
    yield Number("element.rate", wording.STAGE_RATE, when={"given": ["gamma", "erlang"]})
    for name in ("reliability", "probability"):
        yield Number(f"element.{name}", FIGURES[name], when={"given": [name]})


class Elements(Worksheet):
    key = "element"
    prefix = "elements"
    name = _("Reliability of an element")
    plural = _("Reliability of elements")
    new_title = _("New element calculation")
    intro = _(
        "From the life law of one element, find its probability of failure-free operation, its failure rate, "
        "and its mean and γ-percent life, from new or from a given age."
    )
    sections = (
        Section(
            _("Element"),
            [
                Choice("given", _("Life law"), _FORMS, default="exponential"),
                *_parameters(),
                Table(
                    "element.modes",
                    _("Duty modes"),
                    [Number(name, FIGURES[name]) for name in ("rate", "share")],
                    when={"given": ["modes"]},
                ),
                Number("element.quantity", FIGURES["quantity"], default=1, help=_("All of them must work.")),
                Number("element.repair_rate", FIGURES["repair_rate"], when=_CONSTANT, required=False),
            ],
        ),
        Section(
            _("Standby"),
            [
                Flag("with_standby", _("There are spares that replace it"), when=_TIMED),
                Number("element.standby.spares", FIGURES["spares"], when=_STANDBY, default=1),
                Number("element.standby.working", FIGURES["working"], when=_STANDBY | _CONSTANT, default=1),
                Number(
                    "element.standby.idle_rate", FIGURES["idle_rate"], when=_STANDBY | _CONSTANT, default=0
                ),
                Number("element.standby.switch", FIGURES["switch"], when=_STANDBY, default=1),
            ],
        ),
        Section(
            _("What to find"),
            [
                Numbers("times", wording.TIMES, when=_TIMED, required=False, help=wording.SEMICOLONS),
                Number("age", _("Time already worked without failure, h"), when=_TIMED, default=0),
                Number("gamma_percent", wording.GAMMA, when=_TIMED, default=90),
            ],
        ),
    )

    def from_form(self, form: Json) -> Json:
        document = super().from_form(form)
        document.pop("with_standby", None)
        if (given := document.pop("given")) in _TIMED["given"]:
            document["element"]["law"] = "exponential" if given == "modes" else given
        return document

    def to_form(self, document: Json) -> Json:
        element = document["element"]
        given = next((key for key in ("modes", "reliability") if element.get(key) is not None), "probability")
        given = given if given == "modes" else element.get("law") or given
        return super().to_form(document) | {"given": given, "with_standby": bool(element.get("standby"))}

    def summarise(self, document: Json, result: Json) -> Json:
        found = {key: result[key] for key in ("mttf", "gamma_life", "gamma_percent", "age")}
        return found | {"reliability": result["reliability"][0] if result["mttf"] is None else None}

    def headline(self, summary: Json) -> str:
        if summary["mttf"] is None:
            return f"P = {text_of(summary['reliability'])}"
        if summary["age"]:
            text = gettext(
                "After %(age)s h the mean remaining life is %(mttf)s h, and %(gamma_percent)s%% of such "
                "elements work another %(gamma_life)s h."
            )
        else:
            text = gettext(
                "The mean life is %(mttf)s h, and %(gamma_percent)s%% of such elements outlive "
                "%(gamma_life)s h."
            )
        given = {key: figure(summary[key]) for key in ("age", "gamma_percent")}
        return text % (given | {key: text_of(summary[key]) for key in ("mttf", "gamma_life")})

    def blocks(self, document: Json, result: Json) -> list[Block]:
        found: list[Block] = [Sentence(self.headline(self.summarise(document, result)), "verdict")]
        found += [Sentence(notes.message(note["code"]), "warning") for note in result["notes"]]
        if "steady_availability" in result:
            steady = [(_COLUMNS[key], result[f"steady_{key}"]) for key in ("availability", "unavailability")]
            found += [Sentence(_("In the steady state:"), "help"), Facts(steady)]
        if result["mttf"] is None:
            found.append(Facts([(_COLUMNS[key], result[key][0]) for key in ("reliability", "unreliability")]))
        elif result["times"]:
            keys = [key for key in _COLUMNS if key in result]
            rows = wording.rows_by_time(result, keys)
            found.append(Listing(_("At the chosen times"), [_COLUMNS[key] for key in keys], rows))
        if curve := result.get("curve"):
            across = _("Further operating time, h") if result["age"] else wording.TIME
            for key, name in (("reliability", "P(t)"), ("density", "f(t)"), ("hazard", "λ(t)")):
                found.append(
                    charts.over_time(
                        _COLUMNS[key], [charts.line(name, curve["times"], curve[key])], name, across
                    )
                )
        return [
            *found,
            Heading(wording.WORKING),
            Formulas(list(_working(Element(**document["element"]), result))),
        ]


def _working(element: Element, result: Json) -> Iterator[str]:
    """Each option makes a new function of the one before it, and the last is P."""
    steps = []
    if element.modes:
        terms = " + ".join(f"{number(mode.rate)}·{number(mode.share)}" for mode in element.modes)
        yield f"λ = {terms} = {text_of(element.failure_rate)}"
    elif element.law:
        yield wording.law_text(element.law, dict(element))
    if not element.law:
        one = (
            element.reliability
            if element.reliability is not None
            else 1 - (element.probability or element.house or 0)
        )
        yield f"P = {figure(float(one))}^{element.quantity} = {text_of(result['reliability'][0])}"
        return
    survival, mean = wording.FORMULAS[element.law]
    steps.append(survival)
    if standby := element.standby:
        yield gettext("Spares m = %(spares)s; a switch-over succeeds with probability s = %(switch)s.") % {
            "spares": standby.spares,
            "switch": number(standby.switch),
        }
        yield gettext("Hₖ(t) is the probability that exactly k units have had to be replaced by the time t.")
        steps.append("Σ sᵏ·Hₖ(t), k = 0 … m")
    if element.quantity > 1:
        steps.append(f"{{p}}(t)^{element.quantity}")
    if age := result["age"]:
        steps.append(f"{{p}}({number(age)} + t) / {{p}}({number(age)})")
    names = [f"P{'₁₂₃'[at]}" for at in range(len(steps) - 1)] + ["P"]
    for at, step in enumerate(steps):
        yield f"{names[at]}(t) = {step.format(p=names[at - 1])}"
    yield "f(t) = −dP/dt; λ(t) = f(t)/P(t)"
    yield f"T = {mean if len(steps) == 1 else '∫ P(t) dt'} = {text_of(result['mttf'])}"
    yield f"P(tγ) = {number(result['gamma_percent'] / 100)} ⇒ tγ = {text_of(result['gamma_life'])}"
    if element.repair_rate:
        yield f"A(t) = (μ/(λ + μ) + λ/(λ + μ)·exp(−(λ + μ)·t))^{element.quantity}".removesuffix("^1")
