"""Lets a long calculation say how far it is, without knowing who listens."""

from collections.abc import Callable
from contextvars import ContextVar

listener: ContextVar[Callable[[float], object] | None] = ContextVar("listener", default=None)


def report(fraction: float) -> None:
    if tell := listener.get():
        tell(fraction)
