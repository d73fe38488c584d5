"""Model files by extension. A format's code is imported only when a file needs it."""

import gc
import os
from importlib import import_module
from pathlib import Path
from typing import NamedTuple

from rbd.errors import ModelError, UnsupportedError, about, quoted
from rbd.formats.decoding import read_text
from rbd.model.model import Model
from rbd.output import write_atomically


class Format(NamedTuple):
    title: str
    #: The module with `read(text, file name) -> Model`.
    reader: str
    #: The module with `write(model) -> text`, if there is one.
    writer: str | None = None


_YAML = Format("YAML", "rbd.formats.yaml.reader", "rbd.formats.yaml.writer")
FORMATS = {".yaml": _YAML, ".yml": _YAML, ".xml": Format("Open-PSA", "rbd.formats.openpsa.reader")}


def read_model(
    path: str | os.PathLike[str], *more: str | os.PathLike[str], top_event: str | None = None
) -> Model:
    """The model in a file, whose extension tells its format."""
    file = _file_name(path)
    reader = import_module(_format_of(file).reader)
    # Reading only allocates, and the collector's passes over a large model would double its time.
    collecting = gc.isenabled()
    gc.disable()
    try:
        return reader.read(read_text(file), file)
    finally:
        if collecting:
            gc.enable()


def write_model(model: Model, path: str | os.PathLike[str]) -> None:
    """Write the whole model in the format that the extension names, or write nothing."""
    file = _file_name(path)
    chosen = _format_of(file)
    with about(file):
        if chosen.writer is None:
            raise UnsupportedError(f"{chosen.title} files are read but not written; use .yaml")
        text = import_module(chosen.writer).write(model)
    write_atomically(file, text)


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
        known = ", ".join(f"{each} ({FORMATS[each].title})" for each in FORMATS)
        raise ModelError(f"{file}: {cause}; a model file ends in one of {known}")
    return FORMATS[extension]
