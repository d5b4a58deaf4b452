"""The editor's form, the page and the report of a redundancy study."""

from core.models import Analysis
from core.services import analyses
from reliability.redundancy import demo
from tests.helpers import report, text_of
from tests.reliability.markov.models import stored
from tests.reliability.markov.test_pages import shown


def typed(**form):
    return {"form": analyses.kind_named("redundancy").blank("")["form"] | form}


def test_one_typed_element_is_compared_in_the_four_usual_ways_with_the_working(world):
    document = typed(elements=[{"name": "Pump", "law": "reliability", "first": "0,9", "quantity": "2"}])
    page = shown(world, stored(world, "redundancy", document))
    assert "The whole chain: p = 0.81; 1 − (1 − p)² = 0.9639" in page
    assert "P = 0.99² = 0.9801" in page
    assert "reliable variant compared is “4. Separate, by replacement, cold reserve, multiplicity 1”" in page


def test_a_missed_target_is_not_rounded_up_to_the_target(world):
    pump = {"name": "Pump", "law": "reliability", "first": 0.8999, "cost": 1}
    document = typed(elements=[pump], seek=True, **{"target.reliability": 0.99, "target.most_spares": 1})
    # 1 − 0.1001² = 0.98997999
    assert "P is at most 0.98998." in shown(world, stored(world, "redundancy", document))


def test_a_bad_parameter_is_named_by_its_cell(world):
    document = typed(time=5, elements=[{"name": "Pump", "law": "weibull", "first": 2, "second": -1}])
    assert "row 1, Second value: Must be greater than 0" in shown(
        world, stored(world, "redundancy", document)
    )


def test_contacts_need_no_elements(world):
    document = typed(two_modes=True, **{"contacts.open": 0.1, "contacts.short": 0.001, "contacts.most": 2})
    assert "is “2 in parallel”, with P = 0.988" in shown(world, stored(world, "redundancy", document))


def test_the_examples_survive_the_form_and_have_reports(world):
    demo.load(world.root, world.bay)
    for study in Analysis.objects.all():
        assert study.type.editor_context(study.current)["lost"] == []
        url = f"{study.current.runs.get().get_absolute_url()}report/"
        assert "Gain in Q" in text_of(report(world.client(world.reader), url))


def test_a_probability_typed_as_a_rate_is_pointed_out(world):
    page = shown(
        world, stored(world, "redundancy", typed(time=1000, elements=[{"name": "A", "first": 0.95}]))
    )
    assert "may have been entered as a failure rate" in page
    assert "reliable variant compared is “3. General, by replacement" in page
