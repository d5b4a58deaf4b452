"""The working of a small diagram at its operating time, by one of the four textbook methods.

It is done apart from the decision diagram, so it is also a check on the result.
"""

from collections.abc import Callable

import numpy as np

from core.calc.documents import Result
from core.errors import Refused
from core.i18n import gettext as _
from reliability.calc.blocks.document import BlockDiagram, Working
from reliability.calc.blocks.enumeration import paths_and_cuts, state_table
from reliability.calc.blocks.figures import Figures
from reliability.calc.blocks.formulas import Sheet
from reliability.calc.blocks.reduction import decompose, pivot_of, reduce
from reliability.calc.blocks.structure import uses
from reliability.calc.budget import Budget

MOST_BLOCKS = 60
Known = dict[str, dict[str, float]]


def working(
    document: BlockDiagram,
    choice: Working,
    show: Callable[[float], str] = "{:.6g}".format,
    known: Known | None = None,
) -> Result:
    """`show` writes a number. `known` is the `elements` of a result, which saves calculating them again.

    >>> elements = {"a": {"reliability": 0.9}, "b": {"reliability": 0.8}}
    >>> pair = BlockDiagram(elements=elements, structure={"series": ["a", "b"]})
    >>> step = working(pair, Working(method="reduction"))["steps"][0]
    >>> step["formula"], step["numbers"]
    ('p(B1) = p(a) · p(b)', '0.9 · 0.8')
    """
    block = document.block()
    if uses(block).total() > MOST_BLOCKS:
        message = _("The working is shown for a diagram of at most %(limit)s blocks.")
        raise Refused(message % {"limit": MOST_BLOCKS}, "working")
    figures = Figures.of(document, block)
    if known:
        rows = [(known[name]["unreliability"], known[name]["reliability"]) for name in figures.names]
    else:
        rows = figures.life(np.array([document.mission_time or 0.0]), Budget())[:, :, 0].tolist()
    sheet = Sheet({name: (q, p) for name, (q, p) in zip(figures.names, rows, strict=True)}, show)
    found: Result = {"method": choice.method, "steps": sheet.steps}
    if choice.method in ("states", "paths"):
        return found | (state_table if choice.method == "states" else paths_and_cuts)(sheet, block)
    if choice.method == "reduction":
        last = str(reduce(sheet, block))
    else:
        found["element"] = pivot = choice.element or pivot_of(block)
        if pivot not in figures.names:
            raise Refused(_("The diagram has no element “%(name)s”.") % {"name": pivot}, "working.element")
        last = decompose(sheet, block, pivot)
    q, p = sheet.chances[last]
    sheet.write(
        _("One block is left, and it stands for the whole system."), "P", lambda term: term("p", last), p
    )
    return found | {"reliability": p, "unreliability": q}
