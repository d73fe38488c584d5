"""Formulas from symbols: triple voting is safer than one channel at first, yet dies sooner."""

import sympy

from rbd import Component, Parallel, Standby, System, Voter

channel = Component("channel", rate=sympy.Symbol("lambda"))
designs = {
    "one channel": channel,
    "two of three": Voter(*channel.copies(3)),
    "hot pair": Parallel(*channel.copies(2)),
    "cold pair": Standby(*channel.copies(2)),
}

for title, design in designs.items():
    system = System(design)
    print(f"{title:<14}MTTF = {system.formula('mttf')!s:<14}R(t) = {system.formula('reliability')}")
