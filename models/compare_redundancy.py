"""Models built in Python: three ways to spend one spare of each part, compared in a loop."""

from rbd import Component, Parallel, Series, Standby, System

parts = [Component(name, mttf=2000) for name in ("intake", "filter", "pump", "heater", "valve")]
designs = {
    "no spares": Series(*parts),
    "a second line": Parallel(*Series(*parts).copies(2)),
    "a hot spare each": Series(*(Parallel(*part.copies(2)) for part in parts)),
    "a cold spare each": Series(*(Standby(*part.copies(2)) for part in parts)),
}

print(f"{'design':<20}{'R(400 h)':>10}{'MTTF, h':>10}")
for title, design in designs.items():
    system = System(design)
    print(f"{title:<20}{system.reliability(400):>10.6f}{system.mttf():>10.1f}")
