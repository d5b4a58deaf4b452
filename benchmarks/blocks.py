"""Times `riskarta calc`, start-up included, on a grid network and on a long series-parallel diagram.

Run as `python benchmarks/blocks.py`. Each line gives the best of three runs.
"""

import json
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

Json = dict[str, Any]


def grid(size: int, timed: bool = False) -> Json:
    """Corner to corner, with the links in a random order."""
    pairs = [((x, y), (x + 1, y)) for x in range(size - 1) for y in range(size)]
    pairs += [(one[::-1], other[::-1]) for one, other in pairs]
    random.Random(0).shuffle(pairs)
    links = [[str(one), str(other), f"L{at}"] for at, (one, other) in enumerate(pairs)]
    figures = {"law": "exponential", "rate": 1e-4} if timed else {"reliability": 0.9}
    network = {"source": str((0, 0)), "sink": str((size - 1, size - 1)), "links": links}
    return {"elements": {link[2]: figures for link in links}, "structure": {"network": network}, "time": 1000}


def series_parallel(count: int) -> Json:
    """Groups of two to four, nested in turn in parallel and in series, with exponential and Weibull laws."""
    draw = random.Random(0)
    elements = {
        f"E{at}": {"law": "exponential", "rate": draw.uniform(1e-6, 1e-4)}
        if at % 2
        else {"law": "weibull", "shape": draw.uniform(1, 3), "scale": draw.uniform(1e4, 1e5)}
        for at in range(count)
    }
    blocks: list[Any] = list(elements)
    for kind in ("parallel", "series", "parallel"):
        rest, blocks = blocks, []
        while rest:
            size = draw.randint(2, 4)
            blocks.append({kind: rest[:size]})
            del rest[:size]
    return {"elements": elements, "structure": {"series": blocks}, "times": [50 * at for at in range(1, 201)]}


def measure(title: str, document: Json) -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "diagram.json")
        path.write_text(json.dumps(document | {"kind": "block_diagram"}), "utf-8")
        command, seconds = [str(Path(sys.executable).with_name("riskarta")), "calc", str(path)], []
        for _run in range(3):
            start = time.perf_counter()
            result = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
            seconds.append(time.perf_counter() - start)
    counts = ", ".join(f"{key} {str(result.get(key))[:16]}" for key in ("path_count", "cut_count", "mttf"))
    notes = [note["code"] for note in result["notes"]]
    print(f"{title}: {min(seconds):.2f} s; P = {result['reliability'][-1]:.12g}; {counts}; notes {notes}")


if __name__ == "__main__":
    measure("8×8 grid, probability only", grid(8) | {"only": ["reliability"]})
    measure("8×8 grid, every result", grid(8))
    measure("8×8 grid with life laws, every result", grid(8, timed=True))
    measure("5,000 blocks at 200 times, every result", series_parallel(5000))
