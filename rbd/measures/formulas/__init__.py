"""Exact sympy formulas, factored like the system. Importing this package imports sympy."""

from rbd.measures.formulas.kinds import formula
from rbd.measures.formulas.printing import as_latex, as_text

__all__ = ["as_latex", "as_text", "formula"]
