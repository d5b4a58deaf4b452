from core.calc.documents import Kind
from riskcalc.calc.eventtree.analysis import event_tree
from riskcalc.calc.eventtree.document import EventTree
from riskcalc.calc.eventtree.quick import quick_result

EVENT_TREE = Kind(EventTree, event_tree, heavy=True, attempt=quick_result)
