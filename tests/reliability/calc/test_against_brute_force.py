import math
from collections import Counter

import pytest
from hypothesis import given

from reliability.calc.boolean import attempt, build
from reliability.calc.boolean.orders import ORDERS
from tests.reliability.calc.trees import (
    ANY_LOGIC,
    MONOTONE,
    BruteForce,
    close,
    codes,
    quickly,
    random_tree,
    run,
    small_trees,
    top,
)


def ratio(above, below):
    return close(float(above / below)) if below else "inf" if above else None


@quickly(250)
@given(small_trees(ANY_LOGIC))
def test_the_top_and_every_gate_have_the_probability_of_their_states(document):
    result, truth = run(document, only=["gates"]), BruteForce(document)
    assert result["exact"]
    assert result["probability"] == close(float(truth.of("T")))
    assert result["complement"] == close(float(1 - truth.of("T")))
    assert result["gate_probabilities"] == close({name: float(truth.of(name)) for name in document["gates"]})


@quickly(250)
@given(small_trees(ANY_LOGIC) | small_trees(MONOTONE))
def test_cut_sets_are_the_smallest_states_that_cause_the_top(document):
    result, truth = run(document, only=["cut_sets"]), BruteForce(document)
    cuts = truth.cuts()
    assert sorted(result["minimal_cuts"]) == sorted(map(sorted, cuts))
    assert result["cut_set_count"] == len(cuts)
    assert result["cut_sets_by_order"] == Counter(str(len(cut)) for cut in cuts)
    assert result["single_points"] == sorted(name for cut in cuts if len(cut) == 1 for name in cut)
    products = sorted((float(math.prod(truth.q[name] for name in cut)) for cut in cuts), reverse=True)
    assert result["cut_set_probabilities"] == close(products)
    assert ("non_coherent" in codes(result)) != result["coherent"]


@quickly(150)
@given(small_trees(MONOTONE))
def test_the_five_importance_measures_follow_their_definitions(document):
    result, truth = run(document, only=["importance"]), BruteForce(document)
    total, cuts = truth.of("T"), truth.cuts()
    for name, q in truth.q.items():
        certain, impossible = truth.of("T", add=[name]), truth.of("T", remove=[name])
        own = [cut for cut in cuts if name in cut]
        union = truth.chance(lambda failed, own=own: any(cut <= failed for cut in own))
        assert result["importance"][name] == {
            "birnbaum": close(float(certain - impossible), 1e-7),
            "criticality": close(float((certain - impossible) * q / total), 1e-7) if total else None,
            "fussell_vesely": ratio(union, total),
            "raw": ratio(certain, total),
            "rrw": ratio(total, impossible),
        }


@quickly(100)
@given(small_trees(ANY_LOGIC))
def test_importance_holds_with_not_logic(document):
    result, truth = run(document, only=["importance"]), BruteForce(document)
    for name, measures in result["importance"].items():
        certain, impossible = truth.of("T", add=[name]), truth.of("T", remove=[name])
        assert measures["birnbaum"] == pytest.approx(float(certain - impossible), rel=1e-7, abs=1e-15)
        assert measures["raw"] == ratio(certain, truth.of("T"))
        assert result["coherent"] or measures["fussell_vesely"] is None


@pytest.mark.parametrize("choice", range(len(ORDERS)))
def test_every_variable_order_and_the_flat_product_give_the_same_answers(choice, monkeypatch):
    monkeypatch.setattr(build, "_schedule", lambda *_: [(choice, 2**17)])
    monkeypatch.setattr(attempt, "_LARGE", 0)
    for seed in range(25):
        document = random_tree(seed, 7, 10, ANY_LOGIC if seed % 2 else MONOTONE, (0.25, 0.5, 0.125))
        result, truth = run(document, only=["cut_sets"]), BruteForce(document)
        assert result["probability"] == close(float(truth.of("T")))
        assert sorted(result["minimal_cuts"]) == sorted(map(sorted, truth.cuts()))


def test_the_order_of_inputs_does_not_change_the_answer():
    document = random_tree(3, 40, 60, ANY_LOGIC)
    turned = {name: one | {"inputs": one["inputs"][::-1]} for name, one in document["gates"].items()}
    assert top(document, gates=turned) == close(top(document))
