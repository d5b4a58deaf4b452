import shutil
import subprocess

import pytest
from hypothesis import given
from lxml import etree

from core.errors import Refused
from reliability.calc.mef.reader import read
from reliability.calc.mef.writer import write
from tests import needs
from tests.reliability.calc.trees import (
    ANY_LOGIC,
    MONOTONE,
    close,
    exponential,
    gate,
    quickly,
    random_tree,
    run,
    single,
    small_trees,
    top,
    tree,
)

TIME = {"op": "system-mission-time"}
NAMES = ["Отказ насоса", "отказ насоса", "1st", "a.b", "a--b", "<&>", "泵", "A", "a"]
ODD_NAMES = tree(
    {"Взрыв: цех №2": gate("inhibit", "G 1", "On", label="Подпись"), "G 1": gate("at_least", *NAMES, k=2)},
    {name: {"probability": 0.1} for name in NAMES[:7]}
    | {
        name: {"probability": 0.2, "label": "Клапан", "source": "Паспорт", "undeveloped": True}
        for name in "Aa"
    }
    | {"On": {"house": True}},
    top="Взрыв: цех №2",
    title="Цех",
    time=100.0,
    common_cause={"Общая причина": {"members": ["Отказ насоса", "1st"], "beta": 0.1, "label": "Пожар"}},
)
EVENTS = [
    {"reliability": 0.9, "quantity": 3},
    exponential(1e-4, quantity=4),
    exponential(1e-4, repair_rate=0.01),
    exponential(1e-4, repair_rate=0.01, quantity=2),
    exponential(1e-6, uncertainty={"distribution": "lognormal", "error_factor": 3}),
    {"probability": 0.01, "uncertainty": {"distribution": "beta", "sd": 0.001}},
    {"law": "weibull", "shape": 2.5, "scale": 9000, "quantity": 2},
    {"probability": 0.1, "uncertainty": {"distribution": "lognormal", "error_factor": 10}},
    {"probability": 0.1, "uncertainty": {"distribution": "normal", "sd": 0.2}},
    exponential(1e-5, uncertainty={"distribution": "gamma", "sd": 1e-5}),
    exponential(0, repair_rate=1),
    {"law": "rayleigh", "scale": 9000},
    {"expression": {"op": "periodic-test", "args": [1e-3, 300, 100, TIME]}},
    {"expression": {"op": "periodic-test", "args": [1e-3, 0.02, 300, 100, TIME]}},
    {"expression": {"op": "switch", "args": [{"op": "lt", "args": [TIME, 5]}, 0.1, 0.2]}},
    {"expression": {"op": "lognormal-deviate", "args": [-7, 0.5]}},
]
GROUPS = [
    {"beta": 0.1},
    {"model": "MGL", "factors": [0.1, 0.2, 0.3]},
    {"model": "alpha-factor", "factors": [0.9, 0.05, 0.03, 0.02]},
    {"model": "phi-factor", "factors": [0.9, 0.05, 0.03, 0.02]},
]


@pytest.fixture
def scram(tmp_path):
    needs.require(shutil.which("scram"), "scram")

    def ask(document):
        path = tmp_path / "tree.xml"
        path.write_bytes(write(document))
        command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", str(path)]
        done = subprocess.run(command, capture_output=True, timeout=60, check=False)
        assert done.returncode == 0, done.stderr.decode()
        [found] = etree.fromstring(done.stdout).iter("sum-of-products")
        return close(float(found.get("probability")), 2e-5), int(found.get("products"))

    return ask


@quickly(60)
@given(small_trees(ANY_LOGIC))
def test_a_tree_comes_back_with_the_same_probability(document):
    assert top(read(write(document))) == close(top(document))


def test_names_labels_sources_and_the_mission_time_come_back():
    assert read(write(ODD_NAMES)) == ODD_NAMES


@pytest.mark.parametrize("event", [event for event in EVENTS if "uncertainty" in event])
def test_an_uncertain_event_comes_back_in_its_own_keys(event):
    found = read(write(single(event, time=10)))["events"]["A"]
    assert found["uncertainty"] == pytest.approx(event["uncertainty"])


def test_a_tiny_probability_in_series_comes_back():
    document = single(exponential(1e-22, repair_rate=1, quantity=3), time=1000)
    assert top(read(write(document))) == close(3e-22)


@pytest.mark.parametrize(
    ("document", "field"),
    [
        (tree({"T": gate("priority_and", "A", "B")}, dict.fromkeys("AB", exponential(1)), time=1), "gates.T"),
        (single({"law": "gamma", "shape": 2, "rate": 1}, time=1), "events.A"),
        (single(exponential(1, standby={"spares": 1}), time=1), "events.A"),
        (tree({"T": gate("or", "A"), "Loose": gate("or", "A")}, {"A": 0.1}), "gates.Loose"),
    ],
)
def test_what_the_format_cannot_express_is_refused_by_name(document, field):
    with pytest.raises(Refused) as caught:
        write(document)
    assert caught.value.field == field


@pytest.mark.parametrize("seed", range(16))
def test_scram_agrees_on_generated_trees(seed, scram):
    document = random_tree(seed, 18, 20, ANY_LOGIC if seed % 2 else MONOTONE)
    result, (probability, products) = run(document, only=["cut_sets"]), scram(document)
    assert result["probability"] == probability
    assert not result["coherent"] or result["cut_set_count"] == products


def test_scram_accepts_any_names(scram):
    assert top(ODD_NAMES) == scram(ODD_NAMES)[0]


@pytest.mark.parametrize("event", EVENTS)
def test_scram_agrees_on_each_kind_of_event(event, scram):
    document = single(event, time=1234)
    assert top(read(write(document))) == close(top(document))
    assert top(document) == scram(document)[0]


@pytest.mark.parametrize("group", GROUPS)
def test_scram_agrees_on_each_common_cause_model(group, scram):
    groups = {"G": {"members": list("ABCD")} | group}
    document = tree({"T": gate("at_least", *"ABCD", k=3)}, dict.fromkeys("ABCD", 0.05), common_cause=groups)
    result = run(read(write(document)))
    assert (result["probability"], result["cut_set_count"]) == scram(document)
