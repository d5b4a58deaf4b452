"""`riskarta calc`: one JSON line for each file."""

import argparse
import json
import traceback
from collections.abc import Sequence
from pathlib import Path

from core.calc.documents import Result
from core.calc.files import read_document
from core.calc.registry import calculate, find_kind
from core.errors import Refused
from core.limits import MAX_FILE


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument(
        "--only", metavar="PARTS", help="the parts to work out, comma-separated, if a kind has parts"
    )


def main(arguments: Sequence[str], apps: Sequence[str]) -> int:
    parser = argparse.ArgumentParser(prog="riskarta calc", description="Run calculation documents.")
    add_arguments(parser)
    options = parser.parse_intermixed_args(arguments)
    return run(options.files, options.only, apps)


def run(files: Sequence[Path], only: str | None, apps: Sequence[str]) -> int:
    failed = False
    for path in files:
        try:
            line = _line(_calculate_file(path, only, apps))
        except Refused as refusal:
            line, failed = _line({"error": refusal.as_json()}), True
        except Exception as error:  # A fault of ours on one file must not cost the user the others.
            traceback.print_exc()
            line, failed = _line({"error": {"field": "", "message": f"Internal error: {error!r}"}}), True
        print(line, flush=True)
    return int(failed)


def _line(result: Result) -> str:
    # Half a surrogate pair, which a document may spell out, cannot be printed as it is.
    return json.dumps(result, ensure_ascii=False, allow_nan=False).encode(errors="backslashreplace").decode()


def _calculate_file(path: Path, only: str | None, apps: Sequence[str]) -> Result:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE + 1)
    except OSError as error:
        raise Refused(f"{path}: {error.strerror}", "file") from None
    data = read_document(content, path.name, apps)
    if only and "only" in find_kind(data, apps).document.model_fields:
        data = data | {"only": [part.strip() for part in only.split(",")]}
    return calculate(data, apps)
