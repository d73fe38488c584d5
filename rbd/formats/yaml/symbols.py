"""sympy expressions written in the language that `expressions` reads."""

from typing import Any

import sympy
from sympy.printing.str import StrPrinter

from rbd.errors import UnsupportedError, quoted
from rbd.formats.yaml.tokens import name_text
from rbd.laws.parameters import exact

_WRITABLE = (
    sympy.Symbol,
    sympy.Rational,
    sympy.Add,
    sympy.Mul,
    sympy.Pow,
    sympy.exp,
    sympy.log,
    sympy.Abs,
    sympy.Min,
    sympy.Max,
)


class _Printer(StrPrinter):
    def _print_Symbol(self, symbol: Any) -> str:
        return name_text(symbol.name)

    _print_Dummy = _print_Symbol


def expression_text(expression: Any) -> str:
    constants = {each: each.evalf() for each in expression.atoms(sympy.NumberSymbol)}
    expression = exact(expression.xreplace(constants))
    for term in sympy.preorder_traversal(expression):
        if not isinstance(term, _WRITABLE):
            raise UnsupportedError(f"a model file cannot hold {quoted(term)} in an expression")
    return _Printer().doprint(expression)
