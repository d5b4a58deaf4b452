"""The calculations that this app offers; see core.calc.registry."""

KINDS: dict[str, str] = {"fault_tree": "reliability.calc.faulttree.analysis:FAULT_TREE"}
READERS: dict[str, str] = {".xml": "reliability.calc.mef.reader:read"}
