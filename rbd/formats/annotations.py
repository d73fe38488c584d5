"""What an Open-PSA file says that has no effect on a result and no place in a model.

Its reader leaves these on the parts, so that a writer can keep them or name them.
"""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rbd.errors import listed, quoted
from rbd.formats.references import warn
from rbd.model.model import Model
from rbd.model.part import Part


class Annotation(NamedTuple):
    #: The kind and the name of what it is about, in the file that it came from.
    noun: str
    name: str
    #: A part has its label itself, so this is for parameters and containers.
    label: str | None
    #: The XML attributes of each `<attribute>`.
    attributes: tuple[dict[str, str], ...]
    unit: str | None = None


def annotate(owner: Part, annotations: Iterable[Annotation]) -> None:
    """Leave them on a part that nothing else has seen yet."""
    owner._set(_annotations=(*annotations_of(owner), *annotations))


def annotations_of(owner: Part) -> tuple[Annotation, ...]:
    return getattr(owner, "_annotations", ())


def all_annotations(model: Model) -> Iterator[Annotation]:
    owners: tuple[Part, ...] = (*model.parts, *model.rules)
    return (each for owner in owners for each in annotations_of(owner))


def warn_left_out(annotations: Iterable[Annotation], title: str) -> None:
    """One warning for each kind of thing that loses its label or its attributes in a format."""
    owners: dict[tuple[str, str], dict[str, None]] = {}
    for each in annotations:
        lost = [f"attribute {quoted(x['name'])}" for x in each.attributes]
        for what in ["label"] * bool(each.label) + lost:
            owners.setdefault((what, each.noun), {})[each.name] = None
    for (what, noun), names in owners.items():
        subject = f"{noun}{'s' * (len(names) > 1)} {listed(names)}"
        warn(f"saved as {title}", f"the {what} of {subject} is left out")
