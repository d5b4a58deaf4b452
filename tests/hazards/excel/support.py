from contextlib import contextmanager
from functools import cache
from pathlib import Path

import polib

from core import i18n
from hazards.calc.presets import PRESETS, preset
from hazards.excel.reading import Options, read_cards
from hazards.excel.records import MethodRecord
from tests.core.tables.files import xlsx

METHODS = {key: MethodRecord(key, 1, preset(key)) for key in PRESETS}


def read(source, merges=(), **options):
    """Rows, CSV text or a file's bytes."""
    if isinstance(source, list):
        source = xlsx(source, merges)
    content = source.encode() if isinstance(source, str) else source
    return read_cards(content, "Кузнец.csv", list(METHODS.values()), Options(**options))


def rows(reading, *keys):
    return [tuple(row[key] for key in keys) for row in reading.as_json()["rows"]]


def clean(reading):
    found = [*reading.errors, *reading.warnings, *reading.unrecognised_columns]
    assert not found, found
    return reading


def places(problems):
    return [f"{problem.column}{problem.row}" for problem in problems]


@cache
def _russian():
    folder = Path(__file__).parents[3] / "locale" / "ru"
    files = (polib.pofile(str(path), encoding="utf-8") for path in folder.glob("*.po"))
    return {
        entry.msgid: entry.msgstr for file in files for entry in file if entry.msgstr and not entry.msgctxt
    }


@contextmanager
def speaking(language):
    previous = i18n._translate
    i18n.use_translator((lambda text: _russian().get(text, text)) if language == "ru" else str)
    try:
        yield
    finally:
        i18n.use_translator(previous)
