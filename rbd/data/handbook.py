"""The built-in failure rates and environments. They are for teaching, not for real designs."""

import re
from collections.abc import Mapping
from fractions import Fraction

from rbd.errors import ModelError, listed, quoted, suggestion

TEACHING = "the built-in rates are for teaching only; for a real design give your own"
ENVIRONMENTS = {
    "laboratory": 1.0,
    "field": 2.0,
    "road": 2.5,
    "rail": 3.0,
    "ship": 4.0,
    "mountain": 5.0,
    "aircraft": 6.0,
    "rocket": 8.0,
    "space": 9.0,
}
#: In 1e-7 per hour. Names that are separated by commas share a rate.
_GROUPS = {
    "capacitor": {
        "ceramic": 2,
        "mica": 1,
        "tantalum": 5,
        "polystyrene": 20,
        "polyester, paper, high-voltage, trimmer": 30,
        "electrolytic": 50,
        "mains filter, variable": 100,
    },
    "diode": {
        "low-voltage silicon": 7,
        "resonant": 9,
        "crystal": 10,
        "Schottky": 20,
        "Zener": 50,
        "controlled": 70,
        "high-voltage": 200,
    },
    "silicon transistor": {"low-power": 12, "high-voltage": 20, "high-power": 50, "Darlington": 70},
    "resistor": {
        "wire-wound to 1 W, composition": 5,
        "wire-wound above 1 W, carbon": 10,
        "metal film": 7,
        "potentiometer": 200,
    },
    "IC": {
        "74, 74LS": 30,
        "74ALS, 74C, 74HC, 74HCT, one-shot": 50,
        "74S, 74AS": 70,
        "complex logic": 60,
        "controller, timer": 100,
        "line driver": 110,
        "linear": 130,
        "RAM": 150,
        "SRAM": 160,
        "CPU, VLSI": 170,
        "DRAM": 180,
        "K101, K122, K133": 70,
        "K155, K157, K500": 60,
        "K555, K580, K588, K1533, K1858": 50,
        "CIS ECL": 40,
        "CIS CMOS": 80,
    },
    "": {
        "solder joint, connector contact": 1,
        "switch contact": 3,
        "lamp": 5,
        "fan": 10,
        "motor": 15,
        "transformer": 30,
        "relay": 100,
        "printer": 200,
    },
}
#: Per hour, by kind.
RATES = {
    f"{name} {group}".strip(): float(Fraction(rate, 10**7))
    for group, rates in _GROUPS.items()
    for names, rate in rates.items()
    for name in names.split(", ")
}
#: Words that a built-in kind may be named without, since no other kind differs by them alone.
_IMPLIED = frozenset(("silicon", "ic"))


def words_of(kind: str) -> tuple[str, ...]:
    """What identifies a kind: "Capacitor, ceramic" is "ceramic capacitor"."""
    words = re.findall(r"[^\s,;:_()/-]+", kind.casefold())
    # With two numbers the order may matter, as in "5 V 12 A".
    return tuple(words if sum(word[0].isdigit() for word in words) > 1 else sorted(words))


class RateTable:
    """Rates by kind: the user's own, or else the built-in ones, and never a mix of both."""

    def __init__(self, own: Mapping[str, float] | None = None) -> None:
        self.is_built_in = own is None
        self._rates = RATES if own is None else own
        self._kinds = {self._key(kind): kind for kind in self._rates}
        if self.is_built_in:
            self._kinds["potentiometer",] = "potentiometer resistor"

    def _key(self, kind: str) -> tuple[str, ...]:
        return tuple(word for word in words_of(kind) if not (self.is_built_in and word in _IMPLIED))

    def __contains__(self, kind: str) -> bool:
        return self._key(kind) in self._kinds

    def look_up(self, kind: str) -> tuple[str, float]:
        """The kind as the table spells it, and its rate."""
        if found := self._kinds.get(self._key(kind)):
            return found, self._rates[found]
        words = set(words_of(kind))
        wider = [each for each in self._rates if words and words <= set(words_of(each))]
        hint = f"; choose from {listed(wider, 12)}" if wider else suggestion(kind, self._rates)
        if self.is_built_in:
            hint = hint or "; give its rate, or see rbd predict --kinds"
        table = "built-in table" if self.is_built_in else "table of rates"
        raise ModelError(f"the {table} has no kind {quoted(kind)}{hint}")
