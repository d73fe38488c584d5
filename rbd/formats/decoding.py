"""From a file's bytes to text with plain newlines, for every reader."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from rbd.errors import ModelError, quoted, suggestion

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]+)["']""")
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def read_text(file: str) -> str:
    try:
        data = Path(file).read_bytes()
    except FileNotFoundError:
        raise ModelError(f"{file}: no such file{_similar_file(Path(file))}") from None
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ModelError(f"{file}: cannot be read: {cause}") from None
    return decode(data, file)


def decode(data: bytes, file: str) -> str:
    """The text in the encoding that the file marks or declares, else UTF-8. Nothing is guessed."""
    encoding = _encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ModelError(
            f"{file}:{line}: byte 0x{data[error.start]:02X} is not {encoding} text; "
            "save the file as UTF-8"
        ) from None
    except (LookupError, ValueError):
        raise ModelError(
            f"{file}:1: unknown encoding {quoted(encoding)}; save the file as UTF-8"
        ) from None
    # Ctrl-Z is the end-of-file mark that some Windows tools still append.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if found := _NOT_TEXT.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise ModelError(f"{file}:{line}: control character U+{ord(found[0]):04X} is not text")
    if not text.strip():
        raise ModelError(f"{file}: the file is empty")
    return text


def _encoding_of(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # A model begins with an ASCII character, so the zero bytes around it tell the width and order.
    for pattern, encoding in (
        (b"\0\0\0.", "UTF-32-BE"),
        (b".\0\0\0", "UTF-32-LE"),
        (b"\0.", "UTF-16-BE"),
        (b".\0", "UTF-16-LE"),
    ):
        if b"\0" in data[:2] and re.match(pattern, data, re.DOTALL):
            return encoding
    declared = found[1].decode() if (found := _DECLARATION.match(data)) else "UTF-8"
    # A declaration that could be read as ASCII is not in UTF-16, whatever it says.
    return "UTF-8" if re.match("(?i)utf-?(16|32)", declared) else declared


def _similar_file(path: Path) -> str:
    with suppress(OSError):
        return suggestion(path.name, (each.name for each in path.parent.iterdir()))
    return ""
