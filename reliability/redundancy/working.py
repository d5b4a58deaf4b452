"""The formula of each group of a variant, with its numbers."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from core.formatting import number
from core.worksheets import Json
from core.worksheets.blocks import text_of
from reliability.calc.redundancy.document import Scheme

_SUPERSCRIPT = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def _power(base: str, exponent: int) -> str:
    return base if exponent == 1 else base + str(exponent).translate(_SUPERSCRIPT)


def _formula(group: Json, scheme: Scheme, constant: bool) -> str:
    working, spares = group["working"], group["spares"]
    if not spares:
        return _power("p", working)
    if scheme.method in ("permanent", "voting") or (scheme.idle == 1 and scheme.switch == 1):
        if working == 1:
            return f"1 − {_power('(1 − p)', spares + 1)}"
        total = working + spares
        return f"Σ[i = {working}…{total}] C({total}; i)·pⁱ·(1 − p)^({total} − i)"
    switch, total = f"{number(scheme.switch)}ⁱ·" * (scheme.switch < 1), f"Σ[i = 0…{spares}]"
    if not constant:
        return f"{total} {switch}(Fᵢ(t) − Fᵢ₊₁(t))"
    if not scheme.idle:
        failures = f"−{working}·ln p" if working > 1 else "−ln p"
        return f"{_power('p', working)}·{total} {switch}({failures})ⁱ/i!"
    # A term is the chance that exactly i spares are gone and every switch-over has succeeded.
    idle, load = number(scheme.idle), number(working * scheme.switch / scheme.idle + spares, 4)
    return f"{_power('p', working)}·{total} C({load}; i)·(1 − p^{idle})ⁱ·p^({idle}·({spares} − i))"


def lines(row: Json, scheme: Scheme, ageing: set[str]) -> Iterator[str]:
    """`ageing` names the elements whose failure rate is not constant."""
    voter = getattr(scheme, "voter", 1)
    for group in row["groups"]:
        whole = group["element"] is None
        constant = not ageing if whole else group["element"] not in ageing
        formula = _formula(group, scheme, constant)
        if group["spares"] and voter < 1:
            formula = f"{number(voter, 12)}·{formula}"
        name = _("The whole chain") if whole else group["element"]
        steps = f"p = {text_of(group['unit']['reliability'])}"
        yield f"{name}: {steps}" + f"; {formula} = {text_of(group['reliability'])}" * (formula != "p")
    factors = [_power(text_of(group["reliability"]), group["count"]) for group in row["groups"]]
    total = text_of(row["reliability"])
    yield "P = " + " = ".join(dict.fromkeys([" · ".join(factors), total]))
