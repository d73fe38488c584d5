"""The causes of failure of a static system without repair, for any laws and without phases.

Its components are independent. So the chance of a state is a product at every time, and a cause
is the integral of that chance times the hazard of the last component to fail.
"""

import numpy as np

from rbd.budget import checkpoint
from rbd.errors import LimitError
from rbd.laws.chance import Array
from rbd.laws.law import Law
from rbd.solvers.repair.chains import Chains
from rbd.solvers.repair.clocks import Clocks
from rbd.solvers.repair.cycles import LEVELS
from rbd.solvers.repair.generator import Generator, Span

_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(12)
_WORST_ERROR = 1e-4


def is_static(chains: Chains) -> bool:
    layout = chains.layout
    return not (layout.repaired or layout.gates or layout.chains or chains.model.rules)


def static_causes(chains: Chains, times: Array) -> tuple[list[frozenset[str]], Array]:
    """The causes, and the chance of each by time."""
    layout = chains.layout
    graph = Generator(layout, Clocks(layout, float, named=True), Span.CAUSES, float).graph()
    laws = [law for each in layout.components if (law := each._life)]
    down = np.array(graph.states) < 0
    failed = np.array(graph.failed)
    ends = failed[graph.targets]
    sources, targets = (np.array(each, np.intp)[ends] for each in (graph.sources, graph.targets))
    last = (down[targets] ^ down[sources]).argmax(axis=1)
    # For each way to fail, the components that have failed before, and those that go on working.
    before, after = 1.0 * down[sources], 1.0 * ~down[targets]

    edges = _edges(set(laws), times)
    values = np.zeros((len(edges), len(sources)))
    step = max(1, 200_000 // (len(sources) + len(laws)))
    for first in range(0, len(edges) - 1, step):
        checkpoint("integrating the causes of failure", first / len(edges))
        pieces = edges[first : first + step + 1]
        half = np.diff(pieces)[:, None] / 2
        nodes = (pieces[:-1, None] + half * (1 + _NODES)).ravel()
        with np.errstate(divide="ignore", over="ignore"):
            logs = np.log([[*law._chance(nodes), law._density(nodes)] for law in laws])
        works, fails, density = logs.clip(-1e4, 700).transpose(1, 2, 0)
        flows = np.exp(works @ after.T + fails @ before.T + density[:, last])
        weighted = flows.reshape(len(half), len(_NODES), -1) * (half * _WEIGHTS)[..., None]
        values[first + 1 : first + step + 1] = weighted.sum(axis=1)

    curves = np.zeros((len(down), len(times)))
    curves[list(graph.initial)] = np.array([*graph.initial.values()])[:, None]
    places = np.searchsorted(edges, np.minimum(times, edges[-1]))
    np.add.at(curves, targets, values.cumsum(axis=0)[places].T)
    names = [layout.names_down(graph.states[state]) for state in np.flatnonzero(failed)]
    return [frozenset(each) for each in names], curves[failed]


def checked_error(curves: Array, unreliability: Array) -> float:
    """How far the causes are from adding up to the unreliability, which is known exactly."""
    gaps = abs(curves.sum(axis=0) - unreliability) / np.maximum(unreliability, 1e-280)
    if not (error := float(gaps.max(initial=1e-12))) < _WORST_ERROR:
        raise LimitError("its laws are too uneven to integrate")
    return error


def _edges(laws: set[Law], times: Array) -> Array:
    """From 0 to the latest time, in pieces within which every density is smooth."""
    levels = np.array([law._inverse(-np.expm1(-LEVELS), np.exp(-LEVELS)) for law in laws]).ravel()
    marks = np.concatenate([levels, times])
    marks = marks[(marks > 0) & np.isfinite(marks)]
    if not marks.size:
        return np.zeros(1)
    low, high = np.log2([marks.min(), marks.max()])
    octaves = 2.0 ** np.arange(max(low - 120, -1000), high)
    levels = np.unique(levels[np.isfinite(levels)])
    edges = np.unique(
        [0, *octaves, *levels[:: 1 + len(levels) // 2000], *times[np.isfinite(times)]]
    )
    return np.asarray(edges[edges <= times.max(initial=0)])
