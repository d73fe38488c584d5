"""Short formulas as MathML, which browsers typeset with no script and no font from the network."""

from collections.abc import Iterable
from decimal import Decimal
from functools import partial
from html import escape
from itertools import islice
from typing import Any, NamedTuple

import sympy
from markupsafe import Markup

from rbd.errors import LimitError, UnsupportedError
from rbd.measures.formulas import formula
from rbd.render.report.study import Study

#: Symbols, numbers and operations in a formula that someone would still read.
_MOST_SIZE = 300
_GREEK = {"lambda": "λ", "mu": "μ", "alpha": "α", "beta": "β", "eta": "η", "sigma": "σ"}
_MINUS, _PLUS, _TIMES = "<mo>−</mo>", "<mo>+</mo>", "<mo>·</mo>"
_EQUALS = "<mo>=</mo>"
_SIGN = '<mo form="prefix">−</mo>'
_OPEN, _CLOSE = '<mo stretchy="false">(</mo>', '<mo stretchy="false">)</mo>'


class Formula(NamedTuple):
    caption: str
    mathml: Markup


def formulas(study: Study) -> list[Formula]:
    solution = study.solution
    if solution.independent is not solution:
        raise UnsupportedError(
            "shared crews or a stop tie the components together, so the system's chance is no "
            "function of theirs"
        )
    meaning = "reliability" if solution.stays_down else "availability"
    letter = f"<mi>{meaning[0].upper()}</mi>"
    structure = [each.replace("<mi>R</mi>", letter) for each in _short(study, "structure")]
    caption = f"The {meaning} of the system, from that of each component or dynamic group"
    found = [Formula(caption, mathml([letter, _EQUALS, *structure]))]
    if solution.timed and solution.stays_down:
        work = partial(_short, study, "reliability")
        if in_time := study.attempt("formula", "the formula in time", work, 5):
            left = f"{letter}{_OPEN}<mi>t</mi>{_CLOSE}"
            caption = f"The reliability, with t in {study.model.time_unit}"
            found.append(Formula(caption, mathml([left, _EQUALS, *in_time])))
    return found


def _short(study: Study, of: str) -> list[str]:
    expression = formula(study.solution, of)
    if any(True for _ in islice(sympy.preorder_traversal(expression), _MOST_SIZE, None)):
        raise LimitError("it is too long to read; `rbd formula` writes it out")
    return tokens(expression)


def mathml(pieces: Iterable[str]) -> Markup:
    """A browser breaks no line inside a `math` element, so each operator ends one."""
    runs = [""]
    for piece in pieces:
        runs[-1] += piece
        if piece in (_MINUS, _PLUS, _TIMES) and runs[-1] != piece:
            # Something must follow, or the operator would be spaced as a suffix.
            runs[-1] += '<mspace width="0"></mspace>'
            runs.append("")
    return Markup("<wbr>".join(f'<math displaystyle="true">{run}</math>' for run in runs))


def tokens(term: Any) -> list[str]:
    """The MathML elements of an expression, from left to right."""
    if term.is_Add:
        # 1 − x, not −x + 1.
        first, *others = sorted(term.as_ordered_terms(), key=_is_negative)
        found = tokens(first)
        for each in others:
            found += (
                [_MINUS, *_factor(_negated(each))] if _is_negative(each) else [_PLUS, *tokens(each)]
            )
        return found
    if _is_negative(term):
        return [_SIGN, *_factor(_negated(term))]
    if term.is_Mul or (term.is_Pow and term.exp.is_negative):
        return _product(term)
    if term.is_Pow:
        base = _factor(term.base) if term.base.is_Add or term.base.is_Symbol else _closed(term.base)
        return [f"<msup>{_row(base)}{_exponent(term.exp)}</msup>"]
    if isinstance(term, sympy.exp):
        return [f'<msup><mi mathvariant="normal">e</mi>{_exponent(term.exp)}</msup>']
    if term.is_Atom:
        return [_atom(term)]
    if term.is_Function and all(isinstance(each, sympy.Expr) for each in term.args):
        arguments = "<mo>,</mo>".join("".join(tokens(each)) for each in term.args)
        return [f"<mi>{escape(type(term).__name__)}</mi>{_OPEN}{arguments}{_CLOSE}"]
    raise UnsupportedError("it has cases or integrals; `rbd formula` writes it out")


def _is_negative(term: Any) -> bool:
    return bool(term.as_coeff_Mul()[0].is_negative)


def _negated(term: Any) -> Any:
    coefficient, rest = term.as_coeff_Mul()
    if coefficient == -1:
        return rest
    return (
        -term if rest == 1 else sympy.Mul(-coefficient, *rest.as_ordered_factors(), evaluate=False)
    )


def _quotient(term: Any) -> tuple[list[Any], list[Any]]:
    """The factors above the line and below it."""
    above, below = [], []
    for each in term.as_ordered_factors():
        if each.is_Pow and each.exp.is_negative:
            below.append(each.base if each.exp == -1 else each.base**-each.exp)
        elif each.is_Rational and _decimal(each) is None:
            above += [sympy.Integer(each.p)] * (each.p != 1)
            below.append(sympy.Integer(each.q))
        else:
            above.append(each)
    return above, below


def _product(term: Any) -> list[str]:
    above, below = _quotient(term)
    if all(each.is_Integer for each in below):
        # A number that is a fraction stands in front, so that the rest stays on the line.
        return _factors(term.as_ordered_factors())
    upper, lower = (tokens(x[0]) if len(x) == 1 else _factors(x) for x in (above, below))
    return [f"<mfrac>{_row(upper)}{_row(lower)}</mfrac>"]


def _exponent(term: Any) -> str:
    """With a slash, because a fraction would be too small to read up there."""
    if _is_negative(term) and not _negated(term).is_Add:
        return _row([_SIGN, _exponent(_negated(term))])
    above, below = _quotient(term)
    if not below:
        return _row(_factors(above) if term.is_Mul else tokens(term))
    divisor = _factor(below[0]) if len(below) == 1 else [_OPEN, *_factors(below), _CLOSE]
    return _row([*_factors(above), '<mo stretchy="false">/</mo>', *divisor])


def _factors(terms: list[Any]) -> list[str]:
    return [piece for each in terms for piece in (_TIMES, *_factor(each))][1:] or ["<mn>1</mn>"]


def _factor(term: Any) -> list[str]:
    return _closed(term) if term.is_Add else tokens(term)


def _closed(term: Any) -> list[str]:
    return [_OPEN, *tokens(term), _CLOSE]


def _row(pieces: list[str]) -> str:
    return f"<mrow>{''.join(pieces)}</mrow>"


def _atom(term: Any) -> str:
    if term.is_Symbol:
        name = term.name
        if name.startswith("R_") and name[2:]:
            return f"<msub><mi>R</mi><mtext>{escape(name[2:])}</mtext></msub>"
        return f"<mi>{escape(_GREEK.get(name, name))}</mi>"
    if term.is_Rational:
        return _decimal(term) or f"<mfrac><mn>{term.p}</mn><mn>{term.q}</mn></mfrac>"
    if term.is_Float:
        return f"<mn>{float(term)!r}</mn>"
    signs = {sympy.pi: "π", sympy.E: "e", sympy.oo: "∞"}
    return f'<mi mathvariant="normal">{escape(signs.get(term, str(term)))}</mi>'


def _decimal(ratio: Any) -> str | None:
    """The number as a decimal, where a short one is exact."""
    if ratio.q == 1:
        return f"<mn>{ratio.p}</mn>"
    value = Decimal(ratio.p) / Decimal(ratio.q)
    if len(value.as_tuple().digits) > 15 or value.as_integer_ratio() != (ratio.p, ratio.q):
        return None
    if value >= Decimal("0.001"):
        return f"<mn>{value:f}</mn>"
    digits, exponent = f"{value:e}".split("e-")
    power = f"<msup><mn>10</mn><mrow>{_SIGN}<mn>{exponent}</mn></mrow></msup>"
    return power if digits == "1" else f"<mn>{digits}</mn><mo>×</mo>{power}"
