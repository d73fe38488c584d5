"""Exact reliability block diagrams and fault trees.

The names listed here are the whole public interface; the modules behind them are private.
Each is imported on first use, so that starting a command costs little.
"""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

_HOMES = {
    "errors": "LimitError ModelError ModelWarning RbdError UnsupportedError",
    "laws.exponential": "Exponential",
    "laws.deviates": "Uncertain",
    "laws.dn": "DN",
    "laws.gamma": "Erlang Gamma",
    "laws.hazard": "Hazard",
    "laws.normal": "LogNormal TruncatedNormal",
    "laws.periodic": "PeriodicTest",
    "laws.weibull": "Rayleigh Weibull",
    "measures.renewal": "Renewal",
    "model.capacity": "Capacity",
    "model.chain": "MarkovChain",
    "model.common_cause": "CommonCause",
    "laws.timed": "GLM",
    "solvers.order.ties": "OrderError",
    "data.fitting": "fit",
    "data.prediction": "predict",
    "data.logs": "estimate_availability",
    "data.software": "shooman",
    "design.allocation": "allocate",
    "design.spares": "copies_needed spares_to_stock",
    "design.comparison": "compare",
    "design.optimization": "optimize",
    "studies.sweep": "sweep",
    "studies.uncertainty": "uncertainty",
    "laws.law": "Law",
    "model.blocks": "KofN Parallel Series Standby Voter",
    "model.component": "Component",
    "model.dynamic": "PriorityAnd PriorityOr Spare",
    "model.house": "HouseEvent",
    "model.rules": "FailureSequence FunctionalDependency LoadRule MutualExclusion Rule",
    "laws.traced": "Parameter",
    "model.gates": "And AtLeast Not Or Xor",
    "model.network": "Network",
    "model.part": "Part",
    "solvers.kernels": "COMPILED",
    "system": "System load",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOME_OF:
            raise AttributeError(f"module 'rbd' has no attribute {name!r}")
        value = globals()[name] = getattr(import_module(f"rbd.{_HOME_OF[name]}"), name)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
