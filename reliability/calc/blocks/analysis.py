"""The `block_diagram` calculation: runs the parts that are asked for and says what it could not do."""

import math
import time
from collections.abc import Callable
from typing import get_args

import numpy as np

from core.calc.documents import Kind, Result
from core.calc.progress import report
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.arrays import Array, Chances
from reliability.calc.blocks import lives, sets
from reliability.calc.blocks.document import BlockDiagram, Part
from reliability.calc.blocks.figures import Figures
from reliability.calc.blocks.lifetime import Lifetime, curve_times, listed
from reliability.calc.blocks.notes import note
from reliability.calc.blocks.system import System
from reliability.calc.blocks.working import working
from reliability.calc.budget import Budget, TooLarge

# A web request gets this many nodes, and steps of about a microsecond.
_QUICK_NODES, _QUICK_WORK = 40_000, 400_000


def block_diagram(document: BlockDiagram) -> Result:
    try:
        return Analysis(document, Budget(deadline=time.monotonic() + document.time_limit)).run()
    except TooLarge:
        message = _(
            "The diagram cannot be solved exactly within the limits of time and memory. A network may be "
            "about 11 nodes wide, and less if its elements are shared."
        )
        raise Refused(message, "structure") from None


def quick_result(document: BlockDiagram) -> Result | None:
    """The complete result if it comes cheaply, otherwise None. A faulty diagram raises `Refused`."""
    try:
        result = Analysis(document, Budget(_QUICK_NODES, work=_QUICK_WORK)).run()
    except TooLarge:
        return None
    return None if any(one["code"].endswith("too_large") for one in result["notes"]) else result


class Analysis:
    def __init__(self, document: BlockDiagram, budget: Budget) -> None:
        self.document, self.budget = document, budget
        block = document.block()
        self.figures = Figures.of(document, block)
        self.system = System(block, budget)
        self.times = document.times or [document.mission_time or 0.0]
        self.mission = self.figures.life(np.array([document.mission_time or 0.0]), budget)
        self.result: Result = {"time": document.mission_time, "timed": self.figures.timed, "notes": []}

    def run(self) -> Result:
        asked = set(self.document.only or get_args(Part))
        if self.document.working:
            self.result["working"] = working(self.document, self.document.working)
        self._reliability()
        self._describe()
        steps: list[tuple[str, Callable[[Budget], None], bool]] = [
            ("life", self._life, self.figures.timed),
            ("curve", self._curve, self.figures.timed),
            ("importance", self._importance, True),
            ("sets", self._sets, True),
        ]
        for done, (part, step, applies) in enumerate(steps, 1):
            report(done / 5)
            try:
                if applies and part in asked:
                    step(self.budget.share(1 if done == len(steps) else 0.6))
            except TooLarge:
                self.result["notes"].append(note(f"{part}_too_large"))
        return self.result

    def _over(self, times: Array, figures: Callable[[Array], Array], budget: Budget) -> Array:
        step = self.system.columns_at_once
        batches = (times[start : start + step] for start in range(0, len(times), step))
        return np.hstack([self.system.evaluate(figures(batch), budget) for batch in batches])

    def _points(self, times: Array, budget: Budget) -> Result:
        figures = self.figures
        q, p, *density = self._over(times, lambda some: figures.life(some, budget, figures.timed), budget)
        rows = {"times": times, "reliability": p, "unreliability": q}
        if density:
            with np.errstate(all="ignore"):
                rows |= {"density": density[0], "hazard": np.where(p > 1e-280, density[0] / p, np.nan)}
        if figures.repaired:
            down, up = self._over(times, lambda some: figures.with_repair(some, budget), budget)
            rows |= {"availability": up, "unavailability": down}
        return {key: listed(row) for key, row in rows.items()}

    def _reliability(self) -> None:
        figures, result = self.figures, self.result
        result |= self._points(np.array(self.times), self.budget)
        if self.document.mission_time in self.times or not figures.timed:
            points, at = result, self.times.index(result["time"]) if figures.timed else 0
        else:
            points, at = self._points(np.array([result["time"]]), self.budget), 0
        keys = ("reliability", "unreliability", "density", "hazard", "availability", "unavailability")
        result["mission"] = {key: points[key][at] for key in keys if key in points}
        result["elements"] = {
            name: {"reliability": p, "unreliability": q}
            for name, (q, p) in zip(figures.names, self.mission[:, :, 0].tolist(), strict=True)
        }
        if figures.repaired:
            down, up = self.system.evaluate(figures.final(self.budget, True), self.budget)[:, 0].tolist()
            result |= {"steady_availability": up, "steady_unavailability": down}

    def _describe(self) -> None:
        figures = self.figures
        pairs = list(zip(figures.names, figures.elements, strict=True))
        mortal = [name for name, one in pairs if one.law and not (one.repair_rate or lives.never_fails(one))]
        remarks = {
            "irrelevant": [
                *self.system.irrelevant(),
                *sorted(self.document.elements.keys() - {*figures.names}),
            ],
            "constant": [name for name, one in pairs if figures.timed and not one.law and one.house is None],
            "negative_lives": [name for name, one in pairs if lives.starts_failed(one)],
            "not_repaired": mortal if figures.repaired else [],
        }
        self.result["notes"] += [note("repair_ignored")] * figures.repaired
        self.result["notes"] += [note(code, names) for code, names in remarks.items() if names]

    def _life(self, budget: Budget) -> None:
        def chances(times: Array) -> Chances:
            q, p = self._over(times, lambda some: self.figures.life(some, budget), budget)
            return q, p

        final = float(self.system.evaluate(self.figures.final(budget), budget)[1, 0])
        try:
            life = Lifetime(chances, filter(None, map(lives.log_span, self.figures.elements)), final)
            found = {"mttf": life.mean(), "gamma_life": life.gamma_life(self.document.gamma_percent)}
        except Refused:  # A standby group's far tail; its figures at the times asked for were precise.
            raise TooLarge from None
        if any(one["code"] == "constant" for one in self.result["notes"]):
            # An endless life would only reflect the missing law.
            self.result |= {key: value if value < math.inf else None for key, value in found.items()}
        else:
            self.result |= found
        self.result["gamma_percent"] = self.document.gamma_percent

    def _curve(self, budget: Budget) -> None:
        times = curve_times([*self.times, self.result["time"]], self.result.get("mttf"))
        try:
            self.result["curve"] = self._points(times, budget)
        except Refused:
            raise TooLarge from None

    def _importance(self, budget: Budget) -> None:
        failed, slopes = self.result["mission"]["unreliability"], self.system.birnbaum(self.mission, budget)
        self.result["importance"] = {
            name: {
                "birnbaum": slope,
                "criticality": min(slope * q / failed, 1.0) if failed else None,
                "gain_if_perfect": slope * q,
                "gain_if_doubled": slope * q * p,
            }
            for name, slope, (q, p) in zip(
                self.figures.names, slopes, self.mission[:, :, 0].tolist(), strict=True
            )
        }

    def _sets(self, budget: Budget) -> None:
        for side, word, solution in ((0, "cut", self.system.solution), (1, "path", self.system.dual())):
            chance = self.mission[:, side, 0]
            count, found = sets.minimal_sets(solution, chance, self.document.set_limit, budget)
            self.result |= {
                f"{word}_count": count,
                f"minimal_{word}s": [[self.figures.names[at] for at in members] for members in found],
                f"{word}_probabilities": [sets.product(chance, members) for members in found],
                f"{word}s_complete": len(found) == count,
            }
            if len(found) == count:
                self._bound(side, found, budget)

    def _bound(self, side: int, found: list[list[int]], budget: Budget) -> None:
        logs = []
        times, step = np.array([*self.times, self.result["time"] or 0]), self.system.columns_at_once
        for start in range(0, len(times), step):
            chances = self.figures.life(times[start : start + step], budget)
            budget.spend(len(found) * 10)
            logs.append(sets.log_none(found, chances[:, side], chances[:, 1 - side]))
        key = "upper_bound" if side else "lower_bound"
        *self.result[key], self.result["mission"][key] = listed(
            -np.expm1(np.concatenate(logs)) if side else np.exp(np.concatenate(logs))
        )


BLOCK_DIAGRAM = Kind(BlockDiagram, block_diagram, heavy=True, attempt=quick_result)
