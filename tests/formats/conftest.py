import shutil
import warnings
from pathlib import Path

import pytest

from rbd import ModelWarning, RbdError
from rbd.formats.files import read_model, write_model


class Files:
    """Reads and writes models through real files. A warning that a test does not expect fails."""

    def __init__(self, folder):
        self.folder = folder

    def read(self, content, name="m.yaml"):
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return read_model(path)

    def refusal(self, content, name="m.yaml"):
        """The one-line message, without the folder."""
        with pytest.raises(RbdError) as caught:
            self.read(content, name)
        (line,) = str(caught.value).splitlines()
        return line.replace(str(self.folder / name), name)

    def written(self, model):
        write_model(model, self.folder / "saved.yaml")
        return (self.folder / "saved.yaml").read_text(encoding="utf-8")

    def round_trip(self, model):
        return self.read(self.written(model))


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    return Files(tmp_path_factory.mktemp("formats"))


@pytest.fixture(autouse=True)
def strict_warnings():
    with warnings.catch_warnings():
        warnings.simplefilter("error", ModelWarning)
        yield


@pytest.fixture(scope="session")
def every_key(files):
    """A file of format 1 that uses every key. It may grow, but must always open."""
    for table in ("board.csv", "rates.csv"):
        shutil.copy(Path(__file__).parent / table, files.folder)
    return (Path(__file__).parent / "every_key.yaml").read_text(encoding="utf-8")
