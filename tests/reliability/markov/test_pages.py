"""The editor's form, the page, the report, and building a graph from a stored diagram."""

import pytest
from django.urls import reverse

from core.models import Analysis
from core.services import analyses
from tests.helpers import report, text_of
from tests.reliability.markov.models import DUPLEX, PUMPS, stored


def shown(world, model):
    return world.client(world.reader).get(model.get_absolute_url()).content.decode()


def test_the_page_draws_the_graph_and_writes_its_equations(world):
    page = shown(world, stored(world, "markov", DUPLEX))
    assert page.count('class="arrow"') == 4
    assert "dP₁/dt = −(0.01 + 0.1)·P₁ + 0.02·P₀ + 0.1·P₂" in page
    assert "T = τ₀ + τ₁ = 550 + 100 = 650" in page


def test_a_name_stays_text_in_the_drawing_and_the_report(world):
    name = "=<b>1</b>%s"
    model = stored(world, "markov", {"states": {name: "up", "x": "down"}, "initial": name})
    assert "<b>1" not in shown(world, model)
    url = f"{model.current.runs.get().get_absolute_url()}report/"
    assert name in text_of(report(world.client(world.reader), url))


def test_the_form_gives_back_the_document_it_was_filled_from(world):
    document = DUPLEX | {"initial": {"both": 0.75, "one": 0.25}}
    kind = analyses.kind_named("markov")
    assert kind.tidy({"form": kind.form_of(document)}) == document | {"kind": "markov"}


def test_an_unfinished_model_is_kept_and_names_the_faulty_cell(world):
    rows = [{"source": "ok", "target": "gone", "rate": "1·10^-5"}]
    model = stored(world, "markov", {"form": {"states": [{"name": "ok"}], "transitions": rows}})
    assert "Transitions, row 1, To the state: There is no state “gone”." in shown(world, model)


def test_a_document_with_a_diagram_is_shown_as_its_graph(world):
    assert shown(world, stored(world, "markov", {"diagram": PUMPS, "crews": 1})).count('class="arrow"') == 7


@pytest.mark.parametrize(("crews", "unavailability"), [("1", 0.02 / 1.22), ("", 1 / 121)])
def test_a_stored_diagram_becomes_a_model_with_the_chosen_crews(world, crews, unavailability):
    sent = {"diagram": stored(world, "block_diagram", PUMPS).pk, "crews": crews, "discipline": "first_come"}
    assert world.client(world.assessor).post(reverse("markov_from_diagram"), sent).status_code == 302
    edition = Analysis.objects.get(kind="markov").current
    assert edition.runs.get().result["steady_unavailability"] == pytest.approx(unavailability)
    assert "“Pumps, version 1”" in edition.document["origin"]


def test_a_diagram_of_bare_probabilities_is_refused_and_the_model_is_left_alone(world):
    diagram = stored(world, "block_diagram", {"elements": {"A": {"reliability": 0.9}}, "structure": "A"})
    model = stored(world, "markov", DUPLEX)
    sent = {"diagram": diagram.pk, "discipline": "shared", "seen_version": model.version}
    response = world.client(world.assessor).post(reverse("markov_rebuild", args=[model.pk]), sent)
    assert "constant failure rate, and “A” has none" in response.content.decode()
    assert model.editions.count() == 1


def test_rebuilding_a_model_that_someone_has_changed_asks_first(world):
    model, client = stored(world, "markov", DUPLEX), world.client(world.assessor)
    sent = {"diagram": stored(world, "block_diagram", PUMPS).pk, "discipline": "shared", "seen_version": 0}
    page = client.post(reverse("markov_rebuild", args=[model.pk]), sent)
    assert "changed after you opened it" in page.text and model.editions.count() == 1
    client.post(reverse("markov_rebuild", args=[model.pk]), page.context["form"].data.dict())
    assert model.editions.count() == 2
