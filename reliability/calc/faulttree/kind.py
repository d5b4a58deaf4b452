from core.calc.documents import Kind
from reliability.calc.faulttree.analysis import fault_tree
from reliability.calc.faulttree.document import FaultTree
from reliability.calc.faulttree.quick import quick_result

FAULT_TREE = Kind(FaultTree, fault_tree, heavy=True, attempt=quick_result)
