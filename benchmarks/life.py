"""Times a censored Weibull fit beside the PyPI package `reliability`, on the same random sample.

That package has the name of one of our apps, so it lives in an environment of its own:

    python -m venv OTHER && OTHER/bin/pip install reliability
    python benchmarks/life.py OTHER/bin/python [--points N] [--repeats N]
"""

import argparse
import json
import math
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

# Each side is a process of its own, and times its call after its imports and one call to warm up.
_FRAME = """
import json, sys, timeit
data = json.load(open(sys.argv[1]))
{definition}
parameters = fit()
print(json.dumps([min(timeit.repeat(fit, number=1, repeat=int(sys.argv[2]))), *parameters]))
"""
_OURS = """
from core.calc.registry import calculate
def fit():
    document = data | dict(kind="life_data", law="weibull", compare={compare})
    found = calculate(document, ["reliability"])["parameters"]
    return found["shape"], found["scale"]
"""
_THEIRS = """
from reliability.Fitters import Fit_Weibull_2P
def fit():
    quiet = dict(show_probability_plot=False, print_results=False)
    found = Fit_Weibull_2P(data["failures"], data["suspensions"], **quiet)
    return float(found.beta), float(found.alpha)
"""


def sample(points: int) -> dict[str, list[float]]:
    """Lives of shape 1.8 and scale 5,000, each watched for a random time."""
    random = np.random.default_rng(1)
    lives, watched = 5000 * random.weibull(1.8, points), random.uniform(500, 12_000, points)
    return {"failures": lives[lives <= watched].tolist(), "suspensions": watched[lives > watched].tolist()}


def measure(python: str, definition: str, file: Path, repeats: int) -> Any:
    command = [python, "-P", "-c", _FRAME.format(definition=definition), str(file), str(repeats)]
    return json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()[-1])


def main() -> int:
    parser = argparse.ArgumentParser(description="Time a censored Weibull fit.")
    parser.add_argument("python", help="the interpreter that has the package `reliability`")
    parser.add_argument("--points", type=int, default=100_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    data = sample(options.points)
    sides = {
        "reliability, Weibull": (options.python, _THEIRS),
        "Riskarta, Weibull": (sys.executable, _OURS.format(compare=False)),
        "Riskarta, all eight laws": (sys.executable, _OURS.format(compare=True)),
    }
    print(f"{len(data['failures'])} failures, {len(data['suspensions'])} suspensions")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "sample.json")
        file.write_text(json.dumps(data), "ascii")
        found = [measure(*side, file, options.repeats) for side in sides.values()]
    for name, (seconds, shape, scale) in zip(sides, found, strict=True):
        print(f"{name:26}{seconds:7.3f} s   shape {shape:.7f}   scale {scale:.4f}")
    theirs, ours = found[:2]
    same = all(math.isclose(a, b, rel_tol=1e-4) for a, b in zip(theirs[1:], ours[1:], strict=True))
    print(f"time ratio {ours[0] / theirs[0]:.2f}; the parameters {'agree' if same else 'DIFFER'}")
    return int(not same or ours[0] > theirs[0] / 2)


if __name__ == "__main__":
    sys.exit(main())
