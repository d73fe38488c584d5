"""Each picture in docs/images is what the docs' own command or example makes of it today."""

import re
import shutil
from pathlib import Path
from xml.etree import ElementTree

import pytest
from test_docs import FENCED, PAGES, ROOT, run_command


def words(file):
    """The texts of a picture. Bare numbers are left out: matplotlib may choose other ticks."""
    texts = ElementTree.parse(file).iter("{http://www.w3.org/2000/svg}text")
    found = ("".join(each.itertext()).strip() for each in texts)
    return sorted(each for each in found if any(map(str.isalpha, each)))


def make(name):
    """Run the `rbd` line that writes the file, or else the Python of its page up to there."""
    for page in PAGES:
        text = page.read_text(encoding="utf-8")
        if command := re.search(rf"^\$ (rbd .* {re.escape(name)})$", text, re.MULTILINE):
            return run_command(command[1], [], page.name)
        code = [block[5] for block in FENCED.finditer(text) if block[3] == "python"]
        for last in (index for index, block in enumerate(code) if f'"{name}"' in block):
            return exec("".join(code[: last + 1]), {})
    return pytest.fail(f"no page tells how {name} is made")


@pytest.mark.parametrize(
    "image", sorted((ROOT / "docs" / "images").iterdir()), ids=lambda x: x.name
)
def test_a_picture_is_made_by_the_docs(image, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    make(image.name)
    assert words(Path(image.name)) == words(image) != []
