"""The ready methods, one TOML file each. An organisation starts with a copy of them all."""

import tomllib
from functools import cache
from pathlib import Path

from core.calc.documents import validate
from hazards.calc.scheme import Scheme

PRESETS = ("rating", "matrix", "nine_point", "fine_kinney", "frequency_matrix")


@cache
def preset(key: str) -> Scheme:
    return validate(Scheme, tomllib.loads(Path(__file__).with_name(f"{key}.toml").read_text("utf-8")))
