"""Reliability curves and simulation, against RePyability."""

from concurrent.futures import ThreadPoolExecutor

from harness import agree, call, headings, installed, row, seconds, versus, versus_headings

_MISSION = 10_000


def pairs_in_series(count):
    """RePyability's edges."""
    layers = [["s"], *([f"a{i}", f"b{i}"] for i in range(count)), ["t"]]
    return [(u, v) for i in range(count + 1) for u in layers[i] for v in layers[i + 1]]


def our_curve():
    import numpy as np

    from rbd import Component, Parallel, Series, System, Weibull

    def work():
        laws = [Weibull(scale=20_000 + i, shape=1.5) for i in range(1000)]
        pairs = [Parallel(*Component(f"x{i}", law).copies(2)) for i, law in enumerate(laws)]
        return System(Series(*pairs)).reliability(np.linspace(1, 2000, 1000))[-1]

    return work


def their_curve():
    import numpy as np
    from repyability import NonRepairableRBD
    from surpyval import Weibull

    def work():
        laws = [Weibull.from_params([20_000 + i, 1.5]) for i in range(1000)]
        nodes = {f"{side}{i}": law for i, law in enumerate(laws) for side in "ab"}
        return NonRepairableRBD(pairs_in_series(1000), nodes).sf(np.linspace(1, 2000, 1000))[-1]

    return work


def cold_group():
    import numpy as np

    from rbd import Component, Standby, System, Weibull

    def work(count=5):
        units = [Component(f"x{i}", Weibull(1000 + 100 * i, 1.2 + i / 5)) for i in range(count)]
        return System(Standby(*units)).reliability(np.linspace(1, 10_000, 1000))[499]

    work(2)  # This does the imports.
    return work


def laws():
    ours, theirs = call(our_curve), call(their_curve) if installed("repyability") else None
    headings("At 1,000 times, built and evaluated", *versus_headings("RePyability"), "Agree")
    same = agree("pairs", ours.value, theirs and theirs.value, 1e-9)
    row("1,000 Weibull pairs in series", *versus(ours, theirs), same)
    whole = [each and each._replace(seconds=each.process_seconds) for each in (ours, theirs)]
    row("The same as a whole process, with imports", *versus(*whole), same)
    row("Cold group of five unlike Weibull units", *versus(call(cold_group), None), "n/a")


def our_histories(runs, threads):
    from rbd import Component, Parallel, Series, System

    pairs = [Parallel(*Component(f"x{i}", rate=1e-3, mttr=50).copies(2)) for i in range(10)]
    system = System(Series(*pairs))

    def work(runs=runs):
        with ThreadPoolExecutor(threads) as pool:
            found = system.simulate(
                "mean_unavailability", _MISSION, runs=runs, seed=1, executor=pool
            )
        return found.value, found._events

    work(100)  # This does the imports.
    return work


def their_histories(runs):
    from repyability import RepairableRBD
    from surpyval import Exponential

    unit = {
        "reliability": Exponential.from_params([1e-3]),
        "repairability": Exponential.from_params([1 / 50]),
    }
    system = RepairableRBD(pairs_in_series(10), {f"{s}{i}": unit for i in range(10) for s in "ab"})

    def work(runs=runs):
        result = system.availability(_MISSION, mc_samples=runs, seed=1)
        return 1 - float(result.system_uptime) / (runs * _MISSION)

    work(2)
    return work


def simulation():
    ours, theirs = 300_000, 2000
    one, two = call(our_histories, ours, 1), call(our_histories, ours, 2)
    value, events = one.value
    headings("20 repairable components", "Histories", "s", "Million events/s", "Ratio", "Agree")
    row("rbd, one core", ours, seconds(one), f"{events / one.seconds / 1e6:.1f}", 1, "n/a")
    speed, ratio = f"{events / two.seconds / 1e6:.1f}", f"{one.seconds / two.seconds:.2f}"
    row("rbd, two cores", ours, seconds(two), speed, ratio, agree("cores", two.value[0], value, 0))
    if installed("repyability"):
        peer = call(their_histories, theirs)
        slower = peer.seconds / theirs / (one.seconds / ours)
        speed, same = (
            f"{events / one.seconds / slower / 1e6:.2f}",
            agree("", value, peer.value, 0.03),
        )
        row("RePyability", theirs, seconds(peer), speed, f"1/{slower:.0f}", same)
