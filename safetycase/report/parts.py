"""What the report is described in: core's blocks, and two more whose cells carry a level in colour."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from core.formatting import number
from core.ledgers import Tag
from core.ledgers.ledger import words
from core.models import Unit, User
from core.worksheets import Block
from core.worksheets.blocks import text_of
from hazards.calc.scheme import Level
from hazards.services.overview import Matrix
from safetycase.bowties.diagram import Caution


class Scope(NamedTuple):
    """The limits bound what is listed. What is counted and judged is always the whole."""

    user: User
    unit: Unit
    most_rows: int
    most_models: int
    drawn: bool

    def rows(self, model: Any) -> Any:
        return model.objects.for_user(self.user).within(self.unit)


class Ref(NamedTuple):
    """Words that lead somewhere on the page."""

    text: str
    url: str


def ref(record: Any) -> Ref:
    return Ref(str(record), record.get_absolute_url())


def level_tag(level: int, score: float | None = None) -> Tag:
    return Tag(
        f"{number(score)} {Level(level).label}" if score else Level(level).label, f"level-{int(level)}"
    )


@dataclass
class Rows:
    """A table. `columns` maps each heading to its share of the width."""

    columns: dict[Any, int]
    rows: Sequence[Sequence[Any]]
    total: int = 0
    type = "rows"

    @property
    def lines(self) -> list[list[dict[str, str]]]:
        return [[_cell(value) for value in row] for row in self.rows]

    @property
    def shares(self) -> list[int]:
        """Of the page's width, in per cent."""
        return [100 * share // sum(self.columns.values()) for share in self.columns.values()]

    @property
    def shortfall(self) -> str:
        text = _("Only the first %(shown)s of %(total)s are listed here.")
        return text % {"shown": len(self.rows), "total": self.total} if self.total > len(self.rows) else ""


def _cell(value: Any) -> dict[str, str]:
    if isinstance(value, Ref):
        return value._asdict()
    text = text_of(value) if isinstance(value, float) else words(value)
    return {"text": text, "tone": (value.tone or "plain") if isinstance(value, Tag) else ""}


def first(scope: Scope, columns: dict[Any, int], records: Any, line: Callable[[Any], Sequence[Any]]) -> Rows:
    """`records` is a list or a queryset."""
    total = len(records) if isinstance(records, list) else records.count()
    return Rows(columns, [line(record) for record in records[: scope.most_rows]], total)


@dataclass
class Matrices:
    found: Sequence[Matrix]
    type = "matrices"


Part = Block | Rows | Matrices


@dataclass
class Section:
    key: str
    title: str
    parts: list[Part] = field(default_factory=list)
    # For the summary: the section in a sentence, which is "bad" if it calls for action.
    finding: Tag | None = None
    cautions: list[Caution] = field(default_factory=list)
