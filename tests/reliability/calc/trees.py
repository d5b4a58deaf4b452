"""Builders of test trees, and answers by enumerating every state in exact fractions."""

import itertools
import math
import random
from fractions import Fraction

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st

from core.calc.registry import calculate
from core.errors import Refused

MONOTONE = ("and", "or", "or", "at_least", "inhibit")
ANY_LOGIC = (*MONOTONE, "not", "xor")
CHANCES = (0.5, 0.1, 0.3, 0.9, 1e-3, 1e-20, 1 - 1e-12, 0.0, 1.0)


def quickly(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )


def close(value, rel=1e-9):
    return pytest.approx(value, rel=rel, abs=0)


def gate(op, *inputs, **more):
    return {"op": op, "inputs": list(inputs), **more}


def tree(gates, events, **more):
    events = {name: one if isinstance(one, dict) else {"probability": one} for name, one in events.items()}
    return {"kind": "fault_tree", "top": "T", "gates": gates, "events": events, **more}


def single(event, **more):
    return tree({"T": gate("or", "A")}, {"A": event}, **more)


def exponential(rate, **more):
    return {"law": "exponential", "rate": rate, **more}


def run(document, **more):
    return calculate(document | more, ["reliability"])


def top(document, **more):
    return run(document, only=["probability"], **more)["probability"]


def refusal(document):
    with pytest.raises(Refused) as caught:
        run(document)
    return caught.value


def codes(result):
    return {note["code"] for note in result["notes"]}


def random_tree(seed, events, gates, ops=MONOTONE, chances=CHANCES[:5]):
    """Every gate is under the top; events and gates are shared freely."""
    dice = random.Random(seed)
    names, made, loose = [f"e{at}" for at in range(events)], {}, []
    for at in range(gates):
        op = dice.choice(ops)
        inputs = dice.sample(names, 1 if op == "not" else min(len(names), dice.randint(2, 4)))
        made[f"g{at}"] = gate(
            op, *inputs, **({"k": dice.randint(1, len(inputs))} if op == "at_least" else {})
        )
        names.append(f"g{at}")
        loose = [name for name in loose if name not in inputs] + [f"g{at}"]
    made["T"] = gate(dice.choice(("and", "or")), *loose)
    used = {name for one in made.values() for name in one["inputs"]}
    return tree(made, {name: dice.choice(chances) for name in names[:events] if name in used})


def small_trees(ops):
    seeds, sizes = st.integers(0, 10**6), st.integers(2, 7)
    return st.builds(
        random_tree, seeds, sizes, st.integers(1, 9), st.just(ops), st.sampled_from([CHANCES, CHANCES[:6]])
    )


def grid(size, q=0.2):
    """Some two neighbours on a square grid both fail: hard for any variable order."""
    cells = list(itertools.product(range(size), repeat=2))
    pairs = [
        ((x, y), (x + dx, y + dy))
        for x, y in cells
        for dx, dy in ((0, 1), (1, 0))
        if max(x + dx, y + dy) < size
    ]
    gates = {f"{a}{b}": gate("and", str(a), str(b)) for a, b in pairs}
    return tree(gates | {"T": gate("or", *gates)}, {str(cell): q for cell in cells})


def occurring(document, failed):
    """Everything that occurs when these events do. Gates must be listed after their inputs."""
    found = set(failed)
    for name, one in document["gates"].items():
        count, size = sum(item in found for item in one["inputs"]), len(one["inputs"])
        rules = {"or": count > 0, "not": count == 0, "xor": count % 2, "at_least": count >= one.get("k", 0)}
        if rules.get(one["op"], count == size):
            found.add(name)
    return found


class BruteForce:
    def __init__(self, document):
        self.q = {name: Fraction(event["probability"]) for name, event in document["events"].items()}
        subsets = (
            frozenset(some)
            for size in range(len(self.q) + 1)
            for some in itertools.combinations(self.q, size)
        )
        self.states = {failed: occurring(document, failed) for failed in subsets}
        self.weights = {
            failed: math.prod(q if name in failed else 1 - q for name, q in self.q.items())
            for failed in self.states
        }

    def chance(self, holds):
        return sum(weight for failed, weight in self.weights.items() if holds(failed))

    def of(self, name, add=(), remove=()):
        return self.chance(lambda failed: name in self.states[failed.union(add).difference(remove)])

    def cuts(self):
        found = []
        for failed, occurs in self.states.items():
            if "T" in occurs and not any(cut <= failed for cut in found):
                found.append(failed)
        return found
