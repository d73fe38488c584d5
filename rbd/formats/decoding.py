"""From a file's bytes to text with plain newlines, for every reader."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from rbd.errors import LimitError, ModelError, quoted, suggestion
from rbd.formats.references import warn

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
)
_DECLARATION = re.compile(
    rb"""\s*(?:<\?xml[^>]*?\sencoding\s*=\s*["']([\w.:-]+)["']|(?:#|//) *encoding: *([\w-]+))"""
)
_REMEDY = "save the file as UTF-8"
MOST_BYTES = 50_000_000
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f]")


def read_text(file: str) -> str:
    return decode(read_bytes(file), file)


def read_bytes(file: str) -> bytes:
    try:
        with Path(file).open("rb") as stream:
            data = stream.read(MOST_BYTES + 1)
    except FileNotFoundError:
        raise ModelError(f"{file}: no such file{_similar_file(Path(file))}") from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ModelError(f"{file}: cannot be read: {cause}") from None
    if len(data) > MOST_BYTES:
        raise LimitError(f"{file}: a file may have {MOST_BYTES // 10**6} MB at most")
    return data


def decode(data: bytes, file: str) -> str:
    """The text in the encoding that the file marks or declares, else UTF-8, else a code page."""
    if data.startswith((b"PK\3\4", b"\xd0\xcf\x11\xe0")):
        raise ModelError(f"{file}: this is a workbook or an archive, not text; check its extension")
    encoding = _marked(data) or _declared(data) or _detected(data, file)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise ModelError(
            f"{file}:{line}: byte 0x{data[error.start]:02X} is not {encoding} text; {_REMEDY}"
        ) from None
    except (LookupError, ValueError):
        raise ModelError(f"{file}:1: unknown encoding {quoted(encoding)}; {_REMEDY}") from None
    # Ctrl-Z is the end-of-file mark that some Windows tools still append.
    text = text.lstrip("\ufeff").rstrip("\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if found := _NOT_TEXT.search(text):
        line = text.count("\n", 0, found.start()) + 1
        raise ModelError(f"{file}:{line}: control character U+{ord(found[0]):04X} is not text")
    if not text.strip():
        raise ModelError(f"{file}: the file is empty")
    return text


def undeclared(xml: str) -> str:
    """Decoded XML without its declaration, above which editors may have left blank lines."""
    found = re.match(r"\s*<\?xml\s[^>]*\?>", xml)
    return "\n" * found[0].count("\n") + xml[found.end() :] if found else xml


def _marked(data: bytes) -> str | None:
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
    # Or it begins with a foreign word, but has line ends.
    for encoding in ("UTF-16-LE", "UTF-16-BE"):
        end = data.find("\n".encode(encoding), 0, 4096)
        if end >= 0 and end % 2 == 0 and data.count(b"\0", 0, end):
            return encoding
    return None


def _declared(data: bytes) -> str | None:
    found = _DECLARATION.match(data[:1000])
    declared = (found[1] or found[2]).decode() if found else "UTF-8"
    # Editors change the encoding and leave the declaration: one that could be read as ASCII is not
    # in UTF-16, and other text is as good as never valid UTF-8 by chance.
    if re.match("(?i)utf-?(8|16|32)", declared):
        return None
    if not data.isascii() and data.decode(errors="ignore").encode() == data:
        return "UTF-8"
    return declared


def _detected(data: bytes, file: str) -> str:
    try:
        data.decode()
    except UnicodeDecodeError as error:
        from rbd.formats.code_pages import likely_code_page

        # Where most of the foreign text is sound UTF-8, the rest is damage, not a code page.
        rest = data.decode(errors="ignore")
        sound = len(rest) - len(rest.encode("ascii", errors="ignore"))
        is_damaged = sound >= len(data) - len(rest.encode())
        if not is_damaged and b"\0" not in data and (page := likely_code_page(data)):
            start = max(data.rfind(each, 0, error.start) for each in b' \t\n",;>{[') + 1
            sample = re.split(r'[\s",;:<\]}]', data[start : start + 40].decode(page, "replace"))[0]
            warn(file, f"not UTF-8, so read as {page}, as in {quoted(sample)}; {_REMEDY}")
            return page
    return "UTF-8"


def _similar_file(path: Path) -> str:
    with suppress(OSError):
        return suggestion(path.name, (each.name for each in path.parent.iterdir()))
    return ""
