"""Model files by extension. A format's code is imported only when a file needs it."""

import os
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from rbd.budget import only_allocating
from rbd.errors import ModelError, UnsupportedError, about, quoted
from rbd.formats.decoding import MOST_BYTES, read_text
from rbd.formats.references import warn
from rbd.model.model import Model
from rbd.output import write_atomically


class Format(NamedTuple):
    title: str
    #: The module with `read(text, file, top_event) -> Model`. A format that is not always text
    #: has `read_file(file, top_event)` instead, and one that may be spread over several files
    #: `read_many([(text, file), ...], top_event)`.
    reader: str
    #: The module with `write(model) -> text`, if there is one.
    writer: str | None = None


_YAML = Format("YAML", "rbd.formats.yaml.reader", "rbd.formats.yaml.writer")
_OPEN_PSA = Format("Open-PSA", "rbd.formats.openpsa.reader", "rbd.formats.openpsa.writer")
_GRAPH = "rbd.formats.yaml.graphs"
FORMATS = {
    ".yaml": _YAML,
    ".yml": _YAML,
    ".xml": _OPEN_PSA,
    ".dft": Format("Galileo", "rbd.formats.galileo.reader", "rbd.formats.galileo.writer"),
    ".graphml": Format("GraphML", _GRAPH),
    **dict.fromkeys([".csv", ".tsv", ".xlsx"], Format("edge table", _GRAPH)),
}


def read_model(
    path: str | os.PathLike[str], *more: str | os.PathLike[str], top_event: str | None = None
) -> Model:
    """The model in a file, whose extension tells its format, or in several Open-PSA files."""
    files = [_file_name(each) for each in (path, *more)]
    if more:
        _check_several(files)
    if top_event is not None and not isinstance(top_event, str):
        raise ModelError(f"top_event must be the name of a gate or block, not {top_event!r}")
    file = files[0]
    reader = import_module(_format_of(file).reader)
    with only_allocating():
        if hasattr(reader, "read_many"):
            return reader.read_many([(read_text(each), each) for each in files], top_event)
        if hasattr(reader, "read_file"):
            return reader.read_file(file, top_event)
        return reader.read(read_text(file), file, top_event)


def _check_several(files: list[str]) -> None:
    seen = set()
    for file in files:
        if _format_of(file) is not _OPEN_PSA:
            raise ModelError(
                f"{file}: only an Open-PSA model can be spread over several files; give one file"
            )
        if os.path.realpath(file) in seen:
            raise ModelError(f"{file}: the file is given twice")
        seen.add(os.path.realpath(file))


def write_model(model: Model, path: str | os.PathLike[str]) -> None:
    """Write the whole model in the format that the extension names, or write nothing."""
    file = _file_name(path)
    chosen = _format_of(file)
    with about(file):
        if chosen.writer is None:
            raise UnsupportedError(
                f"{chosen.title} files are read but not written; use .yaml, .xml or .dft"
            )
        text = import_module(chosen.writer).write(model)
    write_atomically(file, text)
    if len(text.encode(errors="replace")) > MOST_BYTES:
        warn(file, f"it has more than {MOST_BYTES // 10**6} MB, so rbd cannot read it again")
    if chosen is not _OPEN_PSA:
        from rbd.formats.annotations import all_annotations, warn_left_out

        warn_left_out(all_annotations(model), chosen.title)


def _file_name(path: object) -> str:
    file = os.fsdecode(path) if isinstance(path, str | os.PathLike) else ""
    if not file or "\0" in file:
        raise ModelError(f"a model file is given by its path, not {path!r}")
    # Unlike Path.is_dir, this does not raise for a name that is too long or out of reach.
    if os.path.isdir(file):  # noqa: PTH112
        raise ModelError(f"{file}: is a folder, not a model file")
    return file


def _format_of(file: str) -> Format:
    extension = Path(file).suffix.lower()
    if extension not in FORMATS:
        cause = f"unknown extension {quoted(extension)}" if extension else "no extension"
        if found := next((x for x in FORMATS if os.path.isfile(file + x)), None):  # noqa: PTH113
            raise ModelError(f"{file}: {cause}; did you mean {quoted(file + found)}?")
        raise ModelError(f"{file}: {cause}; a model file ends in one of {', '.join(FORMATS)}")
    return FORMATS[extension]
