"""Runs rbd beside each installed peer, checks that the answers agree, and prints the ratios.

    python tests/benchmarks/run.py [--repeat N] [--disguise SEED] [SECTION...]

Every measurement is a process of its own, with a cap on time and memory. Needs a POSIX system.
"""

import argparse
import os
import platform
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1]))

import bench_dynamic
import bench_lifetimes
import bench_networks
import bench_scaling
import bench_trees
import harness

SECTIONS = {
    "trees": bench_trees.hard_six,
    "small-trees": bench_trees.the_others,
    "cuts": bench_trees.cuts,
    "hardest": bench_trees.hardest,
    "networks": bench_networks.networks,
    "dynamic": bench_dynamic.dynamic,
    "small-dynamic": bench_dynamic.quick_for_storm,
    "scaling": bench_scaling.scaling,
    "laws": bench_lifetimes.laws,
    "simulation": bench_lifetimes.simulation,
}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("sections", nargs="*", metavar="SECTION", help=", ".join(SECTIONS))
    parser.add_argument("--repeat", type=int, default=3, help="keep the best of so many runs")
    parser.add_argument("--disguise", type=int, help="change the trees' names, order and numbers")
    options = parser.parse_args()
    if unknown := set(options.sections) - set(SECTIONS):
        parser.error(f"no section {', '.join(unknown)}")
    harness.REPEAT, bench_trees.DISGUISE = options.repeat, options.disguise
    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    for name in options.sections or SECTIONS:
        print(f"\n## {name}\n", flush=True)
        try:
            SECTIONS[name]()
        except harness.Missing as missing:
            print(f"skipped: {missing}")
    for line in harness.DISAGREEMENTS:
        print("DISAGREEMENT:", line)
    return bool(harness.DISAGREEMENTS)


if __name__ == "__main__":
    sys.exit(main())
