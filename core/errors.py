"""The ways in which a request is turned down on purpose, as opposed to a crash."""

from collections.abc import Sequence


class Refused(Exception):
    """Bad input or a broken rule. `field` names the place, such as `entries[2].severity`."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.message = str(message)
        self.field = field

    @property
    def faults(self) -> Sequence["Refused"]:
        return [self]

    def as_json(self) -> dict[str, object]:
        return {"field": self.field, "message": self.message}


class RefusedMany(Refused):
    """Several faults found in one pass, so that the user can mend them all at once."""

    def __init__(self, faults: Sequence[Refused]) -> None:
        super().__init__(faults[0].message, faults[0].field)
        self._faults = faults

    @property
    def faults(self) -> Sequence[Refused]:
        return self._faults

    def as_json(self) -> dict[str, object]:
        return super().as_json() | {"faults": [fault.as_json() for fault in self._faults]}


class Conflict(Refused):
    """Someone else changed the record since it was read. It is now at `version`."""

    def __init__(self, message: str, version: int) -> None:
        super().__init__(message, "version")
        self.version = version


class Busy(Refused):
    """Nothing is wrong with the request, which may be sent again after `seconds`."""

    def __init__(self, message: str, seconds: int) -> None:
        super().__init__(message)
        self.seconds = seconds
