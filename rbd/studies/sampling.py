"""A measure in each sample of a model's uncertain numbers."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import UnsupportedError, about
from rbd.laws.chance import Array
from rbd.laws.deviates import Uncertain
from rbd.laws.traced import Traced
from rbd.model.part import Part
from rbd.model.variation import PROBABILITIES, Swapping
from rbd.studies.columnwise import Columnwise
from rbd.studies.draws import cube_sizes, drawn
from rbd.studies.spreading import Study
from rbd.studies.traces import Columns, Traces
from rbd.studies.variants import Variants


class Cube(NamedTuple):
    #: (value, risk) by sample.
    answers: Array
    #: How many samples had a probability outside 0..1, and the titles of the parts with one.
    clipped: int
    culprits: list[str]


@dataclass(eq=False)
class Sampling(Study):
    """Each piece is one Latin hypercube."""

    task = "sampling"
    samples: int
    seed: int

    @cached_property
    def _sizes(self) -> list[int]:
        return cube_sizes(self.samples, len(self._following))

    @property
    def count(self) -> int:
        return len(self._sizes)

    @cached_property
    def _traces(self) -> Traces:
        return Traces(self.system._model, self.question.t)

    @cached_property
    def distributions(self) -> list[Uncertain]:
        return [each for each in self._traces.order if isinstance(each, Uncertain)]

    @cached_property
    def _following(self) -> list[Traced]:
        return self._traces.following(self.distributions)

    @cached_property
    def is_time_varied(self) -> bool:
        return any(each is self.question.t for each in self._following)

    @cached_property
    def _varied(self) -> set[Part]:
        ids = set(map(id, self._following))
        return self._traces.holding(lambda number: id(number) in ids)

    @cached_property
    def _probabilities(self) -> list[tuple[Part, Any]]:
        places = ((part, x) for part, x in self._traces.places.items() if part in self._varied)
        return [(part, x) for part, numbers in places for key, x in numbers if key in PROBABILITIES]

    @cached_property
    def _columnwise(self) -> Columnwise | None:
        if self.is_time_varied:
            return None
        try:
            return Columnwise(self.system, self.question, self._varied)
        except UnsupportedError:
            return None

    @cached_property
    def _variants(self) -> Variants:
        return Variants(self.system)

    def piece(self, index: int) -> Cube:
        rows = self._sizes[index]
        columns = drawn(self._following, rows, self.seed, index)
        answers = None
        if self._columnwise is not None:
            answers = self._columnwise.answers(columns, rows, self.task, index / self.count)
        if answers is None:
            answers = np.empty((rows, 2))
            for row in range(rows):
                checkpoint(self.task, (index + row / rows) / self.count)
                answers[row] = self._answer(columns, row)
        return Cube(answers, *self._clipping(columns, rows))

    def _answer(self, columns: Columns, row: int) -> tuple[float, float]:
        swap = columns.swap(row)
        with about("in a sample of the uncertain values"):
            model = Swapping(swap).model(self.system._model, self._varied)
            return self.question.answer(self._variants.system(model), swap("t", self.question.t))

    def _clipping(self, columns: Columns, rows: int) -> tuple[int, list[str]]:
        is_clipped = np.zeros(rows, bool)
        culprits = []
        for part, number in self._probabilities:
            values = columns.known.get(id(number))
            if values is not None and (outside := (values < 0) | (values > 1)).any():
                is_clipped |= outside
                culprits.append(part._title)
        return int(is_clipped.sum()), culprits
