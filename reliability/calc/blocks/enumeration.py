"""The two hand methods that list things: the table of all states, and minimal paths and cuts."""

import math
from collections import Counter
from fractions import Fraction
from functools import partial
from itertools import combinations

import numpy as np

from core.calc.documents import Result
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.blocks import sets
from reliability.calc.blocks.formulas import Sheet, Term, product
from reliability.calc.blocks.structure import Block, uses, works
from reliability.calc.blocks.system import System
from reliability.calc.budget import Budget, TooLarge

MOST_IN_TABLE = 10
MOST_SETS = 60
_MOST_TERMS = 300
# Of the two exact formulas the longer is only a check, and is left out beyond this many terms.
_BRIEF = 32


def state_table(sheet: Sheet, block: Block) -> Result:
    """P is the sum over the states in which the system works."""
    names = list(uses(block))
    if len(names) > MOST_IN_TABLE:
        message = _("The table of states is given for at most %(limit)s elements: each one doubles it.")
        raise Refused(message % {"limit": MOST_IN_TABLE}, "working")
    states: list[Result] = []
    for failed in (one for count in range(len(names) + 1) for one in combinations(names, count)):
        factors = [sheet.figure("q" if name in failed else "p", name) for name in names]
        numbers, up = " · ".join(map(sheet.show, factors)), works(block, failed)
        states.append({"failed": list(failed), "works": up, "numbers": numbers, "value": math.prod(factors)})
    text = _(
        "List all the states, %(count)s in number. The probability of a state is the product of p for each "
        "element that works and q for each that has failed."
    )
    sheet.say(text % {"count": len(states)})
    totals = []
    for up, left, text in (
        (True, "P", _("Add up the states in which the system works: there are %(count)s.")),
        (False, "Q", _("As a check, add up those in which it has failed: there are %(count)s.")),
    ):
        values = [state["value"] for state in states if state["works"] == up]
        totals.append(math.fsum(values))
        sheet.say(text % {"count": len(values)})
        numbers = " + ".join([*map(sheet.show, values[:32]), *["…"] * (len(values) > 32)])
        sheet.steps[-1] |= {"formula": f"{left} = Σ Pᵢ", "numbers": numbers, "value": totals[-1]}
    return {"states": states, "reliability": totals[0], "unreliability": totals[1]}


def paths_and_cuts(sheet: Sheet, block: Block) -> Result:
    """Each family gives a bound, and the exact value once its product is multiplied out with p·p = p."""
    paths, cuts = _families(sheet, block)
    sheet.say(_("A minimal path is a smallest set of elements whose work keeps the system working."))
    _list(sheet, "p", paths, _("Path %(number)s: %(names)s."))
    sheet.say(_("A minimal cut is a smallest set of elements whose failure brings the system down."))
    _list(sheet, "q", cuts, _("Cut %(number)s: %(names)s."))
    q, p = np.array([sheet.chances[name] for name in uses(block)]).T
    place = {name: at for at, name in enumerate(uses(block))}
    of_paths, of_cuts = ([[place[name] for name in one] for one in family] for family in (paths, cuts))
    text = _("Paths in parallel, taken as independent, give an upper bound.")
    upper = float(-np.expm1(sets.log_none(of_paths, p, q)))
    sheet.write(text, "P(max)", lambda term: f"1 − {_none(term, 'p', paths)}", upper)
    text = _("Cuts in series, taken as independent, give a lower bound.")
    sheet.write(
        text, "P(min)", lambda term: _none(term, "q", cuts), float(np.exp(sets.log_none(of_cuts, q, p)))
    )

    found: Result = {}
    texts = {
        "p": _("For the exact P, multiply out the paths' formula, counting a repeated factor once: p·p = p."),
        "q": _("For the exact Q, multiply out the cuts' formula, counting a repeated factor once: q·q = q."),
    }
    polynomials = {"p": _multiplied_out(paths), "q": _multiplied_out(cuts)}
    shortest = min(filter(None, polynomials.values()), key=len, default=None)
    for side, terms in polynomials.items():
        if terms is shortest or 0 < len(terms) <= _BRIEF:
            value = sum(
                times * math.prod(_exact(sheet, side, one) for one in names) for names, times in terms
            )
            sheet.write(texts[side], side.upper(), partial(_polynomial, side, terms), float(value))
            up = value if side == "p" else 1 - value
            found = {"reliability": float(up), "unreliability": float(1 - up)}
    if not found:
        sheet.say(
            _("The exact formula has over %(limit)s terms, so it is not written out.")
            % {"limit": _MOST_TERMS}
        )
    return found


def _families(sheet: Sheet, block: Block) -> list[list[list[str]]]:
    budget, found = Budget(200_000, work=2e6), []
    try:
        system = System(block, budget)
        for solution in (system.dual(), system.solution):
            count, listed = sets.minimal_sets(solution, np.full(len(system.names), 0.5), MOST_SETS, budget)
            if count > MOST_SETS:
                raise TooLarge
            found.append([[system.names[at] for at in members] for members in listed])
    except TooLarge:
        message = _("The working by paths and cuts is given for at most %(limit)s of each.")
        raise Refused(message % {"limit": MOST_SETS}, "working") from None
    return found


def _list(sheet: Sheet, side: str, family: list[list[str]], text: str) -> None:
    for number, names in enumerate(family, 1):
        value = math.prod(sheet.figure(side, name) for name in names)
        words = text % {"number": number, "names": ", ".join(names)}
        sheet.write(words, f"{side.upper()}{number}", partial(product, side=side, names=names), value, 1)


def _none(term: Term, side: str, family: list[list[str]]) -> str:
    return " · ".join(f"(1 − {product(term, side, names)})" for names in family)


def _multiplied_out(family: list[list[str]]) -> list[tuple[list[str], int]]:
    """The terms of 1 − ∏(1 − set), or none if there are too many."""
    terms = Counter[frozenset[str]]()
    for names in family:
        for others, times in [*terms.items(), (frozenset[str](), -1)]:
            terms[others.union(names)] -= times
        terms = Counter({names: times for names, times in terms.items() if times})
        if len(terms) > 10 * _MOST_TERMS:
            break
    ordered = sorted(((sorted(names), times) for names, times in terms.items()), key=lambda t: (len(t[0]), t))
    return ordered if len(terms) <= _MOST_TERMS else []


def _exact(sheet: Sheet, side: str, name: str) -> Fraction:
    """The terms alternate in sign, so they are added as fractions, made from the tail that has the digits."""
    q, p = sheet.chances[name]
    failed = Fraction(q) if q < p else 1 - Fraction(p)
    return failed if side == "q" else 1 - failed


def _polynomial(side: str, terms: list[tuple[list[str], int]], term: Term) -> str:
    parts = (
        f"{'+' if times > 0 else '−'} {f'{abs(times)} · ' * (abs(times) > 1)}{product(term, side, names)}"
        for names, times in terms
    )
    return " ".join(parts).removeprefix("+ ")
