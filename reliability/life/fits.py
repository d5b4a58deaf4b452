"""The result of fitting life data, as blocks."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.formatting import number
from core.worksheets import Block, Facts, Formulas, Heading, Json, Listing, Sentence
from core.worksheets.blocks import text_of, typed
from reliability.calc.elements import LAW_PARAMETERS
from reliability.calc.life.figures import REASONS
from reliability.life import charts, wording
from reliability.life.wording import LAWS, span

CRITERIA = {"aicc": gettext_lazy("Akaike's, corrected (AICc)"), "bic": gettext_lazy("Bayesian (BIC)")}
_SHORT = {"aicc": "AICc", "bic": "BIC"}
_FEW_FAILURES = 10
# A criterion that differs by less than this does not tell two laws apart.
_CLOSE = 2
# Kolmogorov's 5 % point, times √n. With estimated parameters it raises fewer false alarms than that.
_FAR = 1.36


def blocks(result: Json) -> list[Block]:
    found: list[Block] = [Sentence(_verdict(result), "verdict"), _estimates(result)]
    found += [Sentence(text, "warning") for text in _warnings(result)]
    if rivals := _rivals(result):
        text = _(
            "The data suit these laws about as well: %(laws)s. The bounds hold only if the chosen law is the "
            "true one."
        )
        found.append(Sentence(text % {"laws": "; ".join(rivals)}, "help"))
    if (at := result["at"])["times"]:
        keys = ("times", "reliability", "lower", "upper", "unreliability")
        headings = [
            wording.TIME,
            wording.RELIABILITY,
            _("Lower bound"),
            _("Upper bound"),
            wording.UNRELIABILITY,
        ]
        found.append(Listing(_("At the chosen times"), headings, wording.rows_by_time(at, keys)))
    advice = _("The nearer the points lie to the line, the better the law describes the data.")
    found += [Heading(_("Data against the law")), charts.probability_plot(result), Sentence(advice, "help")]
    found += [charts.curves(result), *_ranking(result)]
    if "table" in result:
        found += _life_table(result)
    return [*found, *_working(result)]


def _verdict(result: Json) -> str:
    text = _("%(law)s. The mean life is %(mean)s h, and %(percent)s%% of the units outlive %(life)s h.")
    return text % {
        "law": wording.law_text(result["law"], result["parameters"], text_of),
        "mean": number(result["mttf"], 4),
        "percent": number(result["gamma_percent"]),
        "life": number(result["gamma_life"], 4),
    }


def _estimates(result: Json) -> Listing:
    law = result["law"]
    rows = [
        [wording.parameter_label(law, name), result["parameters"][name], *result["bounds"][name]]
        for name in LAW_PARAMETERS[law]
    ]
    rows.append([_("Mean life, h"), result["mttf"], *result["mttf_bounds"]])
    rows.append(
        [wording.gamma_life(result["gamma_percent"]), result["gamma_life"], *result["gamma_life_bounds"]]
    )
    title = _("Estimates, confidence %(level)s") % {"level": number(result["confidence"])}
    return Listing(title, [_("Quantity"), _("Estimate"), _("Lower bound"), _("Upper bound")], rows)


def _rivals(result: Json) -> list[str]:
    key = result["criterion"]
    near = (fit["law"] for fit in result["fits"] if abs(float(fit[key]) - float(result[key])) <= _CLOSE)
    return [str(LAWS[law]) for law in near if law != result["law"]]


def _warnings(result: Json) -> Iterator[str]:
    law, best = result["law"], result["fits"][0]
    if result["failures"] < _FEW_FAILURES:
        yield _(
            "There are fewer than ten failures. The choice of the law is unsure, and the bounds may be too "
            "narrow."
        )
    if float(result[result["criterion"]]) - float(best[result["criterion"]]) > _CLOSE:
        yield _("Another law describes the data better: %(law)s.") % {"law": LAWS[best["law"]]}
    if result["distance"] * result["failures"] ** 0.5 > _FAR:
        yield _(
            "The observed curve lies far from this law. The data may mix several failure modes or batches, "
            "or be coarsely rounded."
        )
    reached = [float(result["mttf"] or 0), float(result["gamma_life"] or 0), *result["at"]["times"]]
    if max(reached) > result["longest"]:
        text = _("No unit was observed beyond %(time)s h. Figures for later times rest on the law alone.")
        yield text % {"time": number(result["longest"])}
    if law == "normal" and result["parameters"]["mean"] < 3 * result["parameters"]["sd"]:
        yield _("This normal law gives negative lives a noticeable probability. Prefer another law.")
    if law == "erlang":
        yield _("These bounds take the whole-number shape as known. Those of the gamma law are more honest.")


def _ranking(result: Json) -> Iterator[Block]:
    key, fits = result["criterion"], result["fits"]
    yield Heading(_("Laws compared"))
    text = _(
        "The laws are ranked by %(criterion)s: the less, the better. Laws that differ by less than 2 "
        "describe the data about equally well. D is the widest gap between the observed and the fitted "
        "P(t)."
    )
    yield Sentence(text % {"criterion": _SHORT[key]}, "help")
    rows = [
        [
            LAWS[fit["law"]],
            "\n".join(_bounded(fit, name) for name in LAW_PARAMETERS[fit["law"]]),
            *(
                _rounded(fit[name], digits)
                for name, digits in ((key, 1), ("log_likelihood", 1), ("distance", 3))
            ),
            fit["mttf"],
        ]
        for fit in fits
    ]
    headings = [_("Life law"), _("Parameters and their bounds"), _SHORT[key], "ln L", "D", _("Mean life, h")]
    yield Listing(_("Laws compared"), headings, rows)
    for law, reason in result["unfitted"].items():
        yield Sentence(f"{LAWS[law]}. {_(REASONS[reason])}", "help")


def _bounded(fit: Json, name: str) -> str:
    low, high = fit["bounds"][name]
    text = f"{wording.SYMBOLS[name]} = {number(fit['parameters'][name], 4)}"
    parts = [text, f"({span([low, high])})"] if low < high else [text]
    return " ".join(part.replace(" ", "\N{NO-BREAK SPACE}") for part in parts)


def _rounded(value: float | str, digits: int) -> float | str:
    """To decimal places: laws are compared by differences, which four digits of a large value would hide."""
    return value if isinstance(value, str) else typed(round(value, digits))


def _life_table(result: Json) -> list[Block]:
    keys = ("times", "failed_within", "mean_working", "reliability", "density", "hazard")
    headings = [_("End of the interval, h"), _("Failures Δn"), _("Mean number working")]
    headings += [str(wording.RELIABILITY), str(wording.DENSITY), str(wording.HAZARD)]
    return [
        Heading(_("Empirical indices")),
        Formulas(["P(t) = 1 − n(t)/N", "f(t) = Δn/(N·Δt)", "λ(t) = Δn/(Ñ·Δt)"]),
        Sentence(
            _("N units start; n(t) have failed by t; Ñ is the mean number working in the interval Δt."),
            "help",
        ),
        Listing(_("Empirical indices"), headings, wording.rows_by_time(result["table"], keys)),
        charts.densities(result),
    ]


def _working(result: Json) -> Iterator[Block]:
    law, key, units = result["law"], result["criterion"], result["units"]
    survival, mean = wording.FORMULAS[law]
    k, likelihood = len(LAW_PARAMETERS[law]), text_of(result["log_likelihood"])
    penalty = "2k + 2k(k + 1)/(n − k − 1)" if key == "aicc" else "k·ln n"
    failed = "Σ Δnᵢ·ln(P(tᵢ₋₁) − P(tᵢ))" if "table" in result else "Σ ln f(tᵢ)"
    yield Heading(wording.WORKING)
    yield Facts(
        [
            (_("Number of failures"), result["failures"]),
            (_("Number of suspensions"), units - result["failures"]),
        ]
    )
    yield Sentence(
        _("The parameters are those that make the likelihood L greatest; tᵢ are failures, sⱼ suspensions.")
    )
    yield Formulas(
        [
            f"P(t) = {survival}",
            f"ln L = {failed} + Σ ln P(sⱼ) = {likelihood}",
            wording.parameters_text(law, result["parameters"], text_of),
            f"T = {mean} = {text_of(result['mttf'])}",
            f"P(tγ) = {number(result['gamma_percent'] / 100)} ⇒ tγ = {text_of(result['gamma_life'])}",
            f"{_SHORT[key]} = −2·ln L + {penalty} = {text_of(result[key])}; k = {k}; n = {units}",
        ]
    )
    if result["exact_bounds"]:
        yield Sentence(_("The bounds come from the χ² distribution."))
    else:
        yield Sentence(_("The bounds are approximate: they come from the curvature of ln L at its maximum."))
    if "table" not in result:
        yield Sentence(
            _(
                "The observed curve is the Kaplan-Meier estimate; the plotted points are median ranks "
                "adjusted for suspensions."
            )
        )
