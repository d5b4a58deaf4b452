"""Translation for code that must not import Django.

Messages stay English in a notebook or `riskarta calc`; the web application plugs its translator in.
"""

from collections.abc import Callable

_translate: Callable[[str], str] = str


def use_translator(translate: Callable[[str], str]) -> None:
    global _translate
    _translate = translate


def gettext(message: str) -> str:
    return _translate(message)


def gettext_noop(message: str) -> str:
    """Mark a constant for the catalogues; pass it to `gettext` when it is shown."""
    return message
