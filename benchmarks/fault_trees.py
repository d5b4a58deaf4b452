"""Times `riskarta calc` beside SCRAM on a folder of Open-PSA fault trees, as whole processes.

usage: python benchmarks/fault_trees.py FOLDER [--repeats N] [--apart NAME...] [--beyond NAME...]
"""

import argparse
import json
import math
import os
import random
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import psutil
from lxml import etree

SCRAM = ["scram", "--bdd", "--probability", "true", "--limit-order", "1"]
RISKARTA = shutil.which("riskarta", path=Path(sys.executable).parent) or "riskarta"


@dataclass
class Cost:
    wall: float
    cpu: float
    megabytes: float

    def __str__(self) -> str:
        return f"{self.wall:.2f} s wall, {self.cpu:.2f} s CPU, {self.megabytes:.0f} MB"


def measure(commands: list[list[str]]) -> tuple[Cost, list[bytes]]:
    """Run the commands one after another. Memory is sampled, so a brief process may show too little."""
    peak, outputs, before, started = 0, [], os.times(), time.perf_counter()
    for command in commands:
        with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
            while True:
                with suppress(subprocess.TimeoutExpired):
                    outputs.append(process.communicate(timeout=0.05)[0])
                    break
                with suppress(psutil.Error):
                    peak = max(peak, psutil.Process(process.pid).memory_info().rss)
        if process.returncode:
            raise SystemExit(f"{command[0]} failed: {outputs[-1][-300:]!r}")
    wall, after = time.perf_counter() - started, os.times()
    cpu = after.children_user + after.children_system - before.children_user - before.children_system
    return Cost(wall, cpu, peak / 2**20), outputs


def ours(files: list[Path], only: str) -> tuple[Cost, list[dict[str, Any]]]:
    cost, [output] = measure([[RISKARTA, "calc", "--only", only, *map(str, files)]])
    return cost, [json.loads(line) for line in output.splitlines()]


def side_by_side(title: str, files: list[Path], repeats: int) -> None:
    """The runs alternate, so that both meet the same load, and the quickest of each counts."""
    own, peer = [], []
    for _repeat in range(repeats):
        cost, results = ours(files, "probability")
        own.append(cost)
        cost, reports = measure([[*SCRAM, str(file)] for file in files])
        peer.append(cost)
        for file, result, report in zip(files, results, reports, strict=True):
            expected = float(etree.fromstring(report).find(".//sum-of-products").get("probability"))
            if not (result["exact"] and math.isclose(result["probability"], expected, rel_tol=2e-5)):
                raise SystemExit(f"{file.name}: {result['probability']}, but SCRAM gives {expected}")
    best, rival = (min(costs, key=lambda cost: cost.wall) for costs in (own, peer))
    print(
        f"{title}\n  riskarta {best}\n  scram    {rival}\n  ratio    {best.wall / rival.wall:.2f}", flush=True
    )


def disguised(file: Path, folder: Path, seed: int) -> Path:
    """The same tree with its inputs and definitions shuffled and everything renamed."""
    root, dice = etree.parse(file).getroot(), random.Random(seed)
    for node in list(root.iter("and", "or", "atleast", "xor", "define-fault-tree", "model-data")):
        node[:] = dice.sample(list(node), len(node))
    named = [node for node in root.iter(etree.Element) if node.get("name")]
    names = sorted({node.get("name") for node in named})
    numbers = dict(zip(names, dice.sample(range(len(names)), len(names)), strict=True))
    for node in named:
        node.set("name", f"n{numbers[node.get('name')]}")
    (folder / file.name).write_bytes(etree.tostring(root))
    return folder / file.name


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--apart", nargs="*", default=["das9701"], help="trees timed on their own")
    parser.add_argument("--beyond", nargs="*", default=["nus9601"], help="trees too large for SCRAM")
    parser.add_argument("--brief", action="store_true", help="only the probability of the batch")
    options = parser.parse_args()
    files = sorted(options.folder.glob("*.xml"))
    batch = [file for file in files if file.stem not in options.apart + options.beyond]

    side_by_side(f"{len(batch)} trees, probability", batch, options.repeats)
    with tempfile.TemporaryDirectory() as folder:
        copies = [disguised(file, Path(folder), options.seed) for file in batch]
        side_by_side(f"{len(batch)} trees, shuffled and renamed", copies, options.repeats)
    if options.brief:
        return
    for part in ("cut_sets", "importance", "gates"):
        cost, results = ours(batch, part)
        skipped = [
            f"{file.stem} {one['skipped']}"
            for file, one in zip(batch, results, strict=True)
            if one["skipped"]
        ]
        print(f"{len(batch)} trees, {part}\n  riskarta {cost}", *skipped, sep="\n  ", flush=True)
    for file in files:
        if file.stem in options.apart:
            side_by_side(file.stem, [file], 1)
        elif file.stem in options.beyond:
            cost, [result] = ours([file], "probability")
            answer = {key: result.get(key) for key in ("exact", "probability", "bounds", "estimate")}
            print(f"{file.stem}\n  riskarta {cost}\n  {answer}", flush=True)


if __name__ == "__main__":
    main()
