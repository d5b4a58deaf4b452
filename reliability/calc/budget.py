"""Limits on a calculation, so that a hard model ends in an honest answer and not in a hang."""

import math
import time
from dataclasses import dataclass


class TooLarge(Exception):
    """The exact method would pass its limit of nodes, work or time."""


# With its tables and cache, a manager of this many nodes stays under 2 GB.
MOST_NODES = 24_000_000


@dataclass
class Budget:
    """`nodes` bounds one decision diagram; `deadline` is on the monotonic clock.

    `work` is counted in steps of roughly a microsecond. Unlike the clock it does not depend on the load
    of the machine, so a verdict based on it is the same every time.
    """

    nodes: int = MOST_NODES
    deadline: float = math.inf
    work: float = math.inf
    parent: "Budget | None" = None

    def spend(self, steps: float = 0) -> None:
        if self.parent:
            self.parent.spend(steps)
        self.work -= steps
        if self.work < 0 or time.monotonic() > self.deadline:
            raise TooLarge

    def share(self, fraction: float, nodes: int | None = None) -> "Budget":
        """A part of the time that is left, so that one stage cannot starve those after it."""
        now = time.monotonic()
        deadline = now + (self.deadline - now) * fraction
        return Budget(min(self.nodes, nodes or self.nodes), deadline, parent=self)
