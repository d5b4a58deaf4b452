"""The lines of a hand calculation. Each formula is written twice: in symbols, and with the numbers put in."""

import math
from collections.abc import Callable, Iterable, Mapping
from itertools import combinations

from core.calc.documents import Result
from core.errors import Refused
from core.i18n import gettext as _

# Writes an element's figure: `term("p", name)` or `term("q", name)`.
Term = Callable[[str, str], str]
MOST_STEPS = 200
_MOST_SPELT = 5


class Sheet:
    """The steps so far, and (q, p) of every element and of every block that has replaced some."""

    def __init__(self, chances: Mapping[str, tuple[float, float]], show: Callable[[float], str]) -> None:
        self.chances, self.show = dict(chances), show
        self.steps: list[Result] = []
        self._made = 0

    def figure(self, side: str, name: str) -> float:
        return self.chances[name][side == "p"]

    def fresh(self) -> str:
        """A name for an equivalent block."""
        while True:
            self._made += 1
            if (name := _("B%(number)s") % {"number": self._made}) not in self.chances:
                return name

    def say(self, text: str, depth: int = 0) -> None:
        if len(self.steps) >= MOST_STEPS:
            message = _("The working would take more than %(limit)s steps, too many to follow.")
            raise Refused(message % {"limit": MOST_STEPS}, "working")
        self.steps.append({"text": text, "depth": depth})

    def write(self, text: str, left: str, right: Callable[[Term], str], value: float, depth: int = 0) -> None:
        self.say(text, depth)
        self.steps[-1] |= {
            "formula": f"{left} = {right(symbol)}",
            "numbers": right(lambda side, name: self.show(self.figure(side, name))),
            "value": value,
        }


def symbol(side: str, name: str) -> str:
    return f"{side}({name})"


def product(term: Term, side: str, names: Iterable[str]) -> str:
    return " · ".join(term(side, name) for name in names)


def exactly(chances: Iterable[tuple[float, float]]) -> list[float]:
    """The chance that exactly 0, 1, 2, … of these work."""
    counts = [1.0]
    for q, p in chances:
        counts = [q * same + p * fewer for same, fewer in zip([*counts, 0], [0, *counts], strict=True)]
    return counts


def group_formula(sheet: Sheet, need: int, names: list[str], term: Term) -> str:
    count = len(names)
    if need == count:
        return product(term, "p", names)
    if need == 1:
        return f"1 − {product(term, 'q', names)}"
    sizes = range(need, count + 1)
    if len({sheet.chances[name] for name in names}) == 1:
        p, q = ("p", "q") if term is symbol else (term("p", names[0]), term("q", names[0]))
        return " + ".join(
            " · ".join(
                filter(None, [str(math.comb(count, k)) * (k < count), _power(p, k), _power(q, count - k)])
            )
            for k in sizes
        )
    if count > _MOST_SPELT:
        counts = exactly(sheet.chances[name] for name in names)
        return " + ".join(f"P(k = {k})" if term is symbol else sheet.show(counts[k]) for k in sizes)
    return " + ".join(
        " · ".join(term("p" if at in up else "q", name) for at, name in enumerate(names))
        for k in sizes
        for up in combinations(range(count), k)
    )


def _power(base: str, exponent: int) -> str:
    if exponent < 2:
        return base * exponent
    raised = str(exponent).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"({base}){raised}" if "·" in base or "e" in base else base + raised
