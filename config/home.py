"""The folder where an installation keeps its database, files and secret key."""

import os
import secrets
import tempfile
from pathlib import Path

from platformdirs import user_data_path


def data_folder() -> Path:
    chosen = os.environ.get("RISKARTA_HOME")
    home = Path(chosen).expanduser().resolve() if chosen else user_data_path("riskarta", appauthor=False)
    home.mkdir(mode=0o700, parents=True, exist_ok=True)
    return home


def secret_key(home: Path) -> str:
    path = home / "secret_key"
    if not path.exists():
        # mkstemp makes the file private, and the rename means that nobody reads half a key.
        descriptor, partial = tempfile.mkstemp(dir=home)
        with os.fdopen(descriptor, "w", encoding="ascii") as file:
            file.write(secrets.token_urlsafe(50))
        Path(partial).replace(path)
    return path.read_text("ascii").strip()
