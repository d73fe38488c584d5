"""Two-terminal reliability of grids and irregular meshes, against graphillion."""

import random
from itertools import combinations

from harness import agree, call, headings, installed, row, versus, versus_headings


def network(kind, size):
    """Edges in a good order, from one end to the other, and the two terminals."""
    if kind == "grid":
        edges = [(i, i + 1) for i in range(size * size) if (i + 1) % size]
        edges += [(i, i + size) for i in range(size * (size - 1))]
        return sorted(edges), 0, size * size - 1
    import numpy as np
    from scipy.spatial import Delaunay

    points = np.array(sorted(np.random.default_rng(size).random((size, 2)).tolist()))
    sides = {
        pair for corners in Delaunay(points).simplices for pair in combinations(sorted(corners), 2)
    }
    # Without the long slivers along the hull it looks like a road or cable network.
    near = [(u, v) for u, v in sides if np.hypot(*(points[u] - points[v])) < 2.2 / size**0.5]
    return sorted((int(u), int(v)) for u, v in near), 0, size - 1


def ours(kind, size):
    import rbd

    edges, source, target = network(kind, size)
    random.Random(1).shuffle(edges)

    def solve(edges, source, target):
        links = [(u, v, rbd.Component(f"{u}-{v}", reliability=0.9)) for u, v in edges]
        return rbd.System(rbd.Network(links, source, target)).reliability()

    solve(*network("grid", 3))  # This does the imports.
    return lambda: solve(edges, source, target)


def theirs(kind, size, traversal):
    from graphillion import GraphSet

    edges, source, target = network(kind, size)

    def work():
        GraphSet.set_universe(edges, traversal=traversal, source=source)
        return GraphSet.reliability(dict.fromkeys(edges, 0.9), [source, target])

    return work


def networks():
    has_peer = installed("graphillion")
    headings("Network", "Links", *versus_headings("graphillion"), "Agree")
    for kind, size in [("grid", 8), ("grid", 10), ("grid", 12), ("mesh", 60), ("mesh", 100)]:
        run, best = call(ours, kind, size), None
        for traversal in ("as-is", "greedy", "bfs") * has_peer:
            limit = min(60, best.seconds + 2) if best else 60
            if best and best.value is None and kind == "grid":
                break
            peer = call(theirs, kind, size, traversal, limit=limit)
            if not best or (peer.value is None, peer.seconds) < (best.value is None, best.seconds):
                best = peer
        title = f"{size} × {size} grid" if kind == "grid" else f"mesh of {size} nodes"
        same = agree(title, run.value, best and best.value, 1e-9)
        row(title, len(network(kind, size)[0]), *versus(run, best), same)
