import gc
import math
import subprocess
import sys
import threading

import numpy as np
import pytest

from core.calc import progress
from core.calc.documents import validate
from reliability.calc.boolean import approximate, fussell_vesely
from reliability.calc.boolean.bounds import bounds
from reliability.calc.boolean.native import with_stack
from reliability.calc.budget import Budget, TooLarge
from reliability.calc.faulttree.document import FaultTree
from reliability.calc.faulttree.model import Model
from reliability.calc.faulttree.quick import is_quick, quick_result
from tests.reliability.calc.trees import (
    ANY_LOGIC,
    MONOTONE,
    BruteForce,
    close,
    codes,
    exponential,
    gate,
    grid,
    random_tree,
    run,
    single,
    top,
    tree,
)


def quick(document):
    return is_quick(validate(FaultTree, document))


def test_a_chain_of_ten_thousand_gates_needs_no_recursion():
    count, expected = 10_000, 0.5
    gates = {f"g{at}": gate("and" if at % 2 else "or", f"e{at}", f"g{at - 1}") for at in range(1, count)}
    events = {f"e{at}": 0.9999 if at % 2 else 0.0001 for at in range(1, count)}
    for at in range(1, count):
        expected = expected * 0.9999 if at % 2 else 1 - (1 - expected) * 0.9999
    assert top(tree(gates, events | {"g0": 0.5}), top=f"g{count - 1}") == close(expected)


def test_one_module_of_thousands_of_variables_is_solved():
    count, q = 3000, 0.01
    gates = {f"g{at}": gate("and", f"e{at}", f"e{at + 1}") for at in range(count - 1)}
    document = tree(gates | {"T": gate("or", *gates)}, {f"e{at}": q for at in range(count)})
    no_two_neighbours = np.linalg.matrix_power([[1 - q, q], [1 - q, 0]], count)[0].sum()
    result = run(document, only=["cut_sets"])
    assert result["probability"] == close(1 - no_two_neighbours)
    assert result["cut_sets_by_order"] == {"2": count - 1}


def test_astronomically_many_cut_sets_are_counted_and_the_likeliest_listed():
    gates = {f"g{at}": gate("or", f"a{at}", f"b{at}", f"c{at}") for at in range(50)}
    events = {f"{kind}{at}": q for at in range(50) for kind, q in (("a", 0.5), ("b", 0.25), ("c", 0.001))}
    result = run(tree(gates | {"T": gate("and", *gates)}, events), cut_set_limit=60)
    assert result["cut_set_count"] == 3**50
    assert result["cut_sets_by_order"] == {"50": 3**50}
    assert result["cut_set_probabilities"] == close([0.5**50] + [0.5**51] * 50 + [0.5**52] * 9)
    assert not result["cut_sets_complete"]
    assert "cut_sets_truncated" in codes(result)


def test_a_thousand_cut_sets_are_all_listed():
    gates = {kind: gate("or", *(f"{kind}{at}" for at in range(10))) for kind in "abc"}
    events = {name: 0.1 for one in gates.values() for name in one["inputs"]}
    result = run(tree(gates | {"T": gate("and", *gates)}, events))
    assert len(set(map(tuple, result["minimal_cuts"]))) == 1000
    assert result["cut_sets_complete"]


def test_a_wide_vote_follows_the_binomial_law():
    events = {f"e{at}": 0.3 for at in range(60)}
    result = run(tree({"T": gate("at_least", *events, k=25)}, events), only=["cut_sets"])
    assert result["probability"] == close(
        sum(math.comb(60, k) * 0.3**k * 0.7 ** (60 - k) for k in range(25, 61))
    )
    assert result["cut_set_count"] == math.comb(60, 25)


def test_a_probability_too_small_for_a_float_is_not_called_zero():
    events = {f"e{at}": 1e-20 for at in range(20)}
    result = run(tree({"T": gate("and", *events)}, events))
    assert not result["exact"]
    assert "underflow" in codes(result)


@pytest.mark.parametrize("q", [0.02, 0.2, 1e-10])
def test_beyond_the_node_limit_the_answer_is_labelled_and_holds_the_truth(q, monkeypatch):
    monkeypatch.setattr(approximate, "_MOST_SAMPLES", 1)
    truth, result = top(grid(6, q)), run(grid(6, q), node_limit=10)
    assert not result["exact"]
    assert result["probability"] is None
    assert result["bounds"]["lower"] <= truth <= result["bounds"]["upper"] < 3 * truth
    assert result["estimate"]["lower"] <= truth <= result["estimate"]["upper"]
    assert result["skipped"] == dict.fromkeys(
        ("cut_sets", "importance", "gates", "fussell_vesely"), "needs_exact"
    )
    assert "not_exact" in codes(result)


def test_bounds_hold_for_any_logic():
    for seed in range(150):
        document = random_tree(seed, 5, 6, ANY_LOGIC if seed % 2 else MONOTONE)
        model = Model(validate(FaultTree, document))
        graph, literals = model.graph()
        chances = [document["events"][one.name]["probability"] for one in model.variables]
        leaves = {0: (0.0, 1.0)} | {at: (q, 1 - q) for at, q in enumerate(chances, 1)}
        lower, upper = bounds(graph, literals["T"], list(range(len(leaves), len(graph.ops))), leaves)
        assert lower <= BruteForce(document).of("T") <= upper


def test_an_operation_that_cannot_be_interrupted_does_not_outlast_the_deadline():
    released = threading.Event()
    with pytest.raises(TooLarge):
        with_stack(1, 10**7, Budget(deadline=0), released.wait)
    released.set()


def test_fussell_vesely_is_withheld_rather_than_replaced(monkeypatch):
    monkeypatch.setattr(fussell_vesely, "_HOPELESS", 10)
    result = run(grid(3))
    assert result["skipped"] == {"fussell_vesely": "fussell_vesely_too_large"}
    assert all(one["fussell_vesely"] is None and one["birnbaum"] > 0 for one in result["importance"].values())


def test_a_small_tree_is_quick_and_its_quick_result_is_the_full_one():
    assert quick_result(validate(FaultTree, grid(3)))["importance"] == run(grid(3))["importance"]
    ordered = tree({"T": gate("priority_and", "A", "B")}, dict.fromkeys("AB", exponential(1e-3)), time=100)
    assert quick(ordered)


def test_hard_logic_many_samples_and_long_sequences_are_not_quick():
    assert not quick(grid(18))
    uncertain = exponential(1e-3, uncertainty={"distribution": "lognormal", "error_factor": 3})
    events = {f"e{at}": uncertain for at in range(13)}
    assert not quick(tree({"T": gate("or", *events)}, events, time=1, samples=10**6))
    assert not quick(tree({"T": gate("priority_and", *events)}, events, time=1))


def test_progress_only_goes_forward():
    seen = []
    token = progress.listener.set(seen.append)
    run(grid(3))
    progress.listener.reset(token)
    assert seen == sorted(seen)
    assert seen[-1] == 1


def test_a_result_leaves_no_diagram_manager_waiting_for_the_garbage_collector():
    gc.collect()
    gc.disable()
    gc.set_debug(gc.DEBUG_SAVEALL)
    try:
        run(grid(4))
        quick(grid(14))
        gc.collect()
        held = [
            one for item in gc.garbage for one in gc.get_referents(item) if "oxidd" in type(one).__module__
        ]
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
        gc.enable()
    assert held == []


def test_a_plain_tree_loads_neither_scipy_nor_lxml():
    code = (
        "import sys; from core.calc.registry import calculate;"
        f"calculate({single(exponential(1e-3), time=1)}, ['reliability']);"
        "sys.exit(bool({'scipy', 'lxml', 'django'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
