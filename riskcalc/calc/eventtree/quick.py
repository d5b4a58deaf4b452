"""Decides whether a tree may be answered inside a web request, by trying it as is done for fault trees."""

from core.calc.documents import Result
from reliability.calc.budget import Budget, TooLarge
from reliability.calc.faulttree.quick import is_modest
from riskcalc.calc.eventtree.analysis import Analysis
from riskcalc.calc.eventtree.document import EventTree

_NODES = 40_000
_WORK = 400_000


def quick_result(document: EventTree) -> Result | None:
    """The complete result if it comes cheaply, otherwise None. A faulty tree raises `Refused`."""
    if not is_modest(document.gates, document.events, document.common_cause, document.parameters):
        return None
    try:
        return Analysis(document, Budget(min(_NODES, document.node_limit), work=_WORK)).run()
    except TooLarge:
        return None
