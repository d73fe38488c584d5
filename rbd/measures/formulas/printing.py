"""Formulas as text and as LaTeX, with users' names kept whole and set off from the operators."""

import re
from itertools import groupby, islice
from typing import Any

import sympy
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

_CONSTANTS = {"oo", "zoo", "nan", "pi"}
# Without pi, which is a number, and the letters that LaTeX has no command for.
_GREEK = (
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|rho|sigma|tau|"
    "upsilon|phi|chi|psi|omega|Delta|Theta|Lambda|Xi|Sigma|Phi|Psi|Omega"
)
_LETTER_AND_INDEX = re.compile(rf"(?!e\Z)({_GREEK}|[A-Za-z])(?:_(.+))?", re.DOTALL)
_LATEX_ESCAPES = {character: "\\" + character for character in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
}


def as_text(expression: Any) -> str:
    """One line in Python's notation; a name that is no identifier stands in backticks."""
    return str(_Text({"order": _order(expression)}).doprint(expression))


def as_latex(expression: Any) -> str:
    """LaTeX for math mode, without delimiters. It needs amsmath."""
    # Side by side, two words would read as one name.
    words = any(not _LETTER_AND_INDEX.fullmatch(x.name) for x in expression.atoms(sympy.Symbol))
    settings = {"order": _order(expression), "mul_symbol": "dot" if words else None}
    return str(_Latex(settings).doprint(expression))


def _order(expression: Any) -> str | None:
    """Sympy's own order of terms reads best, but finding it takes quadratic time."""
    is_long = any(True for _ in islice(sympy.preorder_traversal(expression), 500, None))
    return "none" if is_long else None


def _positive_first(summands: list[Any]) -> list[Any]:
    """1 − x, not −x + 1."""
    first = next((i for i, x in enumerate(summands) if not x.as_coeff_Mul()[0].is_negative), 0)
    return [summands[first], *summands[:first], *summands[first + 1 :]]


def _spelt_out(characters: str) -> str:
    return characters.encode("unicode_escape").decode("ascii")


class _Text(StrPrinter):
    def _as_ordered_terms(self, expr: Any, order: Any = None) -> list[Any]:
        return _positive_first(super()._as_ordered_terms(expr, order))

    def _print_Symbol(self, expr: Any) -> str:
        name: str = expr.name
        if name.isidentifier() and name not in _CONSTANTS:
            return name
        # An escape stands outside the backticks, so that a backslash inside is only itself.
        runs = ((shown, "".join(run)) for shown, run in groupby(name, str.isprintable))
        return "".join(
            "`" + run.replace("`", "``") + "`" if shown else _spelt_out(run) for shown, run in runs
        )

    def _print_Exp1(self, expr: Any) -> str:
        return "exp(1)"


class _Latex(LatexPrinter):
    def _as_ordered_terms(self, expr: Any, order: Any = None) -> list[Any]:
        return _positive_first(super()._as_ordered_terms(expr, order))

    def _print_Symbol(self, expr: Any, style: str = "plain") -> str:
        match = _LETTER_AND_INDEX.fullmatch(expr.name)
        if not match:
            return _latex_text(expr.name)
        letter, index = match.groups()
        letter = letter if len(letter) == 1 else "\\" + letter
        if index is None:
            return letter
        is_plain = re.fullmatch("[A-Za-z]|[0-9]+", index)
        return f"{letter}_{{{index if is_plain else _latex_text(index)}}}"


def _latex_text(name: str) -> str:
    escaped = "".join(
        _LATEX_ESCAPES.get(each, each) if each.isprintable() else rf"\textit{{U+{ord(each):04X}}}"
        for each in name
    )
    # TeX would join a run of spaces, hyphens or apostrophes into one sign.
    return r"\text{" + re.sub(r"([ ',-])(?=\1)", r"\1{}", escaped) + "}"
