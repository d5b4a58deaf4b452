"""One run of a block diagram as a workbook: results, inputs, curves, weakest elements, sets and working."""

import textwrap
from collections.abc import Iterator
from contextlib import suppress
from typing import IO

from django.utils.translation import gettext as _

from core.errors import Refused
from core.models import Run
from core.worksheets import Block as Part
from core.worksheets import Chart, Facts, Formulas, Heading, Listing, Sentence
from core.worksheets.report import write_blocks
from reliability.blocks import pages, wording
from reliability.blocks.wording import Json
from reliability.calc.blocks.document import Working
from reliability.calc.blocks.structure import Block, Network, parse
from reliability.wording import called, natural

# Excel cannot make a row tall enough for much more.
_LONGEST = 900
# Six elements, on two pages. Each further element doubles that.
_MOST_STATES = 64


def write_block_diagram(file: IO[bytes], run: Run) -> None:
    document, result = run.edition.document, run.result
    parts: list[Part] = [Sentence(wording.sentence(run.summary), "verdict")]
    parts += [
        Sentence(note.text, "warning" if note.warning else "plain")
        for note in wording.notes(document, result)
    ]
    indices = wording.indices(result)
    parts.append(
        Facts(
            [(_("%(name)s, h") % {"name": name} if timed else name, value) for name, value, timed in indices]
        )
    )
    write_blocks(
        file,
        run,
        [*parts, *_inputs(document, result), *_findings(document, result), *_working(run)],
        signed=True,
    )


def _pieces(text: str) -> list[str]:
    return textwrap.wrap(text, _LONGEST) or [""]


def _inputs(document: Json, result: Json) -> Iterator[Part]:
    elements, known = document["elements"], result["elements"]
    yield Heading(_("Input data"))
    rows = [
        [
            called(document, name),
            wording.element_text(elements[name]),
            known[name]["reliability"],
            known[name]["unreliability"],
            elements[name].get("source", ""),
        ]
        for name in sorted(known, key=natural)
    ]
    yield Listing(_("Elements"), [_("Element"), _("Input data"), "p", "q", _("Data source")], rows)
    outline = list(_outline(parse(document["structure"], elements), "S"))
    yield Listing(_("Structure"), [_("Block"), _("Kind of connection"), _("Consists of")], outline)


def _outline(block: Block, code: str) -> Iterator[list[str]]:
    """A row for each group and each link. A group within S is [S.1], [S.2] and so on."""
    if isinstance(block, str):
        yield [f"[{code}]", "", block]
        return
    names = [one if isinstance(one, str) else f"[{code}.{at}]" for at, one in enumerate(block.members, 1)]
    head = f"[{code}] {block.label}".strip()
    if isinstance(block, Network):
        yield [head, f"{_('Bridge or network')}: {block.source} → {block.sink}", ""]
        yield from (
            ["", f"{one} – {other}", name] for (one, other), name in zip(block.ends, names, strict=True)
        )
    else:
        key = "series" if block.need == len(names) else "parallel" if block.need == 1 else "of"
        kind = f"{wording.GROUPS[key]}" + f", m = {block.need}" * (key == "of")
        yield from ([head, kind, piece] for piece in _pieces("; ".join(names)))
    for at, member in enumerate(block.members, 1):
        if not isinstance(member, str):
            yield from _outline(member, f"{code}.{at}")


def _findings(document: Json, result: Json) -> Iterator[Part]:
    if result["timed"]:
        yield Heading(_("Change over time"))
        if document.get("times"):
            yield pages.points(result)
        yield from (Chart(title, figure) for title, figure in pages.curves(result))
    if ranked := wording.weakest(result):
        yield Heading(_("The weakest elements"))
        rows = [[called(document, name), *(row[key] for key in wording.MEASURES)] for name, row in ranked]
        yield Listing(_("The weakest elements"), [_("Element"), *wording.MEASURES.values()], rows)
    for word, (title, _meaning) in wording.FAMILIES.items():
        if f"{word}_count" in result:
            pairs = zip(result[f"minimal_{word}s"], result[f"{word}_probabilities"], strict=True)
            rows = [
                [place, piece, value]
                for place, (names, value) in enumerate(pairs, 1)
                for piece in _pieces(wording.set_text(document, names))
            ]
            yield Heading(title)
            yield Sentence(wording.family_sentence(result, word))
            yield Listing(title, ["№", _("Elements"), _("Probability")], rows)


def _working(run: Run) -> Iterator[Part]:
    for method, title in wording.METHODS.items():
        # A method that the diagram is too large for is left out.
        with suppress(Refused):
            found = pages.worked(run, Working.model_validate({"method": method}))
            yield Heading(_("The working") + f". {title}")
            for step in found["steps"]:
                yield Sentence("› " * step["depth"] + step["text"])
                if "formula" in step:
                    sides = (step["formula"], step["numbers"], wording.chance(step["value"]))
                    line = " = ".join(dict.fromkeys(sides))
                    yield Formulas(["      " + piece for piece in _pieces(line)])
            if "states" in found:
                yield _states(found)


def _states(found: Json) -> Part:
    if len(found["states"]) > _MOST_STATES:
        return Sentence(
            _("The table is too long to print. It is in the application, under “Show the working”.")
        )
    headings = ["№", _("Failed elements"), _("The system"), _("Product of p and q"), _("Probability")]
    rows = [
        [
            place,
            ", ".join(one["failed"]) or "—",
            _("works") if one["works"] else _("has failed"),
            one["numbers"],
            one["value"],
        ]
        for place, one in enumerate(found["states"], 1)
    ]
    return Listing(wording.METHODS["states"], headings, rows)
