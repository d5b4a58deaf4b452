"""What a calculation is: a validated document, a pure function and a JSON result."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Annotated, Any, Generic, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from core.errors import Refused, RefusedMany
from core.i18n import gettext as _
from core.i18n import gettext_noop
from core.numbers import parse_number

Result = dict[str, Any]


class Finite(list[Any]):
    """A long list in a result that is ready for JSON, and so is not searched for infinities."""


def _number(value: object) -> float:
    try:
        return parse_number(value)
    except Refused as refusal:
        raise ValueError(refusal.message) from None


# Finite, never a boolean, and also accepted as typed text such as "0,5".
Number = Annotated[float, BeforeValidator(_number)]
Whole = Annotated[int, BeforeValidator(_number)]


class Strict(BaseModel):
    """A misspelt key is refused: ignoring it would change the answer silently."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Document(Strict):
    kind: str = ""
    title: str = ""


D = TypeVar("D", bound=Document)
M = TypeVar("M", bound=BaseModel)


@dataclass(frozen=True)
class Kind(Generic[D]):
    document: type[D]
    function: Callable[[D], Result]
    # A heavy kind goes to the worker, under limits, unless this document proves quick in one of two ways.
    heavy: bool = False
    # Its size tells.
    small: Callable[[D], bool] | None = None
    # Only trying tells: the function's result within a small allowance of work, or None.
    attempt: Callable[[D], Result | None] | None = None

    def is_small(self, document: D) -> bool:
        return not self.heavy or bool(self.small and self.small(document))

    def quick_result(self, document: D) -> Result | None:
        if self.is_small(document):
            return self.function(document)
        return self.attempt(document) if self.attempt else None


_MESSAGES = {
    "missing": gettext_noop("A value is required."),
    "extra_forbidden": gettext_noop("This key is not known here."),
    "greater_than": gettext_noop("Must be greater than %(gt)s."),
    "greater_than_equal": gettext_noop("Must be at least %(ge)s."),
    "less_than": gettext_noop("Must be less than %(lt)s."),
    "less_than_equal": gettext_noop("Must be at most %(le)s."),
    "int_from_float": gettext_noop("Must be a whole number."),
    "literal_error": gettext_noop("Must be one of: %(expected)s."),
    "too_short": gettext_noop("Too few items: the least is %(min_length)s."),
    "too_long": gettext_noop("Too many items: the limit is %(max_length)s."),
    "string_too_long": gettext_noop("The text is too long: the limit is %(max_length)s characters."),
    "string_too_short": gettext_noop("A value is required."),
}


def validate(model: type[M], data: object) -> M:
    """Build `model`, or raise `Refused` with the path of every bad value.

    A validator may raise ValueError (placed by pydantic) or Refused (with a field of its own).
    """
    try:
        return model.model_validate(data)
    except UnicodeEncodeError:
        # pydantic cannot carry a message that quotes half a surrogate pair.
        raise Refused(_("The document holds a character or a number that cannot be stored.")) from None
    except ValidationError as error:
        found = error.errors()[:50]
        # A list also counts as too short when its items are faulty, which would only mislead.
        parents = {details["loc"][:depth] for details in found for depth in range(len(details["loc"]))}
        faults = [_fault(d) for d in found if d["type"] != "too_short" or d["loc"] not in parents]
        raise (faults[0] if len(faults) == 1 else RefusedMany(faults)) from None


def _fault(details: ErrorDetails) -> Refused:
    path = "".join(f"[{part}]" if isinstance(part, int) else f".{part}" for part in details["loc"])
    context = details.get("ctx", {})
    if details["type"] == "value_error":
        message = str(context["error"])
    elif details["type"] in _MESSAGES:
        message = _(_MESSAGES[details["type"]]) % context
    else:
        message = details["msg"]
    return Refused(message, path.lstrip("."))
