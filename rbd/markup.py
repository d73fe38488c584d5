"""The tables in which results show themselves in a notebook."""

from collections.abc import Iterable
from html import escape
from itertools import islice

_MOST_ROWS = 100


def html_table(headings: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    """The first rows, with floats to six digits and None as a dash. Text stays text."""
    shown = list(islice(rows, _MOST_ROWS + 1))
    lines = [_row("th", headings), *(_row("td", row) for row in shown[:_MOST_ROWS])]
    if len(shown) > _MOST_ROWS:
        lines.append(_row("td", ["…"]))
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<table class="tex2jax_ignore mathjax_ignore">{"".join(lines)}</table>'


def _row(tag: str, cells: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(_text(cell))}</{tag}>" for cell in cells) + "</tr>"


def _text(cell: object) -> str:
    if not isinstance(cell, float):
        return "–" if cell is None else str(cell)
    # Only 1 is shown as 1: rounding must hide no risk.
    return f"{cell:.6g}" if cell == 1 or f"{cell:.6g}" != "1" else repr(float(cell))
