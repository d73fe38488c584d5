import json
from typing import NamedTuple

import pytest

from rbd import Component, Network, System
from rbd.cli import main


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    @property
    def error(self):
        """The one line of a refusal."""
        assert (self.status, self.out) == (2, "")
        (line,) = self.err.splitlines()
        assert line.startswith("error: ")
        return line

    @property
    def rows(self):
        """The lines of the output, with each run of spaces as one."""
        assert self.status == 0, self.err
        return [" ".join(line.split()) for line in self.out.splitlines()]


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    """Runs a command line in a scratch folder. A System among its words stands for a file."""
    monkeypatch.chdir(tmp_path)
    # So that the notes are the same with and without a compiler.
    monkeypatch.setattr("rbd.solvers.kernels.COMPILED", True)

    def run(*words):
        with monkeypatch.context() as patch:
            for word in words:
                if isinstance(word, System):
                    patch.setattr("rbd.system.load", lambda *_, system=word, **__: system)
            status = main(["model.yaml" if isinstance(w, System) else str(w) for w in words])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture
def bridge():
    """Makes the bridge, from one value of `key` for each of A to E, or without data."""

    def bridge(key=None, values=(), **options):
        data = [{key: value} for value in values] or [{}] * 5
        a, b, c, d, e = (Component(name, **each) for name, each in zip("ABCDE", data, strict=True))
        links = [("s", 1, a), ("s", 2, b), (1, 2, c), (1, "t", d), (2, "t", e)]
        return System(Network(links, "s", "t"), **options)

    return bridge


@pytest.fixture
def tree(tmp_path):
    """An Open-PSA file of And(Or(A, B), Or(A, C)), each at 0.1."""
    gates = "".join(
        f'<define-gate name="{name}"><or><basic-event name="A"/><basic-event name="{other}"/></or>'
        "</define-gate>"
        for name, other in [("left", "B"), ("right", "C")]
    )
    events = "".join(
        f'<define-basic-event name="{name}"><float value="0.1"/></define-basic-event>'
        for name in "ABC"
    )
    path = tmp_path / "tree.xml"
    path.write_text(
        '<opsa-mef><define-fault-tree name="tree"><define-gate name="top">'
        f'<and><gate name="left"/><gate name="right"/></and></define-gate>{gates}'
        f"</define-fault-tree><model-data>{events}</model-data></opsa-mef>",
        encoding="utf-8",
    )
    return path
