"""Exact reliability block diagrams and fault trees.

The names listed here are the whole public interface; the modules behind them are private.
Each is imported on first use, so that starting a command costs little.
"""

from importlib import import_module

__version__ = "1.0.0"

_HOMES = {
    "data.fitting": "fit",
    "data.logs": "estimate_availability",
    "data.prediction": "predict",
    "data.software": "shooman",
    "design.allocation": "allocate",
    "design.comparison": "compare",
    "design.optimization": "optimize",
    "design.spares": "copies_needed spares_to_stock",
    "errors": "LimitError ModelError ModelWarning RbdError UnsupportedError",
    "laws.deviates": "Uncertain",
    "laws.dn": "DN",
    "laws.exponential": "Exponential",
    "laws.gamma": "Erlang Gamma",
    "laws.hazard": "Hazard",
    "laws.law": "Law",
    "laws.normal": "LogNormal TruncatedNormal",
    "laws.periodic": "PeriodicTest",
    "laws.timed": "GLM",
    "laws.traced": "Parameter",
    "laws.weibull": "Rayleigh Weibull",
    "measures.renewal": "Renewal",
    "model.blocks": "KofN Parallel Series Standby Voter",
    "model.capacity": "Capacity",
    "model.chain": "MarkovChain",
    "model.common_cause": "CommonCause",
    "model.component": "Component",
    "model.dynamic": "PriorityAnd PriorityOr Spare",
    "model.gates": "And AtLeast Not Or Xor",
    "model.house": "HouseEvent",
    "model.network": "Network",
    "model.part": "Part",
    "model.rules": "FailureSequence FunctionalDependency LoadRule MutualExclusion Rule",
    "solvers.kernels": "COMPILED",
    "solvers.order.ties": "OrderError",
    "studies.sweep": "sweep",
    "studies.uncertainty": "uncertainty",
    "system": "System load",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}
__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> object:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'rbd' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"rbd.{_HOME_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
