"""Turns a calculation file into a document."""

import json
import pkgutil
from collections import Counter
from collections.abc import Sequence
from pathlib import PurePath
from typing import Any

from core.calc.registry import listed
from core.errors import Refused
from core.i18n import gettext as _

MAX_BYTES = 50 * 2**20


def read_document(content: bytes, name: str, apps: Sequence[str]) -> Any:
    if len(content) > MAX_BYTES:
        raise Refused(_("The file is larger than %(limit)s MB.") % {"limit": MAX_BYTES // 2**20}, "file")
    if reader := listed(apps, "READERS").get(PurePath(name).suffix.lower()):
        return pkgutil.resolve_name(reader)(content)
    try:
        return json.loads(content, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = {"line": error.lineno, "column": error.colno, "cause": error.msg}
        message = _("Not valid JSON at line %(line)s, column %(column)s: %(cause)s.") % place
    except UnicodeDecodeError:
        message = _("The file is not in UTF-8 or UTF-16. Save it as UTF-8.")
    except (RecursionError, ValueError):
        message = _("The document is nested too deeply or holds a number that is too long.")
    raise Refused(message, "file")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    found = dict(pairs)
    if len(found) < len(pairs):
        key = Counter(key for key, _value in pairs).most_common(1)[0][0]
        raise Refused(_("The key “%(key)s” is given twice.") % {"key": key}, key)
    return found
