"""Keeps OxiDD within bounds: a manager per attempt, and a stack deep enough for its recursion."""

import math
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

from oxidd.util import DDMemoryError

from reliability.calc.budget import Budget, TooLarge

T = TypeVar("T")

# OxiDD recurses once per variable on the caller's stack, and an overflow kills the process.
_SHALLOW = 500
_BRIEF = 2**16
_GRACE = 0.2
_BYTES_PER_VARIABLE = 1024
_LARGEST_STACK = 240 * 2**20  # Windows allows less than 256 MB.
_stack_size_lock = threading.Lock()


def new_manager(kind: Any, capacity: int, variables: int) -> Any:
    # With a cache much smaller than the diagram, one operation can repeat its work for hours.
    manager = kind(capacity + 2 * variables, max(2**13, min(capacity // 4, 2**23)), 1)
    manager.add_vars(variables)
    return manager


def with_stack(variables: int, capacity: int, budget: Budget, work: Callable[[], T]) -> T:
    """Large work runs in a thread of its own, and is not waited for past the deadline.

    An OxiDD operation cannot be interrupted; an abandoned thread ends at its next check of the budget.
    """
    if variables <= _SHALLOW and capacity <= _BRIEF:
        return work()
    size = (4 + variables * _BYTES_PER_VARIABLE // 2**20) * 2**20
    if size > _LARGEST_STACK:
        raise TooLarge
    outcome: list[Any] = []

    def run() -> None:
        try:
            outcome.append(work())
        except BaseException as error:
            outcome.append(error)

    thread = threading.Thread(target=run, daemon=True)
    with _stack_size_lock:  # The size is a setting of the whole process.
        usual = threading.stack_size(size)
        try:
            thread.start()
        finally:
            threading.stack_size(usual)
    left = budget.deadline - time.monotonic()
    thread.join(max(left, 0) + _GRACE if left < math.inf else None)
    if not outcome:
        raise TooLarge
    if isinstance(outcome[0], BaseException):
        raise outcome.pop()
    return outcome[0]


def growing(kind: Any, variables: int, start: int, budget: Budget, work: Callable[[Any], T]) -> T:
    """Run `work` on ever larger managers until one holds it."""
    capacity = max(start, 4096)
    while True:
        capacity = min(capacity, budget.nodes)
        budget.spend(300 + capacity / 20)
        try:
            return with_stack(
                variables, capacity, budget, partial(work, new_manager(kind, capacity, variables))
            )
        except DDMemoryError:
            if capacity == budget.nodes:
                break
        capacity *= 8
    raise TooLarge
