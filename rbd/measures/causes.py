"""What is down at the moment when a system first fails."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from rbd.errors import ModelError, listed
from rbd.laws.chance import Array, as_times, shaped_like
from rbd.solvers.solution import Solution


class Causes(Mapping[frozenset[str], Any]):
    """The chance of each set of failed components, the likeliest at the latest time first."""

    def __init__(self, chances: dict[frozenset[str], Any], error: float) -> None:
        self._chances = chances
        self._error = error

    @property
    def error(self) -> float:
        """The estimated relative error; 0 where the chances are exact but for rounding."""
        return self._error

    def __getitem__(self, cause: frozenset[str]) -> Any:
        return self._chances[cause]

    def __iter__(self) -> Iterator[frozenset[str]]:
        return iter(self._chances)

    def __len__(self) -> int:
        return len(self._chances)

    def __repr__(self) -> str:
        lines = [
            f"{{{', '.join(sorted(cause))}}}: "
            + (f"{chance:.6g}" if isinstance(chance, float) else np.array2string(chance))
            for cause, chance in self.items()
        ]
        if self.error:
            lines.append(f"The relative error is about {self.error:.0e}.")
        return "\n".join(lines) or "The system cannot fail."


def failure_causes(solution: Solution, t: ArrayLike | None) -> Causes:
    solution.require_plain_failures("the cause of its first failure")
    if t is None and solution.timed:
        raise ModelError("the answer depends on time; give a time")
    times = as_times(0 if t is None else t)
    causes, curves, error = _curves(solution, times)
    latest = curves[:, times.argmax()] if times.size else np.zeros(len(curves))
    ranked = sorted(range(len(causes)), key=lambda row: (-latest[row], sorted(causes[row])))
    return Causes({causes[row]: shaped_like(t, curves[row]) for row in ranked}, error)


def _curves(solution: Solution, times: Array) -> tuple[list[frozenset[str]], Array, float]:
    """The causes, the chance of each by time, and the estimated relative error."""
    from rbd.reduction.repair import until_first_failure
    from rbd.solvers.order.named_chain import NamedChain, has_named_chain
    from rbd.solvers.repair.chains import FLOW, Chains
    from rbd.solvers.repair.competition import checked_error, is_static, static_causes
    from rbd.solvers.repair.generator import Span

    model = until_first_failure(solution.model)
    if has_named_chain(model):
        remedy = 'estimate it with simulate("failure_causes", t, runs=100000, seed=1)'
        return *NamedChain(model, "the system", remedy).causes(times), 0.0
    chains = Chains(model, "the system", Span.CAUSES)
    if chains.symbols:
        names = listed(sorted(map(str, chains.symbols)))
        raise ModelError(f"a number needs values for the symbols {names}; give them values")
    if is_static(chains) and not chains.is_exact:
        with chains.named():
            causes, curves = static_causes(chains, times)
            return causes, curves, checked_error(curves, solution.first_failure.chance(times).fails)
    curves = chains.at(times, slice(FLOW + 1, None))
    return list(chains.causes), curves, chains.error
