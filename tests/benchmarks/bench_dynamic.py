"""Dynamic fault trees of the Quantitative Verification Benchmark Set, against Storm."""

from statistics import geometric_mean

from harness import Missing, agree, call, headings, installed, row, seconds, versus, versus_headings
from reference import FOLDER, expected

_SECONDS = {"unreliability": "storm_seconds", "mttf": "storm_mttf_seconds"}


def ours(name, measure, time):
    import rbd

    # This does the imports.
    rbd.System(rbd.Standby(*rbd.Component("x", rate=1).copies(2))).unreliability(1)

    def work():
        system = rbd.load(FOLDER / "galileo" / name)
        return system.mttf() if measure == "mttf" else system.unreliability(time)

    return work


def storm(name, measure, time):
    import stormpy
    import stormpy.dft

    def work():
        tree = stormpy.dft.load_dft_galileo_file(str(FOLDER / "galileo" / name))
        settings = stormpy.dft.DftEnvironment()
        settings.analysis_environment.use_modularisation = measure != "mttf"
        question = 'Tmin=? [F "failed"]' if measure == "mttf" else f'Pmin=? [F<={time} "failed"]'
        properties = stormpy.parse_properties(question)
        tree = stormpy.dft.prepare_for_analysis(tree)
        return stormpy.dft.analyze_dft(tree, properties, environment=settings)[0]

    return work


def dynamic():
    if not expected("galileo"):
        raise Missing("set RBD_REFERENCE_DATA to the folder of the reference models")
    cells = [(facts, measure) for facts in expected("galileo") for measure in _SECONDS]
    has_peer, ratios = installed("stormpy"), []
    headings("Tree", "Measure", *versus_headings("Storm"), "Agree")
    for facts, measure in cells:
        if facts[measure] and float(facts[_SECONDS[measure]]) > 1:
            arguments = facts["file"], measure, float(facts["time"])
            run, peer = call(ours, *arguments), call(storm, *arguments) if has_peer else None
            value = peer.value if peer else float(facts[measure])
            row(*arguments[:2], *versus(run, peer), agree(arguments, run.value, value, 1e-6))
            ratios += [peer.seconds / run.seconds] if peer else []
    if ratios:
        print(f"\nSpeed-up: geometric mean {geometric_mean(ratios):.1f}, least {min(ratios):.1f}")
    print("\nWhere the data set has no value from Storm:\n")
    headings("Tree", "Measure", "Value", "rbd (s)", "MiB")
    for facts, measure in cells:
        if not facts[measure]:
            run = call(ours, facts["file"], measure, float(facts["time"]), limit=60)
            row(facts["file"], measure, run.value, seconds(run), f"{run.megabytes:.0f}")


def quick_for_storm():
    if not (expected("galileo") and installed("stormpy")):
        raise Missing("this needs stormpy and the reference models")
    ratios = {}
    for facts in expected("galileo"):
        if facts["unreliability"] and float(facts["storm_seconds"]) <= 1:
            arguments = facts["file"], "unreliability", float(facts["time"])
            run, peer = call(ours, *arguments), call(storm, *arguments)
            agree(arguments, run.value, peer.value, 1e-6)
            ratios[facts["file"]] = peer.seconds / run.seconds, run, peer
    losses = sorted((x for x in ratios if ratios[x][0] < 1), key=lambda x: ratios[x][0])
    mean = geometric_mean(each[0] for each in ratios.values())
    print(f"{len(ratios)} trees, {len(losses)} of them lost; geometric mean speed-up {mean:.1f}\n")
    headings("The worst losses", *versus_headings("Storm"))
    for name in losses[:5]:
        row(name, *versus(*ratios[name][1:]))
