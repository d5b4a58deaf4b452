import itertools
import math

import pytest

from core.errors import Refused
from reliability.calc.mef.reader import read
from tests.reliability.calc.trees import close, codes, run, top

CHANCES = {"a": 0.1, "b": 0.2, "c": 0.4}
EVENTS = "".join(
    f'<define-basic-event name="{name}"><float value="{q}"/></define-basic-event>'
    for name, q in CHANCES.items()
)
A, B, C = (f'<event name="{name}"/>' for name in CHANCES)
TIME = "<system-mission-time/>"


def model(formula=A, more="", outside="", prolog=""):
    return (
        f'{prolog}<opsa-mef><define-fault-tree name="F">\n<define-gate name="T">{formula}</define-gate>\n'
        f"{more}\n</define-fault-tree><model-data>{EVENTS}</model-data>{outside}</opsa-mef>"
    ).encode()


def op(tag, *arguments):
    inner = "".join(one if isinstance(one, str) else f'<float value="{one}"/>' for one in arguments)
    return f"<{tag}>{inner}</{tag}>"


def event(expression):
    return model('<event name="x"/>', f'<define-basic-event name="x">{expression}</define-basic-event>')


@pytest.mark.parametrize(
    ("formula", "holds"),
    [
        (op("nand", A, B, C), lambda a, b, c: not (a and b and c)),
        (op("nor", A, B), lambda a, b, c: not (a or b)),
        (op("xor", A, B, C), lambda a, b, c: a ^ b ^ c),
        (op("iff", A, B), lambda a, b, c: a == b),
        (op("iff", A, B, C), lambda a, b, c: (a == b) == c),
        (op("imply", A, op("and", B, op("not", C))), lambda a, b, c: not a or (b and not c)),
        (f'<atleast min="2">{A}{B}{C}</atleast>', lambda *all: sum(all) >= 2),
        (f'<cardinality min="1" max="2">{A}{B}{C}</cardinality>', lambda *all: 1 <= sum(all) <= 2),
        (f'<cardinality min="0" max="1">{A}{B}{C}</cardinality>', lambda *all: sum(all) <= 1),
        (op("and", A, '<constant value="true"/>'), lambda a, b, c: a),
    ],
)
def test_each_connective_follows_its_truth_table(formula, holds):
    states = (state for state in itertools.product((0, 1), repeat=3) if holds(*state))
    expected = sum(
        math.prod(q if on else 1 - q for on, q in zip(one, CHANCES.values(), strict=True)) for one in states
    )
    assert top(read(model(formula))) == close(expected)


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (op("exponential", 1e-5, TIME), 1 - math.exp(-0.0876)),
        (op("sub", 1, op("exp", op("mul", op("neg", 1e-25), TIME))), 8.76e-22),
        (op("GLM", 0.1, 0.01, 0.04, 10), 0.2 - 0.1 * math.exp(-0.5)),
        (op("Weibull", 100, 2, 30, 80), 1 - math.exp(-0.25)),
        (op("Weibull", 100, 2, 90, 80), 0),
        (op("periodic-test", 1e-3, 100, 30, 250), 1 - math.exp(-0.02)),
        (op("div", 1, 2, op("max", 1, 4), "<pi/>"), 1 / 8 / math.pi),
        (op("ite", op("gt", 2, 1), 0.3, op("div", 1, 0)), 0.3),
        (op("switch", op("case", op("eq", 1, 2), 0.1), op("case", '<bool value="true"/>', 0.2), 0.3), 0.2),
        (op("lognormal-deviate", 0.01, 3, 0.95), 0.01),
        (op("gamma-deviate", 2, 0.01), 0.02),
        (op("beta-deviate", 1, 3), 0.25),
        (op("histogram", 0, op("bin", 1, 0.1), op("bin", 4, 0.5)), 0.4),
    ],
)
def test_expressions_follow_the_specification(expression, expected):
    assert top(read(event(expression))) == close(expected)


def test_a_simple_event_is_read_into_keys_that_the_editor_knows():
    found = read(event("<label> Насос\n  стоит </label>" + op("exponential", 1e-5, TIME)))["events"]["x"]
    assert found == {"law": "exponential", "rate": 1e-5, "label": "Насос стоит"}


def test_private_names_stay_apart_and_are_reached_by_their_paths():
    components = "".join(
        f'<define-component name="{name}" role="private"><define-gate name="g">{A}</define-gate>'
        f'<define-basic-event name="a"><float value="{q}"/></define-basic-event></define-component>'
        for name, q in (("L", 0.5), ("R", 0.25))
    )
    formula = op("and", A, '<gate name="L.g"/><gate name="F.R.g"/>')
    assert top(read(model(formula, components))) == close(0.1 * 0.5 * 0.25)


def test_a_house_event_is_false_unless_set():
    assert top(read(model(op("and", A, '<house-event name="h"/>'), '<define-house-event name="h"/>'))) == 0


def test_a_rate_marked_per_year_is_pointed_out():
    rate = '<define-parameter name="r" unit="years-1"><float value="1e-5"/></define-parameter>'
    content = event(op("exponential", '<parameter name="r"/>', TIME)).replace(
        b"<model-data>", f"<model-data>{rate}".encode()
    )
    assert "units_not_converted" in codes(run(read(content)))


@pytest.mark.parametrize("encoding", ["utf-16", "windows-1251"])
def test_the_declared_encoding_is_used(encoding):
    text = model("<label>Взрыв</label>" + A, prolog=f'<?xml version="1.0" encoding="{encoding}"?>').decode()
    assert read(text.encode(encoding))["gates"]["T"]["label"] == "Взрыв"


@pytest.mark.parametrize(
    ("content", "line", "named"),
    [
        (model(outside='<define-substitution name="s"/>'), 4, "define-substitution"),
        (model(outside='<define-event-tree name="s"/>'), 4, "define-event-tree"),
        (model(more='<include file="more.xml"/>'), 3, "include"),
        (model(op("majority", A, B)), 2, "majority"),
        (model('<event name="Pump"/>'), 2, "Pump"),
        (model('<gate name="a"/>'), 2, "<gate>"),
        (model('<event name="a" negated="true"/>'), 2, "negated"),
        (model(f'<event name="a">{B}</event>'), 2, "<event>"),
        (model(op("or", A, "b")), 2, "“b”"),
        (model(A + B), 2, "define-gate T"),
        (model(f'<atleast min="3">{A}{B}</atleast>'), 2, "min"),
        (model(op("or", A, '<gate name="T"/>')), 2, "T → T"),
        (model(more=f'<define-gate name="Other">{B}</define-gate>'), 3, "T, Other"),
        (model(more=f'<define-gate name="T">{B}</define-gate>'), 3, "“T”"),
        (event(""), 3, "“x”"),
        (event('<float value="1.5"/>'), 3, "x:"),
        (event(op("add", 1, 1)), 3, "“x”"),
        (event('<float value="NaN"/>'), 3, "NaN"),
        (event('<extern-function name="f"/>'), 3, "extern-function"),
        (event(op("periodic-test", *[1] * 11)), 3, "periodic-test"),
        (event('<system-mission-time unit="years"/>'), 3, "years"),
        (model(prolog='<!DOCTYPE opsa-mef [<!ENTITY q "0.5">]>'), 1, "(q)"),
        (model(more="&more;", prolog='<!DOCTYPE opsa-mef [<!ENTITY more SYSTEM "more.xml">]>'), 3, "(more)"),
        (model('<event name="a&x;"/>', prolog='<!DOCTYPE opsa-mef SYSTEM "absent.dtd">'), 1, "'x'"),
        (model(op("or", A)[:-1]), 2, "XML"),
        (b"", 1, "XML"),
        (b"<report/>", 1, "opsa-mef"),
    ],
)
def test_what_is_wrong_or_unsupported_is_refused_by_name_and_line(content, line, named):
    with pytest.raises(Refused) as caught:
        read(content)
    assert caught.value.message.startswith(f"Line {line}:")
    assert named in caught.value.message
