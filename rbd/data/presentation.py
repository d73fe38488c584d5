"""How results show themselves: in a notebook, and as lines for a model file."""

from collections.abc import Iterable, Mapping
from html import escape

from rbd.markup import html_table


def html_result(
    headings: Iterable[str], rows: Iterable[Iterable[object]], notes: Iterable[str]
) -> str:
    return html_table(headings, rows) + "".join(f"<p>Note: {escape(each)}.</p>" for each in notes)


def yaml_entry(values: Mapping[str, float]) -> str:
    """With nine digits, which keep even a very narrow law in its place."""
    return "{" + ", ".join(f"{key}: {value:.9g}" for key, value in values.items()) + "}"
