"""The equations of a chain, written out with its rates."""

from collections.abc import Iterable

from django.utils.translation import gettext as _

from core.formatting import number
from core.worksheets import Block, Formulas, Heading, Json, Sentence
from core.worksheets.blocks import text_of
from reliability.markov.drawing import Rates
from reliability.wording import figure

_MOST_EQUATIONS, _MOST_TERMS = 64, 24
_SUBSCRIPT = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


def symbol(letter: str, state: int) -> str:
    return letter + str(state).translate(_SUBSCRIPT)


def _sum(terms: Iterable[str]) -> str:
    listed = list(terms)
    return " + ".join(listed[:_MOST_TERMS] + ["…"] * (len(listed) > _MOST_TERMS)) or "0"


def _balance(state: int, rates: Rates, letter: str, among: set[int]) -> str:
    """The flows into a state from those `among`, less the flow out of it."""
    leaving = [figure(rate) for (source, _target), rate in rates.items() if source == state]
    total = f"({_sum(leaving)})" if len(leaving) > 1 else _sum(leaving)
    terms = [f"−{total}·{symbol(letter, state)}"] if leaving else []
    sources = [source for source in sorted(among) if (source, state) in rates]
    terms += [f"{figure(rates[source, state])}·{symbol(letter, source)}" for source in sources]
    return _sum(terms)


def working(result: Json, rates: Rates, start: dict[int, float]) -> list[Block]:
    every = set(range(len(result["states"])))
    up = {state for state in every if result["up"][state]}
    written = sorted(every)[:_MOST_EQUATIONS]
    initial = ", ".join(f"{symbol('P', state)}(0) = {number(share)}" for state, share in start.items())
    blocks: list[Block] = [
        Heading(_("Kolmogorov equations"), folded=len(every) > 16),
        Sentence(
            _("Pᵢ is the probability of the state Sᵢ. It changes by the inflow less the outflow."),
            "help",
        ),
        Formulas(
            [*(f"d{symbol('P', at)}/dt = {_balance(at, rates, 'P', every)}" for at in written), initial]
        ),
    ]
    if len(written) < len(every):
        blocks.append(
            Sentence(_("Only the first %(count)s equations are written out.") % {"count": len(written)})
        )

    def total(letter: str, states: set[int]) -> str:
        return _sum(symbol(letter, state) for state in sorted(states))

    crossing = [
        (source, rate) for (source, target), rate in rates.items() if source in up and target not in up
    ]
    flow = _sum(f"{figure(rate)}·{symbol('P', source)}" for source, rate in crossing)
    names = {"ready": _("A"), "idle": _("U"), "up": _("MUT"), "down": _("MDT")}
    lines = [
        f"{names['ready']} = {total('P', up)} = {text_of(result['steady_availability'])}",
        f"{names['idle']} = {total('P', every - up)} = {text_of(result['steady_unavailability'])}",
        f"ω = {flow} = {text_of(result['failure_frequency'])}",
    ]
    if result["failure_frequency"]:
        lines.append(f"{names['up']} = {names['ready']}/ω = {text_of(result['mean_up_time'])}")
        lines.append(f"{names['down']} = {names['idle']}/ω = {text_of(result['mean_down_time'])}")
    blocks += [
        Sentence(_("In the steady state every derivative is zero and the probabilities add up to 1. Then:")),
        Formulas(lines),
    ]
    if not (times := result["time_before_failure"]):
        return blocks
    lines = [
        f"{_balance(at, rates, 'τ', up)} = {'−' * (at in start)}{number(start.get(at, 0))}"
        for at in written
        if at in up
    ]
    addends = _sum(text_of(times[result["states"][state]]) for state in sorted(up))
    steps = [total("τ", up), *([addends] if len(up) > 1 else []), text_of(result["mttf"])]
    explained = _(
        "For reliability, no transition leaves a failed state. The mean times τᵢ spent in the working "
        "states before the first failure add up to the mean time to failure:"
    )
    return [*blocks, Sentence(explained), Formulas([*lines, " = ".join(["T", *steps])])]
