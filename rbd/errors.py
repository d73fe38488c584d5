"""Everything that rbd raises or warns of, and the wording that messages share."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager


class RbdError(Exception):
    """The root of every error that rbd raises on purpose. Its message is one line."""


class ModelError(RbdError, ValueError):
    """The model, file or question is wrong."""


class LimitError(RbdError):
    """The question is sound, but its answer needs more memory or time than is allowed."""


class UnsupportedError(RbdError):
    """The model is sound, but the question has no meaning for it or rbd has no method."""


class ModelWarning(UserWarning):
    """The model has an answer, but is probably not what its author meant."""


@contextmanager
def about(subject: str) -> Iterator[None]:
    """Put `subject`, such as a place in a file, in front of any error raised inside."""
    try:
        yield
    except RbdError as error:
        error.args = (f"{subject}: {error}",)
        raise


def quoted(name: object) -> str:
    """A name as messages show it: as typed, in double quotes, on one line."""
    return '"' + str(name).replace("\n", "\\n").replace("\r", "\\r") + '"'


def listed(names: Iterable[object], most: int = 6) -> str:
    """Some quoted names, and how many more there are."""
    names = list(names)
    shown = ", ".join(map(quoted, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def suggestion(word: object, known: Iterable[object]) -> str:
    """The end of a message that offers the nearest known word, or nothing if none is near."""
    from difflib import get_close_matches

    nearest = get_close_matches(str(word), [str(each) for each in known], n=1)
    return f"; did you mean {quoted(nearest[0])}?" if nearest else ""


def one_of(argument: str, value: object, known: Sequence[str]) -> None:
    """Refuse a value that is not among the known words."""
    if not (isinstance(value, str) and value in known):
        raise ModelError(
            f"{argument} must be one of {listed(known, len(known))}, not {quoted(value)}"
            + suggestion(value, known)
        )
