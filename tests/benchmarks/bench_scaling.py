"""How time and memory grow from 10,000 parts to 100,000."""

import math

from harness import agree, call, headings, row, seconds


def solving(kind, count):
    import rbd

    def top(count):
        parts = [rbd.Component(f"x{i}", unreliability=0.001) for i in range(count)]
        if kind == "pairs in series":
            return rbd.Series(*map(rbd.Parallel, parts[0::2], parts[1::2]))
        if kind == "all but 1 in 1,000 needed":
            return rbd.KofN(count - count // 1000, *parts)
        rungs = (count + 2) // 3
        ends = [(2 * i, 2 * i + 1) for i in range(rungs)]
        ends += [(i, i + 2) for i in range(2 * rungs - 2)]
        links = [(*pair, part) for pair, part in zip(ends, parts, strict=True)]
        return rbd.Network(links, 0, 2 * rungs - 1)

    rbd.System(top(16)).reliability()  # This does the imports.
    return lambda: rbd.System(top(count)).reliability()


def truth(kind, count):
    from scipy.special import bdtr

    p, q = 0.999, 0.001
    if kind == "pairs in series":
        return math.exp(count // 2 * math.log1p(-q * q))
    if kind != "ladder":
        return float(bdtr(count // 1000, count, q))
    # The chance that both nodes of a rung are reached, only the source's side, or only the other.
    both, near, far = p, q, 0.0
    for _ in range((count + 2) // 3 - 1):
        near, far = (both * p * q + each * p for each in (near, far))
        both, near, far = both * p * p + (near + far) * p, near * q, far * q
    return both + far


def scaling():
    headings(
        "System", "10,000 (s)", "100,000 (s)", "Ratio", "10,000 (MiB)", "100,000 (MiB)", "Agree"
    )
    for kind in ("pairs in series", "all but 1 in 1,000 needed", "ladder"):
        small, large = call(solving, kind, 10_000), call(solving, kind, 100_000)
        ratio = f"{large.seconds / small.seconds:.1f}"
        memory = f"{small.megabytes:.0f}", f"{large.megabytes:.0f}"
        same = agree(kind, large.value, truth(kind, 100_000), 1e-9)
        row(kind, seconds(small), seconds(large), ratio, *memory, same)
