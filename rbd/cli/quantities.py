"""Options that take a number, with or without a unit."""

from typing import Any

from rbd.cli.job import Job
from rbd.errors import ModelError, about, quoted


def quantity(job: Job, option: str, text: str, dimension: int) -> Any:
    """The value as a model file would read it. `dimension` is its power of time."""
    from rbd.formats.yaml.expressions import Vocabulary, check_dimension
    from rbd.laws.parameters import non_negative

    with about(option):
        if not text.strip() or text.strip()[0].isalpha():
            raise ModelError(f"{quoted(text)} is not a number")
        found = Vocabulary(job.system.time_unit).evaluate(text)
        check_dimension(found, dimension, "it", text)
        non_negative(found.number, "it")
    return found.number


def share(text: str) -> float:
    """The type of an option that takes 0.95 or 95%, whatever the model."""
    number, percent = text.strip().removesuffix("%"), "%" in text
    try:
        return float(f"{number.strip()}e-2" if percent else number)
    except ValueError:
        raise ValueError(f"{quoted(text)} is not a share such as 0.95 or 95%") from None
