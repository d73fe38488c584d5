"""Finding the header of a table, and what each heading names."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from rbd.errors import ModelError, listed, quoted, suggestion
from rbd.formats.grids import Grid
from rbd.formats.literals import keyword, tidied
from rbd.formats.references import warn
from rbd.formats.yaml.units import is_unit

_WITH_UNIT = re.compile(r"(.+?)\s*(?:\((.+)\)|\[(.+)\]|(?:, | in )(.+)|((?:%|\bper |/).*))")
_UNIT_IN_PROSE = re.compile(r"\b(?:(?i:in|per) (?!(?i:hours?|hrs)\b)(\w{3,})|(FITs?|FPMH))\b")
_UNIT_CELL = re.compile(r"(?:.*(?:/|\bper ) ?)?(?:[\d^e ]+ )?([^\W\d]+)(?:\^?-1)?")
_WHERE_UNITS_GO = 'put a unit in the heading, as in "rate (FIT)", or after each number'
_BRACKETS = str.maketrans("（）{}", "()()")


class Heading(NamedTuple):
    #: The caller's name for the column; None if it has none.
    name: str | None
    text: str
    unit: str = ""


def stripped(cells: dict[int, str]) -> dict[int, str]:
    return {index: text.strip() for index, text in cells.items()}


def known(headings: Iterable[Heading]) -> int:
    return sum(each.name is not None for each in headings)


def heading_names(columns: Mapping[str, Iterable[str]]) -> dict[str, str]:
    return {keyword(word): name for name, others in columns.items() for word in (name, *others)}


def heading(text: str, names: Mapping[str, str]) -> Heading:
    words = " ".join(tidied(text[:200]).lstrip("# ").translate(_BRACKETS).split())
    if name := names.get(keyword(words)):
        return Heading(name, text)
    if (found := _WITH_UNIT.fullmatch(words)) and (name := names.get(keyword(found[1]))):
        return Heading(name, text, found[found.lastindex or 0].strip())
    return Heading(None, text)


def find_header(
    grid: Grid, names: Mapping[str, str], required: Collection[str]
) -> tuple[int, dict[int, Heading]] | None:
    best = None
    for line, cells in grid.head:
        headings = {index: heading(text, names) for index, text in stripped(cells).items()}
        found = {each.name for each in headings.values()} - {None}
        # A title may be one of the headings, but the true header then has more of them.
        if found.issuperset(required) and len(found) > (known(best[1].values()) if best else 0):
            best = line, headings
        elif best:
            break
    return best


def check_headings(place: str, headings: Iterable[Heading], names: Mapping[str, str]) -> None:
    seen: dict[str, str] = {}
    unknown = []
    for name, text, _ in headings:
        if name in seen:
            raise ModelError(
                f"{place}: {quoted(seen[name])} and {quoted(text)} are the same column"
            )
        if name:
            seen[name] = text
        elif text:
            unknown.append(text)
    if unknown:
        hints = (suggestion(keyword(each), names.keys() - seen.keys()) for each in unknown[:20])
        subject = "column {} is" if len(unknown) == 1 else "columns {} are"
        warn(
            place, f"the {subject.format(listed(unknown))} not used{next(filter(None, hints), '')}"
        )


def check_remark(place: str, texts: Iterable[str], headings: Iterable[Heading]) -> None:
    """Warn of a title that seems to give the numbers a unit other than the usual hour."""
    if any(each.unit for each in headings):
        return
    for found in _UNIT_IN_PROSE.finditer(" ".join(texts)[:1000]):
        if is_unit(found[1] or found[2], ""):
            warn(place, f"{quoted(found[0])} is not applied to the numbers; {_WHERE_UNITS_GO}")
            return


def check_unused(place: str, unused: Mapping[str, Collection[str]]) -> None:
    """Refuse to pass over a column of units, as the numbers beside it would change their size."""
    for text, cells in unused.items():
        words = [_UNIT_CELL.fullmatch(each[:100]) for each in cells if each]
        if words and all(found and len(found[0]) > 1 and is_unit(found[1], "") for found in words):
            raise ModelError(f"{place}: the column {quoted(text)} holds units; {_WHERE_UNITS_GO}")


def no_header(
    file: str, readings: list[Grid], names: Mapping[str, str], wanted: Collection[str]
) -> ModelError:
    rows = [(grid.file, *line) for grid in readings for line in grid.head]
    if not rows:
        return ModelError(f"{file}: the table is empty")

    def likeness(row: tuple[str, int, dict[int, str]]) -> tuple[int, bool, int]:
        texts = [text.strip() for text in row[2].values() if text.strip()]
        is_text = not any(text[0].isdigit() for text in texts)
        return known(heading(text, names) for text in texts), is_text, len(texts)

    place, line, cells = max(rows, key=likeness)
    return ModelError(
        f"{place}:{line}: the table needs a header with {listed(wanted)}; "
        f"this row has {listed(text.strip()[:30] for text in cells.values())}"
    )
