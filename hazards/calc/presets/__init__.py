"""The ready methods: every TOML file here, keyed by its name. An organisation has its own copy of each."""

import tomllib
from functools import cache
from pathlib import Path

from core.calc.documents import validate
from hazards.calc.scheme import Scheme

_FILES = {path.stem: path for path in sorted(Path(__file__).parent.glob("*.toml"))}
# An import takes the first method that fits, so one added later must not get ahead of these.
USUAL = ("rating", "matrix", "nine_point", "fine_kinney", "frequency_matrix")
PRESETS = tuple(dict.fromkeys([*USUAL, *_FILES]))


@cache
def preset(key: str) -> Scheme:
    return validate(Scheme, tomllib.loads(_FILES[key].read_text("utf-8")))
