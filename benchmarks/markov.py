"""Times the steady state, MTTF and curves of stiff 1,024-state chains, and the cheapest spares.

usage: python benchmarks/markov.py
"""

import math
import random
import time
from typing import Any

from core.calc.registry import calculate

_LIMIT = 10


def pairs(crews: int | None, times: list[float]) -> dict[str, Any]:
    """Five duplicated stages in series, with rates from 1e-9 to 10."""
    elements = {
        f"E{at}": {"law": "exponential", "rate": 10 ** (at / 2 - 9), "repair_rate": 10 ** (1 - at / 3)}
        for at in range(10)
    }
    structure = {"series": [{"parallel": [f"E{at}", f"E{at + 1}"]} for at in range(0, 10, 2)]}
    diagram = {"elements": elements, "structure": structure}
    return {"kind": "markov", "diagram": diagram, "crews": crews, "times": times}


def tangle(times: list[float]) -> dict[str, Any]:
    """Forty random transitions from each state, so that nothing stays sparse, and one down state."""
    chance, names = random.Random(1), [f"S{at}" for at in range(1024)]
    links = [(one, other) for one in names for other in chance.sample(names, 40) if one != other]
    return {
        "kind": "markov",
        "states": dict.fromkeys(names, "up") | {names[-1]: "down"},
        "initial": names[0],
        "transitions": [[one, other, 10 ** chance.uniform(-9, 1)] for one, other in links],
        "times": times,
    }


def spares() -> dict[str, Any]:
    chance = random.Random(1)
    parts = [
        {
            "name": str(at),
            "reliability": chance.uniform(0.6, 0.99),
            "cost": chance.randint(100, 10**5),
            "quantity": 5,
        }
        for at in range(100)
    ]
    return {"kind": "redundancy", "elements": parts, "target": {"reliability": 0.99}}


def timed(title: str, document: dict[str, Any]) -> dict[str, Any]:
    start, used = time.perf_counter(), time.process_time()
    result = calculate(document, ["reliability"])
    wall, processor = time.perf_counter() - start, time.process_time() - used
    print(f"{title}: {wall:.2f} s, {processor:.2f} s of CPU{'' if wall < _LIMIT else ' (over the limit)'}")
    return result


def main() -> None:
    times = [87_600 * step / 200 for step in range(1, 201)]
    timed("1,024 states, two crews, 200 times", pairs(2, times))
    timed("1,024 states, two crews, curves to 3 MTTF", pairs(2, []))
    timed("1,024 states, 41,000 random transitions, 200 times", tangle(times))
    document = pairs(None, times)
    result = timed("1,024 states, a crew for each element, 200 times", document)
    # Independent elements have a closed form for every state: here the one in which all ten are down.
    rates = [(one["rate"], one["repair_rate"]) for one in document["diagram"]["elements"].values()]
    exact = math.prod(-a / (a + b) * math.expm1(-(a + b) * times[0]) for a, b in rates)
    found = result["state_probabilities"][result["states"][-1]][0]
    print(f"  its rarest state: {found:.6e}, relative error {abs(found / exact - 1):.0e}")
    timed("cheapest spares for 500 parts of 100 kinds", spares())


if __name__ == "__main__":
    main()
