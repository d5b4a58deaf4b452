"""An event tree as SVG, left to right with success on top. The page, the editor and printed reports share it.

Each node is a group with `data-place`, and each of the editor's handles has `data-act`.
"""

import textwrap
from collections.abc import Collection, Iterator
from html import escape

from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from core.charts import ACCENT, INK, RULE
from reliability.wording import chance
from reliability.wording import figure as typed_text
from riskcalc.eventtrees import wording
from riskcalc.eventtrees.chances import Chances
from riskcalc.eventtrees.layout import MOST_ROWS, Figure, lay_out
from riskcalc.eventtrees.structure import Json, Place, question

_MUTED, _PAPER, _GROUND, _WARNING = "#566272", "#FFFFFF", "#EEF1F5", "#FFF6DD"
_START, _COLUMN, _OUTCOME, _FREQUENCY = 150, 124, 290, 96
_HEAD, _ROW, _BOX = 58, 48, 40
# A letter's width as a share of the type size; generous, as the server cannot measure text.
_LETTER = 0.57
# A wider drawing would be illegible if it were shrunk to the page.
_BROAD = 1500


def svg(
    document: Json,
    result: Json | None = None,
    *,
    at: Place = (),
    most_rows: int = MOST_ROWS,
    editing: bool = False,
    gaps: Collection[str] = (),
) -> SafeString:
    """A tidy document, finished or not. Past `most_rows` ends, branches other than `at` are folded.

    `gaps` are the ids of the nodes to mark as faulty.
    """
    return mark_safe("".join(_Drawing(document, result, at, most_rows, editing, gaps).parts()))


def _clean(text: str) -> str:
    return " ".join("".join(one if one.isprintable() else " " for one in text[:2000]).split())


def _tag(name: str, inner: str = "", **attributes: object) -> str:
    """`inner` is markup; the attributes are escaped."""
    pairs = ((key.rstrip("_").replace("_", "-"), value) for key, value in attributes.items())
    listed = "".join(f' {key}="{escape(str(value))}"' for key, value in pairs)
    return f"<{name}{listed}>{inner}</{name}>"


def _tip(text: str) -> str:
    return _tag("title", escape(_clean(text)))


def _lines(text: str, width: float, size: float, most: int) -> list[str]:
    letters = int(width / (size * _LETTER))
    lines = textwrap.wrap(_clean(text), letters)
    return (
        lines
        if len(lines) <= most
        else [*lines[: most - 1], " ".join(lines[most - 1 :])[: letters - 1] + "…"]
    )


def _text(
    text: str, x: float, y: float, width: float, size: float = 12, most: int = 1, /, **more: object
) -> str:
    """Up to `most` lines, centred in height on `y`."""
    lines = _lines(text, width, size, most)
    top = y + size * (0.35 - 0.55 * (len(lines) - 1))
    look = {"font_size": size, "fill": INK} | more
    return "".join(
        _tag("text", escape(line), x=x, y=round(top + 1.1 * size * index, 1), **look)
        for index, line in enumerate(lines)
    )


def _box(x: float, y: float, width: float, height: float, **more: object) -> str:
    look = {"class_": "box", "rx": 5, "fill": _PAPER, "stroke": INK} | more
    return _tag("rect", "", x=x, y=y - height / 2, width=width, height=height, **look)


class _Drawing:
    def __init__(
        self, document: Json, result: Json | None, at: Place, rows: int, editing: bool, gaps: Collection[str]
    ) -> None:
        self.document, self.editing, self.gaps = document, editing, gaps
        self.layout = lay_out(document["tree"], at, rows)
        self.words = wording.Words(document)
        self.chances = Chances(result) if result else None
        self.outcomes = self._x(len(self.layout.columns))
        self.width = self.outcomes + _OUTCOME + _FREQUENCY
        self.height = _HEAD + max(_ROW * len(self.layout.ends), 72) + 16

    @staticmethod
    def _x(column: int) -> int:
        return _START + 22 + _COLUMN * column

    def _y(self, figure: Figure) -> float:
        return round((self.height + _HEAD) / 2 + _ROW * (figure.row - (len(self.layout.ends) - 1) / 2), 1)

    def parts(self) -> Iterator[str]:
        kinds = "event-tree broad" if self.width > _BROAD else "event-tree"
        yield (
            f'<svg xmlns="http://www.w3.org/2000/svg" class="{kinds}" width="{self.width}" '
            f'height="{self.height}" viewBox="0 0 {self.width} {self.height}" role="group" '
            f'aria-label="{escape(_("Event tree"))}" font-family="Arial, Helvetica, sans-serif">'
        )
        yield _tag("rect", width=self.width, height=self.height, fill=_PAPER)
        edges = [*map(self._x, range(len(self.layout.columns) + 1)), self.outcomes + _OUTCOME]
        yield _tag("path", d="".join(f"M{x} 0V{self.height}" for x in edges), stroke=RULE)
        yield from (self._branches(one) for one in self.layout.figures if one.children)
        yield self._initiator()
        yield from (self._fork(one) if one.children else self._end(one) for one in self.layout.figures)
        # Last, so that they stay on top when the editor holds them in view.
        yield _tag("g", "".join(self._headings()), class_="headings")
        yield "</svg>"

    def _headings(self) -> Iterator[str]:
        yield _tag("rect", width=self.width, height=_HEAD, fill=_GROUND)
        names = [self.words.heading(asked) for asked in self.layout.columns]
        cells = [
            (_("Initiating event"), 0, self._x(0)),
            *((name, self._x(index), _COLUMN) for index, name in enumerate(names)),
            (str(wording.OUTCOME), self.outcomes, _OUTCOME),
            (_("Frequency, per year"), self.outcomes + _OUTCOME, _FREQUENCY),
        ]
        for name, x, width in cells:
            rule = _tag("path", d=f"M{x} 0V{_HEAD}", stroke=RULE) if x else ""
            look = {"text_anchor": "middle", "font_weight": "bold"}
            yield _tag(
                "g", _tip(name) + rule + _text(name, x + width / 2, _HEAD / 2, width - 12, 11, 4, **look)
            )

    def _node(self, place: str, tip: str, inner: str, *kinds: str, **more: object) -> str:
        classes = " ".join(["node", *kinds, *(["gap"] if place in self.gaps else [])])
        return _tag("g", _tip(tip) + inner, class_=classes, data_place=place, **more)

    def _initiator(self) -> str:
        root, middle = self.layout.root, {"text_anchor": "middle"}
        y, name = self._y(root), self.words.initiator
        frequency = self.document["frequency"]
        shown = chance(frequency) if isinstance(frequency, int | float) else frequency or "?"
        inner = _box(6, y, _START - 6, 68, stroke_width=1.5) + _text(
            name, 78, y - 9, _START - 14, 12, 3, **middle
        )
        inner += _text(_("%(value)s per year") % {"value": shown}, 78, y + 23, 140, 11, fill=ACCENT, **middle)
        line = _tag("path", d=f"M{_START} {y}H{self._x(root.column) + 8}", stroke=INK, stroke_width=1.5)
        return line + self._node("start", name, inner)

    def _branches(self, fork: Figure) -> str:
        x, parts = self._x(fork.column) + 8, []
        for index, child in enumerate(fork.children):
            y, state = self._y(child), self.words.state(fork.spot, index)
            path = f"M{x} {self._y(fork)}V{y}H{self._x(child.column) + 8}"
            line = _tag("path", d=path, fill="none", stroke=INK, stroke_width=1.5)
            room, caption = _COLUMN - 22, self._caption(fork, index)
            lines = len(_lines(state, room, 11, 2))
            above = _text(state, x + 12, y - 3 - 6 * lines, room, 11, 2)
            below = _text(caption, x + 12, y + 10, room, 11, fill=ACCENT)
            tip = _tip(f"{self.words.step(fork.spot, index)}. {caption}")
            parts.append(_tag("g", tip + line + above + below, data_fork=fork.spot.id))
        return "".join(parts)

    def _caption(self, fork: Figure, index: int) -> str:
        if self.chances and (value := self.chances.branch(fork.spot, index)) is not None:
            return chance(value)
        if "ask" in fork.spot.node:
            return ""
        branch = fork.spot.node["branches"][index]
        condition, probability = self.words.condition(branch), branch["probability"]
        return condition if condition and probability == 1 else f"{typed_text(probability)} {condition}"

    def _fork(self, fork: Figure) -> str:
        size = 18 if self.editing else 8
        corner = size / 2 if "ask" in fork.spot.node else 1
        x = self._x(fork.column) + 8 - size / 2
        mark = _box(x, self._y(fork), size, size, rx=corner, fill=_PAPER if self.editing else INK)
        return self._node(fork.spot.id, self.words.heading(question(fork.spot.node)), mark)

    def _end(self, end: Figure) -> str:
        spot, x, y, width = end.spot, self.outcomes + 8, self._y(end), _OUTCOME - 16
        figure = chance(self.chances.frequency(spot)) if self.chances else "—"
        frequency = _text(figure, self.width - 8, y, _FREQUENCY + 20, text_anchor="end")
        path = self.words.path(spot)
        if end.folded:
            text = _("Sequences %(first)s to %(last)s, folded") % {"first": spot.first + 1, "last": spot.last}
            inner = _box(x, y, width, _BOX - 10, fill=_GROUND) + _text(f"+ {text}", x + 8, y, width - 8, 11)
            keys = {} if self.editing else {"tabindex": 0, "role": "button"}
            return self._node(spot.id, path, inner + frequency, "folded", **keys)
        if not spot.node:
            inner = _box(x, y, width, _BOX, fill=_WARNING, stroke_dasharray="5 3")
            inner += self._handles(x, y) if self.editing else _text(_("No outcome yet"), x + 8, y, width)
            return self._node(spot.id, path, inner + frequency, "open")
        name = spot.node["outcome"]
        losses = wording.consequences(self.document.get("outcomes", {}).get(name, {}))
        title = f"{spot.first + 1}. {name}"
        size = 12 if len(_lines(title, width - 12, 12, 2)) == 1 else 10.5
        inner = _box(x, y, width, _BOX + 2, stroke="#9AA7B6")
        inner += _text(title, x + 8, y - 6 * bool(losses), width - 12, size, 2)
        inner += _text(losses, x + 8, y + 13, width - 12, 10, fill=_MUTED)
        return self._node(spot.id, f"{path} → {name}", inner + frequency)

    @staticmethod
    def _handles(left: float, y: float) -> str:
        handles = {"addBarrier": _("+ barrier"), "addBranching": _("+ branching"), "outcome": _("outcome")}
        parts = []
        for index, (action, text) in enumerate(handles.items()):
            x = left + 14 + 86 * index
            inner = _box(x, y, 80, 24, class_="handle", stroke=ACCENT, rx=12)
            inner += _text(text, x + 40, y, 100, 11, fill=ACCENT, text_anchor="middle")
            parts.append(_tag("g", inner, data_act=action))
        return "".join(parts)
