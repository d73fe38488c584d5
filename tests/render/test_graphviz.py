"""Writing picture files."""

import re
import shutil
import subprocess
import sys

import pytest

from rbd import And, Component, LimitError, ModelError, Series, UnsupportedError
from rbd.model.model import Model
from rbd.render import graphviz
from rbd.render.diagram import to_dot
from rbd.render.graphviz import write_picture

DOT = to_dot(Model(Series(Component("Насос"), And(Component("a"), Component("b")))))
SIGNS = {"svg": "Насос</text>".encode(), "PNG": b"\x89PNG", "pdf": b"%PDF", "dot": b"digraph"}


@pytest.mark.parametrize("kind", SIGNS)
@pytest.mark.parametrize("program", ["dot", "pygraphviz"])
def test_each_format_is_written(program, kind, tmp_path, monkeypatch):
    if program == "pygraphviz":
        pytest.importorskip("pygraphviz")
        monkeypatch.setenv("PATH", str(tmp_path))
    elif not shutil.which("dot"):
        pytest.skip("Graphviz's dot is not installed")
    path = tmp_path / f"a picture.{kind}"
    write_picture(DOT, path)
    assert SIGNS[kind] in path.read_bytes()
    assert list(tmp_path.iterdir()) == [path]


def test_an_unknown_extension_is_refused(tmp_path):
    with pytest.raises(ModelError, match=r"a\.jpg: .* must end in \.svg"):
        write_picture(DOT, tmp_path / "a.jpg")


def test_a_failure_leaves_the_old_file(tmp_path):
    path = tmp_path / "a.svg"
    path.write_bytes(b"old")
    with pytest.raises(UnsupportedError, match="Graphviz failed"):
        write_picture("digraph {", path)
    assert path.read_bytes() == b"old"


def test_without_graphviz_only_dot_is_written(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(graphviz, "find_spec", lambda name: None)
    with pytest.raises(UnsupportedError, match="pip install pygraphviz"):
        write_picture(DOT, tmp_path / "a.svg")
    write_picture(DOT, tmp_path / "a.dot")
    assert (tmp_path / "a.dot").read_bytes() == DOT.encode()


def test_a_graphviz_that_hangs_is_stopped(tmp_path, monkeypatch):
    asleep = [sys.executable, "-c", "import time; time.sleep(60)"]
    monkeypatch.setattr(graphviz, "_program", lambda: asleep)
    monkeypatch.setattr(graphviz, "_SECONDS", 0.1)
    with pytest.raises(LimitError, match="did not finish"):
        write_picture(DOT, tmp_path / "a.svg")


def test_a_very_wide_picture_is_refused_as_png_and_scaled_as_pdf(tmp_path):
    dot = to_dot(Model(Series(*Component("a long name " * 20).copies(60))))
    with pytest.raises(LimitError, match=r"write an \.svg file"):
        write_picture(dot, tmp_path / "a.png")
    if not shutil.which("pdfinfo"):
        pytest.skip("Poppler's pdfinfo is not installed")
    write_picture(dot, tmp_path / "a.pdf")
    facts = subprocess.check_output(["pdfinfo", tmp_path / "a.pdf"])
    assert 14_000 < float(re.search(rb"Page size: +([\d.]+)", facts)[1]) <= 14_400
