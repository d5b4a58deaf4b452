"""Compile the message catalogues without gettext, which users do not have.

Each language keeps one small .po file per subject; together they make one django.mo.
"""

import os
from pathlib import Path


def compile_stale(locale: Path) -> None:
    """Rebuild each language's django.mo if any of its .po files is newer."""
    for language in {source.parent for source in locale.glob("*/*.po")}:
        sources = sorted(language.glob("*.po"))
        target = language / "LC_MESSAGES" / "django.mo"
        if not target.exists() or any(s.stat().st_mtime > target.stat().st_mtime for s in sources):
            _compile(sources, target)


def _compile(sources: list[Path], target: Path) -> None:
    import polib

    merged = polib.POFile()
    for source in sources:
        catalogue = polib.pofile(str(source), encoding="utf-8")
        merged.metadata.update(catalogue.metadata)
        merged.extend(catalogue.translated_entries())
    target.parent.mkdir(exist_ok=True)
    # Another process may be starting at the same moment; it must never read half a file.
    partial = target.with_name(f"{os.getpid()}.mo")
    merged.save_as_mofile(str(partial))
    partial.replace(target)
