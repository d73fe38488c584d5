"""Numbers that remember the named parameters and the distributions that they came from.

A model is solved with their plain values. Sweeps and uncertainty analysis work them out again
from other values, and writers put the expressions back into files.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any, Self

import numpy as np

from rbd.errors import ModelError


class Traced(float):
    """`function(*arguments)`, where the function takes numbers and numpy arrays alike.

    It equals its value, as any float does, so tell two apart by `id`.
    """

    #: The operation's name in `OPERATIONS`, or the kind of leaf.
    operation: str
    arguments: tuple[Any, ...]

    @classmethod
    def _of(cls, value: float, operation: str, arguments: Iterable[Any]) -> Self:
        number = float.__new__(cls, value)
        number.operation, number.arguments = operation, tuple(arguments)
        return number

    def _again(self, *arguments: Any) -> Any:
        """The value for other values of the arguments."""
        return OPERATIONS[self.operation](*arguments)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self)._of, (float(self), self.operation, self.arguments), self.__dict__

    def __neg__(self) -> Any:
        return derived("neg", self)

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        return derived("abs", self)

    def __array_ufunc__(self, ufunc: Any, method: str, *inputs: Any, **options: Any) -> Any:
        """Keeps the trace where a numpy scalar stands on the left, and through `np.exp`."""
        is_simple = method == "__call__" and not options and ufunc in _UFUNCS
        if is_simple and all(isinstance(each, Real) for each in inputs):
            return derived(_UFUNCS[ufunc], *map(_operand, inputs))
        plain = (float(each) if isinstance(each, Traced) else each for each in inputs)
        return getattr(ufunc, method)(*plain, **options)


class Parameter(Traced):
    """A number with a name, by which a sweep can vary it. Arithmetic on it is remembered."""

    name: str

    def __new__(cls, name: str, value: float) -> Self:
        if not (isinstance(name, str) and name.strip()):
            raise ModelError(f"a parameter's name must be text that is not empty, not {name!r}")
        if isinstance(value, str | bytes | bool) or not hasattr(value, "__float__"):
            raise ModelError(f'parameter "{name}" must be a number, not {value!r}')
        parameter = cls._of(float(value), "parameter", [value])
        parameter.name = name
        return parameter

    def _again(self, *arguments: Any) -> Any:
        return arguments[0]


def _test(comparison: Callable[..., Any]) -> Callable[..., Any]:
    """Truth values are the numbers 0 and 1, so that they can enter further arithmetic."""
    return lambda *arguments: comparison(*arguments) * 1.0


def _built_in(name: str) -> Callable[..., Any]:
    """A probability by one of Open-PSA's laws. The time is its last argument."""

    def probability(*arguments: Any) -> Any:
        from rbd.laws import built_ins

        return getattr(built_ins, name)(*arguments).fails

    return probability


OPERATIONS: dict[str, Callable[..., Any]] = {
    "add": np.add,
    "sub": np.subtract,
    "mul": np.multiply,
    "div": np.true_divide,
    "pow": np.float_power,
    "neg": np.negative,
    "abs": np.abs,
    "exp": np.exp,
    "log": np.log,
    "log10": np.log10,
    "sqrt": np.sqrt,
    "min": np.minimum,
    "max": np.maximum,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
    "sinh": np.sinh,
    "cosh": np.cosh,
    "tanh": np.tanh,
    "ceil": np.ceil,
    "floor": np.floor,
    # Of whole numbers, as in SCRAM.
    "mod": lambda a, b: np.fmod(np.trunc(a), np.trunc(b)),
    "eq": _test(np.equal),
    "df": _test(np.not_equal),
    "lt": _test(np.less),
    "gt": _test(np.greater),
    "leq": _test(np.less_equal),
    "geq": _test(np.greater_equal),
    "not": _test(np.logical_not),
    "and": _test(np.logical_and),
    "or": _test(np.logical_or),
    "ite": np.where,
    **{name: _built_in(name) for name in ("exponential", "glm", "weibull", "periodic_test")},
}
_UFUNCS = {np.power: "pow"} | {
    OPERATIONS[name]: name for name in ("add", "sub", "mul", "div", "exp", "log", "log10", "sqrt")
}


def derived(operation: str, *arguments: Any) -> float:
    """The operation's result, which is traced if any argument is."""
    with np.errstate(all="ignore"):
        value = float(OPERATIONS[operation](*map(float, arguments)))
    is_traced = any(isinstance(each, Traced) for each in arguments)
    return Traced._of(value, operation, arguments) if is_traced else value


def _operand(number: Any) -> Any:
    """In a type that every writer of files knows."""
    return number if isinstance(number, Traced) or type(number) is int else float(number)


def _arithmetic(operation: str, reflected: bool) -> Callable[[Traced, Any], Any]:
    def method(self: Traced, other: Any) -> Any:
        if not isinstance(other, Real):
            return NotImplemented
        other = _operand(other)
        return derived(operation, *((other, self) if reflected else (self, other)))

    return method


for _name in ("add", "sub", "mul", "truediv", "pow"):
    for _side in ("", "r"):
        setattr(Traced, f"__{_side}{_name}__", _arithmetic(_name.removeprefix("true"), bool(_side)))


def ancestry(values: Iterable[Any]) -> list[Traced]:
    """Every traced number behind the values once, each after its arguments."""
    order: list[Traced] = []
    seen: set[int] = set()
    pending = [(value, False) for value in values][::-1]
    while pending:
        value, is_ready = pending.pop()
        if is_ready:
            order.append(value)
        elif isinstance(value, Traced) and id(value) not in seen:
            seen.add(id(value))
            pending += [(value, True), *((each, False) for each in reversed(value.arguments))]
    return order


def recomputed(values: Iterable[Any], changes: Mapping[int, Any]) -> dict[int, Any]:
    """The new number or array, by `id`, of all that depends on the numbers in `changes`."""
    new = dict(changes)
    with np.errstate(all="ignore"):
        for each in ancestry(values):
            if id(each) not in new and any(id(argument) in new for argument in each.arguments):
                new[id(each)] = each._again(
                    *(new[id(x)] if id(x) in new else float(x) for x in each.arguments)
                )
    return new
