"""What must be said beside an answer: warnings, and why a part of it is missing."""

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from rbd.cli import console
from rbd.cli.wording import reworded
from rbd.errors import LimitError, ModelWarning, RbdError, UnsupportedError

T = TypeVar("T")


class Notes:
    """The notes of one command, each once. They wait for the answer, so an error stands alone."""

    def __init__(self) -> None:
        #: Each text with the word that introduces it on stderr, or None if it is not due there.
        self._kinds: dict[str, str | None] = {}
        #: For the text of each refusal, the subjects that it has stopped.
        self._stopped: dict[str, list[str]] = {}
        #: The errors that `attempt` has turned into notes.
        self.refusals: list[RbdError] = []

    @property
    def texts(self) -> list[str]:
        return list(self._kinds)

    def add(self, *texts: str, kind: str | None = "note") -> None:
        """`kind=None` is for JSON alone, where the text for people says the same already."""
        for text in texts:
            self._kinds.setdefault(reworded(text), kind)

    def attempt(self, subject: str, question: Callable[[], T]) -> T | None:
        """The answer; or None and a note, if it is undefined or out of reach."""
        try:
            return question()
        except (UnsupportedError, LimitError) as error:
            # Without its frames, which may hold all the memory that the solver was allowed.
            self.refusals.append(error.with_traceback(None))
            subjects = self._stopped.setdefault(str(error), [])
            self._kinds.pop(reworded(f"no {' or '.join(subjects)}: {error}"), None)
            subjects += [subject] * (subject not in subjects)
            self.add(f"no {' or '.join(subjects)}: {error}")
            return None

    @contextmanager
    def taking_warnings(self) -> Iterator[None]:
        def take(message: Warning | str, *_: object, **__: object) -> None:
            self.add(str(message), kind="warning")

        with warnings.catch_warnings():
            warnings.simplefilter("always", ModelWarning)
            warnings.showwarning = take
            yield

    def tell(self) -> None:
        """Write to stderr what has not been written there yet."""
        for text, kind in self._kinds.items():
            if kind:
                console.remark(kind, text)
        self._kinds = dict.fromkeys(self._kinds)
