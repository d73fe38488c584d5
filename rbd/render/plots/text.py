"""Users' names on a plot: as typed, and in a font that has their script."""

import textwrap
from functools import cache

from matplotlib import font_manager
from matplotlib.text import Text

from rbd.render.dot import printable


def literal(text: str) -> str:
    """Text that matplotlib shows as typed, and never reads as a formula."""
    return printable(text).replace("$", r"\$")


def wrapped(text: str, width: int) -> str:
    """A name over several lines, where one would crowd out the plot."""
    return text if len(text) <= width else textwrap.fill(text, width, break_on_hyphens=False)


def with_unit(quantity: str, unit: str) -> str:
    return f"{quantity} ({unit})"


def per(unit: str) -> str:
    """The unit of a rate."""
    return f"per {unit}"


def lend_fonts(*texts: Text) -> None:
    """Add installed fonts for the letters that each text's own font lacks."""
    for text in texts:
        if text.get_text().isascii():
            continue
        own = _letters(font_manager.findfont(text.get_fontproperties()))
        lacking = sorted(set(map(ord, text.get_text().replace("\n", ""))) - own)
        if lent := [family for family in map(_family_with, lacking) if family]:
            text.set_fontfamily([*dict.fromkeys([*text.get_fontfamily(), *lent])])


@cache
def _letters(file: str) -> frozenset[int]:
    try:
        return frozenset(font_manager.get_font(file).get_charmap())
    except (OSError, RuntimeError):
        # matplotlib's list of fonts may name one that has since been removed.
        return frozenset()


@cache
def _family_with(letter: int) -> str | None:
    for font in sorted(font_manager.fontManager.ttflist, key=lambda each: each.name):
        # Last Resort has a box for every letter, and TeX's fonts keep symbols at letters' places.
        is_text = not font.name.startswith(("Last Resort", "cm"))
        if is_text and font.style == "normal" and letter in _letters(font.fname):
            return font.name
    return None
