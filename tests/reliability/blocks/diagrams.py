"""Diagrams for the tests, and a brute force that shares no code with the calculation."""

import math
from fractions import Fraction
from itertools import combinations

from hypothesis import strategies as st

from core.calc.registry import calculate

NAMES = list("abcdef")


def solved(document, kind="block_diagram"):
    return calculate({"kind": kind} | document, ["reliability"])


def network(links, source="in", sink="out"):
    return {"network": {"source": source, "sink": sink, "links": links}}


def bridge(**more):
    """P = 0.766."""
    links = [["in", "u", "1"], ["in", "v", "2"], ["u", "v", "3"], ["u", "out", "4"], ["v", "out", "5"]]
    elements = {str(at): {"reliability": (10 - at) / 10} for at in range(1, 6)}
    return {"kind": "block_diagram", "elements": elements, "structure": network(links)} | more


def is_up(block, up):
    if isinstance(block, str):
        return block in up
    if net := block.get("network"):
        seen, live = {net["source"]}, [link[:2] for link in net["links"] if is_up(link[2], up)]
        for _round in live:
            seen |= {node for ends in live if seen.intersection(ends) for node in ends}
        return net["sink"] in seen
    states = [is_up(one, up) for one in block.get("series") or block.get("parallel") or block["of"]]
    return all(states) if "series" in block else sum(states) >= block.get("at_least", 1)


def subsets(names):
    return [frozenset(one) for size in range(len(names) + 1) for one in combinations(names, size)]


def exact_failure(structure, failing):
    chances = {name: Fraction(q) for name, q in failing.items()}
    return sum(
        math.prod(1 - q if name in up else q for name, q in chances.items())
        for up in subsets(chances)
        if not is_up(structure, up)
    )


def minimal(family):
    return {one for one in family if not any(other < one for other in family)}


@st.composite
def _compound(draw, blocks):
    kind = draw(st.sampled_from(["series", "parallel", "of", "network", "bridge"]))
    if kind in ("network", "bridge"):
        pairs = ["iu", "uo"] + ["iv", "uv", "vo"] * (kind == "bridge")
        pairs += draw(st.lists(st.text("iuvwo", min_size=2, max_size=2), max_size=4))
        return network(
            [[*pair, draw(st.sampled_from(NAMES) if at else blocks)] for at, pair in enumerate(pairs)],
            "i",
            "o",
        )
    members = draw(st.lists(blocks, min_size=1, max_size=4))
    return {kind: members} | ({"at_least": draw(st.integers(1, len(members)))} if kind == "of" else {})


structures = st.recursive(st.sampled_from(NAMES), _compound, max_leaves=5)
failings = st.fixed_dictionaries(dict.fromkeys(NAMES, st.sampled_from([1e-12, 1e-4, 0.1, 0.25, 0.5, 0.9])))
