"""Keeps OxiDD within bounds: a manager per attempt, and a stack deep enough for its recursion."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from typing import Any, TypeVar

from oxidd.util import DDMemoryError

from reliability.calc.budget import Budget, TooLarge

T = TypeVar("T")

# OxiDD recurses once per variable on the caller's stack, and an overflow kills the process.
_SHALLOW = 500
_BYTES_PER_VARIABLE = 1024
_LARGEST_STACK = 240 * 2**20  # Windows allows less than 256 MB.
_stack_size_lock = threading.Lock()


def new_manager(kind: Any, capacity: int, variables: int) -> Any:
    # A small cache is cheap to clear and stays in the processor's own.
    manager = kind(capacity + 2 * variables, max(1024, min(capacity // 4, 2**23)), 1)
    manager.add_vars(variables)
    return manager


def with_stack(variables: int, work: Callable[[], T]) -> T:
    if variables <= _SHALLOW:
        return work()
    size = (4 + variables * _BYTES_PER_VARIABLE // 2**20) * 2**20
    if size > _LARGEST_STACK:
        raise TooLarge
    outcome: Future[T] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    thread = threading.Thread(target=run, daemon=True)
    with _stack_size_lock:  # The size is a setting of the whole process.
        usual = threading.stack_size(size)
        try:
            thread.start()
        finally:
            threading.stack_size(usual)
    thread.join()
    return outcome.result()


def growing(kind: Any, variables: int, start: int, budget: Budget, work: Callable[[Any], T]) -> T:
    """Run `work` on ever larger managers until one holds it."""
    capacity = max(start, 4096)
    while True:
        capacity = min(capacity, budget.nodes)
        budget.spend(300 + capacity / 20)
        try:
            return with_stack(variables, lambda: work(new_manager(kind, capacity, variables)))  # noqa: B023
        except DDMemoryError:
            if capacity == budget.nodes:
                break
        capacity *= 8
    raise TooLarge
