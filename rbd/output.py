"""Writing a file so that a failure half way loses nothing."""

import os
from pathlib import Path

from rbd.errors import ModelError


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replace the file with the whole content (text as UTF-8), or leave it as it was."""
    # Resolved, so that a link keeps pointing at the file instead of being replaced by it.
    target = Path(path).resolve()
    draft = target.parent / f".{os.urandom(8).hex()}.part"
    try:
        data = content.encode() if isinstance(content, str) else content
        try:
            with draft.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if target.exists():
                draft.chmod(target.stat().st_mode & 0o777)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except (OSError, UnicodeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise ModelError(f"{path}: cannot be written: {cause}") from None
