"""The calculators about equipment: accumulating damage, and pass-or-fail trials."""

from collections.abc import Iterator

from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.formatting import number
from core.worksheets import Block, Facts, Formulas, Heading, Json, Listing, Number, Section, Sentence
from core.worksheets.blocks import beside, text_of, typed
from reliability.life.charts import line, over_time
from reliability.life.wording import CONFIDENCE, WORKING
from riskcalc.forecasts.base import Calculator, percent
from riskcalc.forecasts.charts import level, yours
from riskcalc.forecasts.wording import VALIDITY, roughly

_SERVICE = _("Service time T")
_FAILURE = _("Probability of failure")
_ALLOWED = _("Allowed probability of failure")
_LONGEST = _("Longest service time")
_TRIALS = _("Number of trials")
_BOUND = _("Lower bound of reliability")
_TARGET = _("Reliability to be shown")


class Wear(Calculator):
    key = "wear"
    name = _("Accumulating damage")
    intro = _(
        "A part fails after a number of small damages. Find the risk over its service, and how long it may "
        "serve at an allowed risk."
    )
    example = {"rate": 0.05, "damages": 8, "time": 36, "allowed_risk": 0.001}
    sections = (
        Section(
            _("Damage and service"),
            [
                Number("rate", _("Damages per unit of time, λ")),
                Number("damages", _("Damages that cause failure, r")),
                Number("time", _SERVICE),
                Number("allowed_risk", _ALLOWED, required=False, help=_("Gives the longest service time.")),
            ],
            _("Use one unit of time throughout: hours, months or cycles."),
        ),
    )

    def summarise(self, document: Json, result: Json) -> Json:
        return {"risk": result["risk"], "time": float(document["time"]), "longest": result["longest_time"]}

    def headline(self, summary: Json) -> str:
        text = gettext("Over a service time of %(time)s the part fails with probability %(risk)s.")
        if summary["longest"]:
            text += " " + gettext("The allowed risk is reached at %(longest)s.")
        times = {"time": text_of(typed(summary["time"])), "longest": text_of(summary["longest"])}
        return text % (times | {"risk": roughly(summary["risk"])})

    def blocks(self, document: Json, result: Json) -> list[Block]:
        curve, allowed, longest = result["curve"], document.get("allowed_risk"), result["longest_time"]
        pairs = [
            (_FAILURE, beside(result["risk"], allowed)),
            *([(_LONGEST, beside(longest, document["time"]))] if allowed else []),
            (_("Mean time to failure, r/λ"), result["mean_life"]),
            (_("Its standard deviation, √r/λ"), result["sd_life"]),
        ]
        traces = [line(_FAILURE, curve["times"], curve["risk"]), yours(document["time"], result["risk"])]
        traces += [level(_ALLOWED, curve["times"], allowed)] if allowed else []
        damages, mean = int(document["damages"]), text_of(result["mean_damages"])
        working = [
            f"λT = {number(document['rate'])} · {number(document['time'])} = {mean}",
            "Q(T) = 1 − exp(−λT)·Σ(λT)ᵏ/k!, k = 0 … r − 1",
            f"Q(T) = 1 − exp(−{mean})·Σ({mean})ᵏ/k! = {text_of(result['risk'])}, k = 0 … {damages - 1}",
            *([f"Q(Tmax) = {text_of(typed(float(allowed)))} ⇒ Tmax = {text_of(longest)}"] if allowed else []),
        ]
        validity = _(
            "The part starts new. Damages are alike, come independently at a steady rate and are not "
            "repaired. Sudden failures from other causes are not counted."
        )
        too_long = allowed and result["risk"] > allowed * (1 + 1e-9)
        return [
            Sentence(self.headline(self.summarise(document, result)), "verdict"),
            *(
                [Sentence(_("The risk is above the allowed one. Shorten the service."), "warning")]
                if too_long
                else []
            ),
            Facts(pairs),
            over_time(_("Risk over time"), traces, _FAILURE, _SERVICE),
            Heading(WORKING),
            Formulas(working),
            Heading(VALIDITY),
            Sentence(validity),
        ]


class SuccessRun(Calculator):
    key = "success_run"
    name = _("Reliability from trials")
    intro = _(
        "Find what a series of starts or tests proves about reliability, and how many are "
        "needed to prove more."
    )
    example = {"trials": 30, "successes": 29, "target": 0.95}
    sections = (
        Section(
            _("Pass-or-fail trials"),
            [
                Number("trials", _TRIALS),
                Number("successes", _("Successful trials")),
                Number("confidence", CONFIDENCE, default=0.9, help=_("One-sided: 0.9 means 90 in 100.")),
                Number("target", _TARGET, required=False, help=_("Gives the number of trials needed.")),
            ],
        ),
    )

    def summarise(self, document: Json, result: Json) -> Json:
        form = self.form_of(document)
        target = {"target": form["target"]} if "target" in form else {}
        return {"lower_bound": result["lower_bound"], "confidence": form["confidence"]} | target

    def headline(self, summary: Json) -> str:
        text = gettext("With %(level)s-percent confidence, the reliability is at least %(bound)s.")
        bound = text_of(beside(summary["lower_bound"], summary.get("target")))
        return text % {"level": percent(summary["confidence"]), "bound": bound}

    def blocks(self, document: Json, result: Json) -> list[Block]:
        form, curve = self.form_of(document), result["curve"]
        pairs = [
            (_BOUND, beside(result["lower_bound"], form.get("target"))),
            (_("Upper bound of the probability of failure"), result["failure_bound"]),
            (_("Share of successes"), result["estimate"]),
        ]
        traces = [
            line(_BOUND, curve["trials"], curve["lower_bound"]),
            yours(form["trials"], result["lower_bound"]),
        ]
        traces += [level(_TARGET, curve["trials"], form["target"])] if "target" in form else []
        validity = _(
            "Trials are independent, alike and like real use. Fix their number beforehand: testing on until "
            "the bound is good enough overstates the confidence."
        )
        return [
            Sentence(self.headline(self.summarise(document, result)), "verdict"),
            *([_judgement(form, result)] if "target" in form else []),
            Facts(pairs),
            over_time(_("The bound with as many failures"), traces, _BOUND, _TRIALS),
            *(_plans(result) if "target" in form else []),
            Heading(WORKING),
            Formulas(list(_working(form, result))),
            Heading(VALIDITY),
            Sentence(validity),
        ]


def _judgement(form: Json, result: Json) -> Sentence:
    if enough := result["trials_needed"] <= form["trials"]:
        text = gettext("These trials show the reliability %(target)s.")
    else:
        text = gettext(
            "These trials do not show the reliability %(target)s. With as many failures, the "
            "number of trials "
            "must be %(needed)s."
        )
    figures = {"target": text_of(typed(form["target"])), "needed": result["trials_needed"]}
    return Sentence(text % figures, "plain" if enough else "warning")


def _plans(result: Json) -> list[Block]:
    title, rows = _("Trials needed"), [[plan["failures"], plan["trials"]] for plan in result["plans"]]
    return [Heading(title), Listing(title, [_("Failures allowed"), _TRIALS], rows)]


def _working(form: Json, result: Json) -> Iterator[str]:
    trials, failures, bound = int(form["trials"]), result["failures"], text_of(result["lower_bound"])
    rest = number(1 - form["confidence"])
    if not failures:
        yield "Rⁿ = 1 − γ"
        yield f"R = {rest}^(1/{trials}) = {bound}"
    elif failures == trials:
        yield f"f = n = {trials} ⇒ R = 0"
    else:
        yield "Σ C(n, k)·(1 − R)ᵏ·Rⁿ⁻ᵏ = 1 − γ, k = 0 … f"
        yield f"Σ C({trials}, k)·(1 − R)ᵏ·R^({trials} − k) = {rest}, k = 0 … {failures} ⇒ R = {bound}"
