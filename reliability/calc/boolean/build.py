"""Builds the binary decision diagram of one module, trying variable orders under growing node limits.

The two cheapest orders first get a few thousand nodes, which settles most modules. Then all take turns, and
the last and dearest round is for the two that got furthest.
"""

from collections.abc import Iterator, Sequence
from functools import cache, partial

from oxidd.util import DDMemoryError

from reliability.calc.boolean.attempt import Attempt
from reliability.calc.boolean.diagram import Diagram
from reliability.calc.boolean.native import with_stack
from reliability.calc.boolean.orders import ORDERS, Part, lightest_first, most_shared_first
from reliability.calc.budget import Budget, TooLarge

_FIRST = 2**13
_ROUNDS = (2**19, 2**22)


def build(
    part: Part, outputs: Sequence[int], flipped: Sequence[int], budget: Budget
) -> tuple[list[int], Diagram]:
    """The leaves by level, and a diagram with a root for each output."""
    order_of = cache(lambda choice: ORDERS[choice](part))
    progress = [0] * len(ORDERS)
    tried: set[tuple[int, ...]] = set()
    for choice, capacity in _schedule(max(_FIRST, 8 * len(part.leaves)), budget.nodes, progress):
        order = order_of(choice)
        if (capacity, *order) in tried:
            continue
        tried.add((capacity, *order))
        budget.spend(400 + 10 * len(part.gates) + (capacity / 3 if capacity > _FIRST else 0))
        attempt = Attempt(part, order, capacity, budget)
        try:
            return order, with_stack(len(order), capacity, budget, partial(attempt.run, outputs, flipped))
        except (DDMemoryError, TooLarge):
            progress[choice] = attempt.gates_done
    raise TooLarge


def _schedule(first: int, most: int, progress: list[int]) -> Iterator[tuple[int, int]]:
    choices = range(len(ORDERS))
    for order in (lightest_first, most_shared_first):
        yield ORDERS.index(order), min(first, most)
    for capacity in _ROUNDS:
        for choice in choices:
            yield choice, min(capacity, most)
    for choice in sorted(choices, key=lambda choice: -progress[choice])[:2]:
        yield choice, most
