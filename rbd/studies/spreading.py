"""The pieces of a study, done here, on this machine's other cores, or on an executor.

Solvers are not safe to share between threads, so each worker unpacks a study of its own, once.
"""

import pickle
import threading
import time
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from typing import Any, ClassVar

from rbd.budget import checkpoint, cores
from rbd.errors import UnsupportedError
from rbd.laws.traced import ancestry
from rbd.solvers.workers import in_order
from rbd.studies.question import Question
from rbd.studies.traces import Traces
from rbd.system import System

#: About what it takes to start a process and import the solvers.
_SECONDS_TO_START = 0.7
_unpacked = threading.local()


@dataclass(eq=False)
class Study:
    """Work in pieces, each of which depends only on the fields and on its index."""

    task: ClassVar[str]
    system: System
    question: Question

    @property
    def count(self) -> int:
        raise NotImplementedError

    def piece(self, index: int) -> Any:
        raise NotImplementedError


def pieces(study: Study, executor: Executor | None) -> Iterator[Any]:
    """The result of each piece, in order."""
    if executor is not None:
        yield from _on(executor, study, _packed(study), 0)
        return
    seconds: list[float] = []
    may_spread = cores() > 1
    for index in range(study.count):
        if may_spread and _is_worth_spreading(seconds, study.count - index):
            from rbd.studies.processes import Processes, WorkerError

            may_spread = False
            # A model that cannot travel, such as one with a function as a law, is solved here.
            with suppress(UnsendableError, WorkerError):
                parcel = _packed(study)
                with Processes(min(cores(), study.count - index)) as processes:
                    rest = list(_on(processes, study, parcel, index))
                yield from rest
                return
        checkpoint(study.task, index / study.count)
        start = time.perf_counter()
        result = study.piece(index)
        seconds.append(time.perf_counter() - start)
        yield result


class UnsendableError(UnsupportedError):
    """The model holds something that cannot be pickled."""


def _is_worth_spreading(seconds: list[float], left: int) -> bool:
    """Each worker repeats the setting up, which is what made the first piece slower."""
    if len(seconds) < 2 or left < 2:
        return False
    each = min(seconds[-2:])
    return each * left > 4 * (_SECONDS_TO_START + seconds[0] - each)


def _on(executor: Executor, study: Study, parcel: bytes, first: int) -> Iterator[Any]:
    work = ((parcel, index) for index in range(first, study.count))
    with closing(in_order(_piece, work, study.count - first, study.task, executor)) as results:
        yield from results


def _packed(study: Study) -> bytes:
    model = study.system._model
    # What comes first is not entered again, so pickle never recurses as deep as the model is.
    numbers = Traces(model, study.question.t).order + ancestry([model.mission_time])
    contents = numbers, model.parts, replace(study, system=System._of(model))
    try:
        return pickle.dumps(contents)
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        raise UnsendableError(
            f"the model cannot be sent to workers ({error}); give its laws as expressions, "
            "or leave out the executor"
        ) from None


def _piece(parcel: bytes, index: int) -> Any:
    if getattr(_unpacked, "parcel", None) != parcel:
        _unpacked.study = pickle.loads(parcel)[-1]
        _unpacked.parcel = parcel
    return _unpacked.study.piece(index)
