import io

from rbd.cli.console import printable
from rbd.cli.tables import table


def test_wide_and_combining_characters_are_counted_in_columns(capsys):
    rows = [["泵泵", "1"], ["e\u0301", "22"], ["abc", "3"]]
    assert table(rows, right=[1]) == ["泵泵    1", "e\u0301      22", "abc     3"]


def test_controls_are_shown_and_markup_is_left_alone():
    assert printable("\x1b[2J[b]{0}%s\n\u202e", None) == r"\x1b[2J[b]{0}%s\n\u202e"


def test_only_what_a_console_lacks_is_escaped():
    assert printable("Я λ", io.TextIOWrapper(io.BytesIO(), "cp1251")) == r"Я \u03bb"
