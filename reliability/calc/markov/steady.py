"""Where a chain ends up, and how long it takes, without one subtraction.

The elimination of Grassmann, Taksar and Heyman removes a state k by λᵢⱼ += λᵢₖ·λₖⱼ/Sₖ, with Sₖ the sum of
its rates to the states that remain, and then finds xₖ = Σ xᵢ·λᵢₖ/Sₖ backwards. Every result keeps its
relative precision however stiff the chain. It takes n³/3 steps at most.

A reducible chain is split into its closed classes and the passing states. The mean time in each passing
state is the same elimination on a chain that starts again whenever it leaves them.
"""

from dataclasses import dataclass

import numpy as np

from reliability.calc.arrays import Array
from reliability.calc.markov.chain import reachable


@dataclass(frozen=True)
class Fate:
    """Logarithms, since the states of one chain may differ by more than a float can span."""

    classes: list[Array]
    log_limit: Array
    # The mean time spent in each state before a closed class is entered.
    log_time: Array


def fate(rates: Array, start: Array) -> Fate:
    """
    >>> np.exp(fate(np.array([[0, 1.0], [3, 0]]), np.array([1.0, 0])).log_limit).round(2).tolist()
    [0.75, 0.25]
    """
    classes, passing = _classes(rates, start)
    log_limit, log_time = np.full((2, len(start)), -np.inf)
    with np.errstate(divide="ignore"):
        if len(passing):
            restarting = np.zeros((len(passing) + 1,) * 2)
            restarting[0, 1:] = start[passing]
            restarting[1:, 0] = rates[np.ix_(passing, np.concatenate(classes))].sum(axis=1)
            restarting[1:, 1:] = rates[np.ix_(passing, passing)]
            log_time[passing] = _log_weights(restarting)[1:]
        for members in classes:
            entering = log_time[passing] + np.log(rates[np.ix_(passing, members)].sum(axis=1))
            share = log_sum(np.append(entering, np.log(start[members].sum())))
            weights = _log_weights(rates[np.ix_(members, members)])
            log_limit[members] = share + weights - log_sum(weights)
    return Fate(classes, log_limit - log_sum(log_limit), log_time)


def log_sum(logs: Array) -> float:
    return float(np.logaddexp.reduce(logs, initial=-np.inf))


def _classes(rates: Array, start: Array) -> tuple[list[Array], Array]:
    """Of the states that can be reached: the groups that are never left, and the rest."""
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import connected_components

    live = np.sort(reachable(rates, start > 0))
    linked = rates[np.ix_(live, live)] > 0
    group = connected_components(csr_array(linked), connection="strong")[1]
    left = np.isin(group, group[(linked & (group[:, None] != group)).any(axis=1)])
    return [live[group == closed] for closed in np.unique(group[~left])], live[left]


def _log_weights(rates: Array) -> Array:
    """The stationary weights of an irreducible chain, with 1 for its first state."""
    # The states farthest from the first go first, so each still has one of its own transitions and Sₖ > 0.
    order = reachable(rates.T, np.arange(len(rates)) == 0)
    ordered = rates[np.ix_(order, order)]
    try:
        with np.errstate(under="raise"):
            shares = _eliminate(ordered.copy(), np.add, np.multiply, np.divide)
        shares = np.log(shares)
    except FloatingPointError:
        # A path too unlikely for a float may still be the only way between two likely regions.
        shares = _eliminate(np.log(ordered), np.logaddexp, np.add, np.subtract)
    weights = np.zeros(len(rates))
    for state in range(1, len(rates)):
        weights[state] = log_sum(weights[:state] + shares[:state, state])
    return weights[np.argsort(order)]


def _eliminate(table: Array, plus: np.ufunc, times: np.ufunc, over: np.ufunc) -> Array:
    """Leaves λᵢₖ/Sₖ above the diagonal. The operations are those on numbers or on their logarithms."""
    nothing = plus.identity
    for state in range(len(table) - 1, 0, -1):
        top, left = np.argmax(table[:state, state] != nothing), np.argmax(table[state, :state] != nothing)
        into, out = table[top:state, state], table[state, left:state]
        over(into, plus.reduce(out), out=into)
        rest = table[top:state, left:state]
        plus(rest, times.outer(into, out), out=rest)
    return table
