"""A continuous-time Markov chain whose states are up or down."""

from dataclasses import dataclass

import numpy as np

from reliability.calc.arrays import Array

MOST_STATES = 2048
MOST_TRANSITIONS = 50_000

Transition = tuple[str, str, float]


@dataclass(frozen=True)
class Chain:
    """`rates[i, j]` leads from state i to state j. The diagonal is zero: no method here needs −Σλ."""

    names: list[str]
    up: Array
    rates: Array
    start: Array

    @classmethod
    def of(cls, states: dict[str, str], transitions: list[Transition], start: dict[str, float]) -> "Chain":
        place = {name: at for at, name in enumerate(states)}
        rates = np.zeros((len(states), len(states)))
        for source, target, rate in transitions:
            rates[place[source], place[target]] += rate
        shares = np.array([start.get(name, 0.0) for name in states])
        up = np.array([state == "up" for state in states.values()])
        return cls(list(states), up, rates, shares / shares.sum())

    @property
    def failing(self) -> Array:
        """The rate at which each state leads from up to down."""
        return self.rates[:, ~self.up].sum(axis=1) * self.up

    def until_failure(self) -> tuple[Array, Array]:
        """Rates and start over the up states and one last state, "has failed", which is never left."""
        count = int(self.up.sum())
        rates = np.zeros((count + 1, count + 1))
        rates[:count, :count] = self.rates[np.ix_(self.up, self.up)]
        rates[:count, count] = self.failing[self.up]
        return rates, np.append(self.start[self.up], self.start[~self.up].sum())


def reachable(rates: Array, sources: Array) -> Array:
    """The places of the states that can be reached from the mask `sources`, nearest first."""
    seen, layers = sources.copy(), [np.flatnonzero(sources)]
    while len(layers[-1]):
        layers.append(np.flatnonzero((rates[layers[-1]] > 0).any(axis=0) & ~seen))
        seen[layers[-1]] = True
    return np.concatenate(layers)
