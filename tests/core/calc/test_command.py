import json
import subprocess
import sys

import pytest

from config import DOMAIN_APPS, __version__, cli
from core.calc import command, progress
from core.calc.isolated import calculate_isolated
from core.errors import Refused
from core.services.calculations import calculate_or_queue
from reliability.calc.faulttree.analysis import Analysis

GOOD = '{"kind": "matrix", "likelihood": 3, "severity": 5}'


def run(tmp_path, capsys, *contents):
    paths = [tmp_path / f"{number}.json" for number in range(len(contents))]
    for path, content in zip(paths, contents, strict=True):
        if content is not None:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
    status = command.main(list(map(str, paths)), DOMAIN_APPS)
    return status, [json.loads(line) for line in capsys.readouterr().out.splitlines()]


@pytest.mark.parametrize(
    ("bad", "field"),
    [
        (None, "file"),
        ("{", "file"),
        ("[" * 100_000, "file"),
        (b'{"title": "\x98\x98"}', "file"),
        ("[]", "kind"),
        ('{"kind": "tarot"}', "kind"),
        (GOOD.replace("3", "NaN"), "likelihood"),
        (GOOD.replace("}", ', "severity": 1}'), "severity"),
    ],
    ids=lambda value: repr(value)[:30],
)
def test_a_refused_file_has_its_own_line_and_the_others_still_run(tmp_path, capsys, bad, field):
    status, (first, second) = run(tmp_path, capsys, bad, GOOD)
    assert (status, first["error"]["field"], second["score"]) == (1, field, 15)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_file_saved_by_notepad_is_read(tmp_path, capsys, encoding):
    status, (result,) = run(tmp_path, capsys, GOOD.encode(encoding))
    assert (status, result["level"]) == (0, "high")


def test_a_rating_loads_neither_django_nor_numpy(tmp_path):
    (tmp_path / "a.json").write_text(GOOD)
    done = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "config", "calc", tmp_path / "a.json"],
        capture_output=True,
        text=True,
    )
    assert json.loads(done.stdout)["score"] == 15
    assert not {line.split("|")[-1].strip() for line in done.stderr.splitlines()} & {
        "django",
        "numpy",
        "celery",
    }


def test_an_isolated_calculation_gives_results_and_refusals():
    assert calculate_isolated(json.loads(GOOD), DOMAIN_APPS)["score"] == 15
    with pytest.raises(Refused) as caught:
        calculate_isolated(json.loads(GOOD) | {"severity": 6}, DOMAIN_APPS)
    assert caught.value.field == "severity"


@pytest.mark.parametrize(("limit", "words"), [({"seconds": 0}, "0 s"), ({"megabytes": 0}, "0 MB")])
def test_an_isolated_calculation_is_stopped_at_its_limits(limit, words):
    with pytest.raises(Refused, match=words):
        calculate_isolated(json.loads(GOOD), DOMAIN_APPS, **limit)


def test_the_listener_can_stop_an_isolated_calculation():
    def cancel(_fraction):
        raise InterruptedError

    token = progress.listener.set(cancel)
    try:
        with pytest.raises(InterruptedError):
            calculate_isolated(json.loads(GOOD), DOMAIN_APPS)
    finally:
        progress.listener.reset(token)


def test_a_small_fault_tree_is_solved_once(monkeypatch):
    runs, solve = [], Analysis.run
    monkeypatch.setattr(Analysis, "run", lambda self: runs.append(self) or solve(self))
    tree = {"kind": "fault_tree", "top": "T", "gates": {"T": {"op": "or", "inputs": ["A", "B"]}}}
    tree["events"] = {"A": {"probability": 0.5}, "B": {"probability": 0.5}}
    assert calculate_or_queue(None, tree)["probability"] == 0.75
    assert len(runs) == 1


def test_the_command_tells_of_riskarta_and_not_of_django(monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["riskarta", "--version"])
    cli.main()
    assert capsys.readouterr().out == f"{__version__}\n"
    listed = {line.split()[0] for line in cli.overview().splitlines() if line.startswith(" ")}
    assert {"serve", "calc", "import_cards"} <= listed
    assert "flush" not in listed
