"""Q(t) and P(t) of a chain of elements under one variant of redundancy.

A unit is the whole chain (general redundancy) or one part (separate). With w working units and s spares:

- permanent: P = Σ C(w + s, i)·pⁱ·qʷ⁺ˢ⁻ⁱ over i ≥ w; the multiplicity s/w is fractional when w > 1;
- voting: the same with a majority of s + 1 units, in series with the voter;
- replacement: the standby group of `reliability.calc.standby`;
- sliding: replacement in which all the alike parts of an element share the spares.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.arrays import Array, Chances
from reliability.calc.elements import Element, Standby
from reliability.calc.laws import chances, from_hazard, in_series, weibull_shape
from reliability.calc.redundancy.document import Scheme, Variant, complement

Life = Callable[[Array], Chances]


@dataclass(frozen=True)
class Group:
    """`count` alike groups in series. `element` is None when the unit is the whole chain."""

    element: str | None
    count: int
    working: int
    spares: int
    unit: Life
    life: Life


def with_law(element: Element, time: float) -> Element:
    """A bare probability stands for the constant rate that gives it at `time`."""
    if element.law:
        return element
    p = element.reliability if element.reliability is not None else complement(element.probability or 0)
    q = element.probability if element.probability is not None else complement(p)
    rate = float(hazard((np.array(q), np.array(p)))) / time
    return Element(law="exponential", rate=rate, quantity=element.quantity)


def hazard(both: Chances) -> Array:
    """−ln P."""
    q, p = both
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(q < 0.5, -np.log1p(-q), -np.log(p)) + 0.0


def series(lives: Iterable[tuple[Life, int]]) -> Life:
    listed = list(lives)
    return lambda time: from_hazard(sum(count * hazard(life(time)) for life, count in listed) + 0 * time)


def plain(parts: Sequence[Element]) -> Life:
    return series((_life_of(part), 1) for part in parts)


def _life_of(element: Element) -> Life:
    return lambda time: chances(element, time)


def single(element: Element) -> Element:
    return element.model_copy(update={"quantity": 1})


def groups(elements: dict[str, Element], variant: Variant, time: float) -> list[Group]:
    working, spares = variant.working, variant.spares
    if variant.method == "voting":
        working, spares = spares // 2 + 1, spares // 2
    voter = with_law(Element(reliability=variant.voter), time)

    def group(name: str | None, parts: list[Element], count: int, working: int) -> Group:
        life = backed(parts, variant, working, spares)
        if variant.voter < 1:
            life = series([(life, 1), (_life_of(voter), 1)])
        return Group(name, count, working, spares, plain(parts), life)

    if variant.scope == "general":
        return [group(None, list(elements.values()), 1, working)]
    found = []
    for name, element in elements.items():
        one = single(element)
        if variant.element not in (None, name):
            found.append(Group(name, element.quantity, 1, 0, _life_of(one), _life_of(one)))
        elif variant.method == "sliding":
            found.append(group(name, [one], 1, element.quantity))
        else:
            found.append(group(name, [one], element.quantity, working))
    return found


def backed(parts: Sequence[Element], scheme: Scheme, working: int, spares: int) -> Life:
    """A group of units, each of which is `parts` in series."""
    unit = plain(parts)
    if not spares:
        return lambda time: in_series(*unit(time), working)
    if scheme.method in ("permanent", "voting") or (scheme.idle == 1 and scheme.switch == 1):
        return lambda time: _at_least(unit(time), working, spares)
    law = _one_law(parts)
    if law is None or (law.law != "exponential" and (scheme.idle or working > 1)):
        raise Refused(
            _(
                "This replacement needs constant failure rates. With other laws only the cold standby of "
                "one working part, or a hot reserve with a perfect switch, can be calculated."
            )
        )
    standby = Standby.model_construct(
        spares=spares, working=working, idle_rate=scheme.idle * law.failure_rate, switch=scheme.switch
    )
    return _life_of(law.model_copy(update={"standby": standby}))


def _at_least(unit: Chances, working: int, spares: int) -> Chances:
    from scipy.special import betainc, betaincc

    q, p = unit
    failed = np.where(q < 0.5, betainc(spares + 1, working, q), betaincc(working, spares + 1, p))
    return failed, np.where(q < 0.5, betaincc(spares + 1, working, q), betainc(working, spares + 1, p))


def _one_law(parts: Sequence[Element]) -> Element | None:
    """The law of the parts in series, if it is one of the named ones."""
    if len(parts) == 1 and parts[0].quantity == 1:
        return parts[0]
    if all(part.law == "exponential" for part in parts):
        return Element(law="exponential", rate=math.fsum(part.failure_rate * part.quantity for part in parts))
    if all(part.scale for part in parts) and len({weibull_shape(part) for part in parts}) == 1:
        shape, least = weibull_shape(parts[0]), min(part.scale or 0 for part in parts)
        weight = math.fsum(part.quantity * (least / (part.scale or 1)) ** shape for part in parts)
        return Element(law="weibull", shape=shape, scale=least / weight ** (1 / shape))
    return None
