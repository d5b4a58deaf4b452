"""Compares the messages in the source with the Russian catalogues.

`python -m tests.translations [PATH...]` prints the untranslated ones, ready to paste into a .po file.
"""

import io
import re
import sys
from functools import cache
from pathlib import Path

import polib
from babel.messages.extract import DEFAULT_KEYWORDS, extract
from django.utils.translation.template import templatize

from config import DOMAIN_APPS

ROOT = Path(__file__).resolve().parent.parent
KEYWORDS = DEFAULT_KEYWORDS | {
    "gettext_noop": None,
    "gettext_lazy": None,
    "ngettext_lazy": (1, 2),
    "pgettext_lazy": ((1, "c"), 2),
}
# Babel does not look inside f-strings.
IN_F_STRING = re.compile(r"""\{(?:_|gettext)\((['"])(.+?)\1\)""")

# A script's strings. Comments are matched too, so that a quote inside one opens nothing.
IN_SCRIPT = re.compile(r"""//.*|/\*[\s\S]*?\*/|("(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'|`[^`]*`)""")
NOT_SHOWN = re.compile(r"\{% (blocktranslate|comment)\b[\s\S]*?\{% end\1 %\}|\{%.*?%\}|\{\{.*?\}\}|\{#.*?#\}")
WORD = re.compile(r"\b[A-Z][a-z]{2,}\b|[А-Яа-яё]{2,}")
# Keys, fonts and names, which are the same in every language.
NAMES = {
    "Alt",
    "Arrow",
    "Backspace",
    "Ctrl",
    "Delete",
    "End",
    "Enter",
    "Esc",
    "Escape",
    "Home",
    "Shift",
    "Tab",
}
NAMES |= {"Arial", "Helvetica", "Excel", "Riskarta", "English", "Русский"}


@cache
def used():
    """{(context, message): (plural, first file that uses it)}"""
    files = [path for app in ("config", "core", *DOMAIN_APPS) for path in (ROOT / app).rglob("*.py")]
    files += [path for path in (ROOT / "templates").rglob("*") if path.is_file()]
    found = {}
    for path in sorted(files):
        text = path.read_text("utf-8")
        if path.suffix != ".py":
            text = "\n".join(line.strip() for line in templatize(text).splitlines())
        for _line, message, _notes, context in extract("python", io.BytesIO(text.encode()), KEYWORDS):
            single, plural = (message, None) if isinstance(message, str) else message[:2]
            found.setdefault((context, single), (plural, path))
        for _quote, message in IN_F_STRING.findall(text):
            found.setdefault((None, message), (None, path))
    return found


def catalogued():
    return [entry for path in sorted(ROOT.glob("locale/ru/*.po")) for entry in polib.pofile(str(path))]


def untranslated():
    done = {(entry.msgctxt, entry.msgid) for entry in catalogued() if entry.translated()}
    return {key: value for key, value in used().items() if key not in done}


def unmarked(text, is_script):
    """Words that no catalogue can reach: capitalised or Russian ones, outside any translation tag."""
    if is_script:
        shown = re.sub(r"\$\{.*?\}", "", " ".join(IN_SCRIPT.findall(text)))
    else:
        shown = NOT_SHOWN.sub(" ", text)
    return [word for word in WORD.findall(shown) if word not in NAMES]


if __name__ == "__main__":
    folders = [Path(name).resolve() for name in sys.argv[1:]] or [ROOT]
    for (context, message), (plural, path) in untranslated().items():
        if any(path.is_relative_to(folder) for folder in folders):
            forms = {"msgid_plural": plural, "msgstr_plural": dict.fromkeys(range(3), "")} if plural else {}
            print(polib.POEntry(msgctxt=context, msgid=message, **forms).__unicode__(0))
