"""Finds the function for a document.

An app lists its calculations in `<app>.calc.kinds` as dotted names, so only the one in use is
imported: `KINDS` maps a document's `kind` to a `Kind`, and the optional `READERS` maps a file suffix to
a function that turns such a file's bytes into a document.
"""

import math
import pkgutil
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from core.calc.documents import Finite, Kind, Result, validate
from core.errors import Refused
from core.i18n import gettext as _


def listed(apps: Sequence[str], table: str = "KINDS") -> dict[str, str]:
    modules = (import_module(f"{app}.calc.kinds") for app in apps)
    return {key: name for module in modules for key, name in getattr(module, table, {}).items()}


def find_kind(data: object, apps: Sequence[str]) -> Kind:
    if not isinstance(data, dict):
        raise Refused(_("A calculation document must be a JSON object with a “kind”."), "kind")
    kinds = listed(apps)
    name = data.get("kind")
    if not isinstance(name, str) or name not in kinds:
        known = ", ".join(sorted(kinds))
        raise Refused(_("Unknown kind of calculation. Known kinds: %(known)s.") % {"known": known}, "kind")
    return pkgutil.resolve_name(kinds[name])


def is_quick(data: object, apps: Sequence[str]) -> bool:
    """Whether a web process may answer this document itself. A bad document is refused either way."""
    kind = find_kind(data, apps)
    document = validate(kind.document, data)
    return kind.is_small(document) or kind.quick_result(document) is not None


def calculate_if_quick(data: object, apps: Sequence[str]) -> Result | None:
    """Like `calculate`, but None for a document that belongs in the worker."""
    kind = find_kind(data, apps)
    return for_json(kind.quick_result(validate(kind.document, data)))


def calculate(data: object, apps: Sequence[str]) -> Result:
    """Validate and run one document. The result is ready for JSON: infinity is the string "inf"."""
    kind = find_kind(data, apps)
    return for_json(kind.function(validate(kind.document, data)))


def for_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: for_json(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return list(value) if type(value) is Finite else [for_json(item) for item in value]
    if isinstance(value, float) and math.isinf(value):
        return str(float(value))
    return value
