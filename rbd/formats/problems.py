"""Finding all the problems of a file in one reading."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from types import TracebackType

from rbd.errors import LimitError, RbdError

_MOST_PROBLEMS = 100
_PLACE = re.compile(r"(.*?):(\d+): ")


class AlreadyReported(Exception):
    """Abandons work that needs something whose own problem has been noted."""


class Problems:
    """Notes the errors of independent pieces of work, and raises them as one at the end.

        with Problems() as problems:
            for definition in definitions:
                with problems.noting():
                    build(definition)

    The error that comes out is the earliest in the file; `all_problems` gives every message.
    """

    def __init__(self) -> None:
        self._errors: dict[str, RbdError] = {}

    def __bool__(self) -> bool:
        return bool(self._errors)

    @contextmanager
    def noting(self) -> Iterator[None]:
        """Note an error raised inside, and go on. A limit ends the reading at once."""
        try:
            yield
        except AlreadyReported:
            pass
        except RbdError as error:
            if isinstance(error, LimitError) or len(self._errors) >= _MOST_PROBLEMS - 1:
                raise
            self.add(error)

    def add(self, error: RbdError) -> None:
        for each in getattr(error, "_problems", [error]):
            self._errors.setdefault(str(each), each)

    def stop_if_any(self) -> None:
        """Leave the `with` block here if anything was noted, since what follows needs it all."""
        if self:
            raise AlreadyReported

    def __enter__(self) -> "Problems":
        return self

    def __exit__(
        self, kind: type | None, error: BaseException | None, traceback: TracebackType | None
    ) -> None:
        if isinstance(error, RbdError):
            self.add(error)
        elif error is not None and not isinstance(error, AlreadyReported):
            return
        if self:
            raise as_one(list(self._errors.values())) from None


def all_problems(error: RbdError) -> list[str]:
    """The message of each problem that the error stands for, in the order of the files."""
    return [str(each) for each in getattr(error, "_problems", [error])]


def as_one(errors: list[RbdError]) -> RbdError:
    """The earliest of the errors, standing for them all."""
    files: dict[str, int] = {}

    def position(error: RbdError) -> tuple[int, int]:
        file, line = found.groups() if (found := _PLACE.match(str(error))) else ("", "0")
        return files.setdefault(file, len(files)), int(line)

    first, *others = errors = sorted(errors, key=position)
    if not others:
        return first
    more = f"{len(others)} more problem{'s' * (len(others) > 1)}"
    summary = type(first)(f"{first} (and {more}, which rbd check lists)")
    summary.__dict__["_problems"] = errors
    return summary
