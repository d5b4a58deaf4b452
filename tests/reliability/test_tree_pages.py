"""The results page, the report, Open-PSA files and the demo."""

import io
import math

import openpyxl
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from core.models import Analysis, Run
from core.services import analyses
from reliability.calc.faulttree import notes
from reliability.models import Component
from reliability.trees import demo
from tests.helpers import cells, report, run_last_job, text_of
from tests.reliability.trees import OPEN_PSA, component, cooling, single, stored

PUMP_OR_VALVE = 1 - 0.9 * math.exp(-2e-5 * 8760)


def xml(text=OPEN_PSA):
    return SimpleUploadedFile("cooling.xml", text.encode())


def shown(world, tree):
    return world.client(world.reader).get(tree.get_absolute_url())


def workbook(world, run):
    return report(world.client(world.reader), f"{run.get_absolute_url()}report/")


def filled(content):
    return [[value for value in line if value is not None] for line in cells(content)]


def test_the_page_calls_out_single_points_and_ranks_cut_sets_and_events(world):
    context = shown(world, stored(world)).context
    assert context["singles"] == ["Power cut (W)"]
    assert context["cut_sets"] == [(["Power cut (W)"], "0.1", "64.9"), (["P1", "P2"], "0.06", "39")]
    birnbaum = next(figure for key, *_words, figure in context["measures"] if key == "birnbaum")
    assert birnbaum["data"][0]["x"] == pytest.approx([1 - 0.06, 0.9 * 0.3, 0.9 * 0.2])


def test_an_infinite_importance_is_drawn_and_marked(world):
    context = shown(world, stored(world, single(probability=0.1))).context
    assert context["measures"][-1][3]["data"][0]["text"] == ["∞"]


def test_a_timed_uncertain_tree_has_a_curve_and_a_histogram(world):
    spread = {"distribution": "lognormal", "error_factor": 3}
    context = shown(world, stored(world, single(law="exponential", rate=1e-4, uncertainty=spread))).context
    assert context["curve"]["data"][0]["y"][-1] == pytest.approx(1 - math.exp(-0.1))
    assert [mark for mark, _value in context["spread"]["percentiles"]] == [1, 5, 25, 50, 75, 95, 99]


def test_every_note_is_shown_in_the_readers_language_on_the_page_and_in_the_report(world):
    document = cooling()
    document["gates"]["P"]["op"] = "xor"
    document["events"]["Spare"] = {"probability": 0.5}
    with translation.override("ru"):
        tree = stored(world, document)
    for text in (shown(world, tree).text, text_of(workbook(world, Run.objects.get()))):
        for code in ("non_coherent", "fussell_vesely_undefined", "unused"):
            assert notes.NOTES[code][:60] in text


def test_a_result_that_is_not_exact_says_so_everywhere(world):
    events = {f"E{number}": {"probability": 0.1} for number in range(12)}
    gates = {
        f"G{n}": {"op": "and", "inputs": [f"E{n}", f"E{(n + 1) % 12}", f"E{(n + 5) % 12}"]} for n in range(12)
    }
    gates["T"] = {"op": "or", "inputs": [*gates]}
    tree = stored(world, {"top": "T", "gates": gates, "events": events, "node_limit": 2, "time_limit": 1})
    analyses.calculate(world.assessor, tree.current)
    run = Run.objects.get(pk=run_last_job().result["run"])
    page = shown(world, tree)
    assert "Not exact" in page.text and "Exact solution" not in page.text
    assert page.context["drawing"]["captions"]["T"] == "not exact"
    assert "(not exact)" in world.client(world.reader).get("/fault-trees/").text
    assert "is not known exactly" in text_of(workbook(world, run))


def test_users_text_stays_text_on_the_page_in_charts_and_in_cells(world):
    document = cooling()
    document["events"]["W"] |= {"label": "</script><b>x</b>", "source": "=1+1"}
    page = shown(world, stored(world, document))
    assert "<b>x" not in page.text
    assert page.context["measures"][0][3]["layout"]["yaxis"]["ticktext"][0].startswith("&lt;/script&gt;")
    book = openpyxl.load_workbook(io.BytesIO(workbook(world, Run.objects.get())))
    assert [cell.data_type for row in book["Basic events"] for cell in row if cell.value == "=1+1"] == ["s"]


def test_the_report_holds_results_cut_sets_importance_and_inputs_of_its_own_version(world):
    tree = stored(world)
    analyses.update(world.assessor, tree, {"document": cooling(0.5)}, None)
    content = workbook(world, Run.objects.get(edition__number=1))
    assert "This is the earlier version 1" in text_of(content)
    assert ["Probability of the top event:", pytest.approx(0.154)] in filled(content)
    assert cells(content, 1)[-1][1:] == ["P1\nAND P2", 2, pytest.approx(0.06), pytest.approx(0.06 / 0.154)]
    measures = [0.094 / 0.154, 0.1 / 0.154, 0.94, 1 / 0.154, 0.154 / 0.06]
    assert cells(content, 2)[-3] == ["Power cut (W)", *map(pytest.approx, measures)]
    assert cells(content, 3)[-1] == ["W", "Power cut", "Probability of the event: 0.1", 0.1, "Grid report"]


def test_the_report_shows_the_tree_as_an_indented_list_and_opens_a_repeated_gate_once(world):
    gates = {"T": {"op": "or", "inputs": ["G", "H"]}, "G": {"op": "and", "inputs": ["A", "B"]}}
    gates["H"] = {"op": "and", "inputs": ["G", "C"]}
    stored(world, {"top": "T", "gates": gates, "events": {name: {"probability": 0.5} for name in "ABC"}})
    content = workbook(world, Run.objects.get())
    found = [(at, name) for line in cells(content) for at, name in enumerate(line[:5]) if name in [*"TGHABC"]]
    assert found == [(0, "T"), (1, "G"), (2, "A"), (2, "B"), (1, "H"), (2, "G"), (2, "C")]
    assert ["G", "Repeated: see higher up", 0.25] in filled(content)
    assert ["H", "AND: all the inputs", 0.125] in filled(content)


def test_an_open_psa_file_goes_in_and_out_through_the_pages(world):
    client = world.client(world.assessor)
    client.post("/fault-trees/import/", {"file": xml(), "unit": world.bay.pk})
    exported = b"".join(
        client.get(f"{Analysis.objects.get(title='Cooling').current.get_absolute_url()}export/")
    )
    sent = {"file": xml(exported.decode()), "unit": world.bay.pk, "kind": "fault_tree"}
    again = world.api(world.assessor).post("/api/v1/analyses/import/", sent, format="multipart").json()
    assert again["document"]["parameters"] == {"lambda": {"value": 1e-5}}
    assert [run.result["probability"] for run in Run.objects.all()] == pytest.approx([PUMP_OR_VALVE] * 2)


def test_a_bad_file_is_refused_with_its_line(world):
    sent = {"file": xml(OPEN_PSA.replace('"valve"/>', '"lost"/>')), "unit": world.bay.pk}
    answer = world.client(world.assessor).post("/fault-trees/import/", sent)
    assert answer.status_code == 400 and "lost" in answer.text and "ine 4" in answer.text
    assert not Analysis.objects.exists()


def test_a_tree_that_open_psa_cannot_hold_says_why(world):
    tree = stored(world, single(law="normal", mean=1000, sd=100))
    answer = world.client(world.reader).get(f"/fault-trees/{tree.pk}/versions/1/export/", follow=True)
    assert "Open-PSA cannot express" in answer.text


def test_the_demo_has_the_motor_tree_and_says_that_it_is_invented(world):
    demo.load(world.root, world.plant)
    overcurrent = (1 - 0.99 * 0.98 * 0.97) * (1 - 0.95 * 0.96)
    assert Run.objects.get().result["probability"] == pytest.approx(1 - 0.999 * 0.998 * (1 - overcurrent))
    assert "invented" in Analysis.objects.get().description
    assert all("Invented" in item.source for item in Component.objects.all())


def test_lists_make_a_fixed_number_of_queries(world):
    client, tree = world.client(world.assessor), stored(world)
    pinned = {
        "/fault-trees/": 7,
        f"/fault-trees/{tree.pk}/versions/": 7,
        "/components/": 6,
        "/api/v1/analyses/": 5,
        f"/api/v1/analyses/{tree.pk}/editions/": 6,
        f"/api/v1/analyses/{tree.pk}/runs/": 6,
        "/api/v1/components/": 5,
    }
    for size in (1, 4):
        for number in range(size):
            unit = world.unit(f"Line {size} {number}", world.shop)
            stored(world, unit=unit)
            component(world, unit=unit)
            analyses.update(world.root, tree, {"document": cooling((size + number) / 20)}, None)
        found = {}
        for url in pinned:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url).status_code == 200
            found[url] = len(queries)
        assert found == pinned
