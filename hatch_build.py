"""Build hook: compile the translations and put the pages' assets inside the wheel."""

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class AssetsHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if self.target_name != "wheel" or version == "editable":
            return
        root = Path(self.root)
        runpy.run_path(str(root / "config" / "catalogues.py"))["compile_stale"](root / "locale")
        for folder in ("templates", "static", "docs/guide"):
            build_data["force_include"][str(root / folder)] = f"config/assets/{folder}"
        for compiled in root.glob("locale/*/LC_MESSAGES/django.mo"):
            inside = compiled.relative_to(root).as_posix()
            build_data["force_include"][str(compiled)] = f"config/assets/{inside}"
