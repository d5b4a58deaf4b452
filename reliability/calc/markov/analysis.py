"""The `markov` calculation: availability, reliability and their means for a state graph."""

import math

import numpy as np

from core.calc.documents import Kind, Result
from reliability.calc.arrays import Array
from reliability.calc.markov.chain import Chain, reachable
from reliability.calc.markov.document import LONGEST, Markov
from reliability.calc.markov.steady import Fate, fate, log_sum
from reliability.calc.markov.transient import probabilities

_CURVE_POINTS = 51
_MOST_STATE_CURVES = 12
_SMALL = 128


def markov(document: Markov) -> Result:
    """
    >>> states, transitions = {"ok": "up", "repair": "down"}, [("ok", "repair", 1), ("repair", "ok", 3)]
    >>> round(markov(Markov(states=states, transitions=transitions, initial="ok"))["mttf"], 9)
    1.0
    """
    chain, times = document.chain(), np.array(document.times, dtype=float)
    ending, first_failure = fate(chain.rates, chain.start), fate(*chain.until_failure())
    result: Result = {"states": chain.names, "up": chain.up.tolist(), "times": document.times}
    result |= _steady(chain, ending) | _lifetime(chain, first_failure)

    # Availability settles in a few repair times and reliability falls over the MTTF: each needs its axis.
    settling = _grid(times, _settling_time(chain, ending))
    ageing = _grid(times, 3 * result["mttf"] if 0 < result["mttf"] < math.inf else settling[-1])
    states = probabilities(chain.rates, chain.start, np.append(times, settling), (0, 0.5))
    unfailed = probabilities(*chain.until_failure(), np.append(times, ageing), (0.5, 1))
    asked, drawn = np.split(states, [len(times)])
    unfailed_asked, unfailed_drawn = np.split(unfailed, [len(times)])
    shown = np.sort(np.argsort(-drawn.max(axis=0), kind="stable")[:_MOST_STATE_CURVES])
    if document.diagram:
        result["transitions"] = document.graph()[1]
    return result | {
        **_availability(chain, asked),
        **_reliability(unfailed_asked),
        "state_probabilities": dict(zip(chain.names, asked.T.tolist(), strict=True)),
        "availability_curve": {
            "times": settling.tolist(),
            **_availability(chain, drawn),
            "states": {chain.names[at]: drawn[:, at].tolist() for at in shown},
        },
        "reliability_curve": {"times": ageing.tolist(), **_reliability(unfailed_drawn)},
        "transition_count": int(np.count_nonzero(chain.rates)),
        "notes": _notes(chain, ending, first_failure, result),
    }


def _exp(logarithm: float) -> float:
    with np.errstate(over="ignore"):
        return float(np.exp(logarithm))


def _steady(chain: Chain, ending: Fate) -> Result:
    up, down = log_sum(ending.log_limit[chain.up]), log_sum(ending.log_limit[~chain.up])
    with np.errstate(divide="ignore"):
        flow = log_sum(ending.log_limit + np.log(chain.failing))
    return {
        "steady_availability": min(_exp(up), 1.0),
        "steady_unavailability": min(_exp(down), 1.0),
        "failure_frequency": _exp(flow),
        "mean_up_time": _exp(up - flow) if up > -math.inf else None,
        "mean_down_time": _exp(down - flow) if down > -math.inf else None,
        "steady_probabilities": dict(zip(chain.names, np.exp(ending.log_limit).tolist(), strict=True)),
    }


def _lifetime(chain: Chain, first_failure: Fate) -> Result:
    never = log_sum(first_failure.log_limit[:-1])
    names = [name for name, up in zip(chain.names, chain.up, strict=True) if up]
    times = dict(zip(names, map(_exp, first_failure.log_time), strict=False))
    return {
        "mttf": math.inf if never > -math.inf else _exp(log_sum(first_failure.log_time)),
        "never_fails": min(_exp(never), 1.0),
        "time_before_failure": {} if never > -math.inf else times,
    }


def _availability(chain: Chain, states: Array) -> Result:
    return {
        "availability": np.minimum(states[:, chain.up].sum(axis=1), 1).tolist(),
        "unavailability": np.minimum(states[:, ~chain.up].sum(axis=1), 1).tolist(),
        "failure_flow": (states @ chain.failing).tolist(),
    }


def _reliability(unfailed: Array) -> Result:
    return {
        "reliability": np.minimum(unfailed[:, :-1].sum(axis=1), 1).tolist(),
        "unreliability": np.minimum(unfailed[:, -1], 1).tolist(),
    }


def _settling_time(chain: Chain, ending: Fate) -> float:
    """A span for the chart only: the time to reach a closed class, and several stays in its rarer states."""
    leaving = chain.rates.sum(axis=1)
    lesser = (ending.log_limit > -math.inf) & (leaving > 0)
    lesser[ending.log_limit.argmax()] = False
    span = 3 * _exp(log_sum(ending.log_time)) + 8 / leaving[lesser].min(initial=math.inf)
    return span or 1.0


def _grid(times: Array, natural: float) -> Array:
    """Up to the last time asked for, or else `natural`. An early rise gets points of its own."""
    end = times.max(initial=0) or min(float(f"{natural:.1e}"), LONGEST)
    early = np.linspace(0, natural, _CURVE_POINTS // 2 + 1) if natural < end / 2 else np.zeros(0)
    return np.union1d(np.linspace(0, end, _CURVE_POINTS), early)


def _notes(chain: Chain, ending: Fate, first_failure: Fate, result: Result) -> list[Result]:
    live = np.isin(np.arange(len(chain.up)), reachable(chain.rates, chain.start > 0))
    places = {
        "unreachable": np.flatnonzero(~live),
        "absorbing": np.flatnonzero(live & ~chain.rates.any(axis=1)),
        "starts_down": np.flatnonzero(~chain.up & (chain.start > 0)),
    }
    notes = [{"code": code, "states": at.tolist()} for code, at in places.items() if len(at)]
    may_last = first_failure.log_limit[:-1].max(initial=-math.inf) > -math.inf
    facts = {
        "beyond_range": result["mttf"] == math.inf and not may_last,
        "no_failure": chain.up[live].all(),
        "may_never_fail": may_last and not chain.up[live].all(),
        "several_endings": len(ending.classes) > 1,
    }
    return notes + [{"code": code, "states": []} for code, holds in facts.items() if holds]


def is_small(document: Markov) -> bool:
    return len(document.graph()[0]) <= _SMALL


MARKOV = Kind(Markov, markov, heavy=True, small=is_small)
