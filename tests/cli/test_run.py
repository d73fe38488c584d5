"""Help, exit statuses, and what only a real process shows."""

import os
import subprocess
import sys

import pytest

import rbd
from rbd.solvers.kernels import SLOW_NOTICE


def python(*words, environment=None, **streams):
    return subprocess.run(
        [sys.executable, *map(str, words)],
        env={**os.environ, **(environment or {})},
        **{"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams},
        check=False,
    )


def test_help_lists_every_command(run):
    listed = {row.split()[0] for row in run().rows if row}
    assert {"analyze", "cuts", "paths", "bounds", "formula", "reduce", "draw", "check"} <= listed
    assert "--max-order" in run("cuts", "-h").out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("analyse x.yaml", 'did you mean "analyze"'),
        ("x.yaml", "rbd analyze x.yaml"),
        ("__init__", "no command"),
        ("analyze", "MODEL"),
        ("analyze x.yaml", "x.yaml"),
        ("analyze x.yaml --tme 1", "--time"),
        ("cuts x.yaml --limit -1", "--limit"),
        ("bounds x.yaml --method good", "min-max"),
        ("draw x.yaml", "-o"),
    ],
)
def test_a_mistake_gets_one_line(run, words, cause):
    assert cause in run(*words.split()).error


def raising(monkeypatch, error):
    def load(*_, **__):
        raise error

    monkeypatch.setattr("rbd.system.load", load)


@pytest.mark.parametrize(
    ("error", "cause"), [(MemoryError(), "out of memory"), (TypeError("a\nb"), "TypeError")]
)
def test_an_accident_gets_one_line(run, monkeypatch, error, cause):
    raising(monkeypatch, error)
    assert cause in run("check", "x.yaml").error


def test_ctrl_c_is_quiet(run, monkeypatch):
    raising(monkeypatch, KeyboardInterrupt())
    assert run("check", "x.yaml") == (130, "", "")


@pytest.mark.parametrize("compiled", [True, False])
def test_running_uncompiled_is_said(run, tree, monkeypatch, compiled):
    monkeypatch.setattr("rbd.solvers.kernels.COMPILED", compiled)
    version, outcome = run("--version").out, run("analyze", tree, "--json")
    assert version.startswith(f"rbd {rbd.__version__} ")
    for place in (version, outcome.err, outcome.json["notes"]):
        assert (SLOW_NOTICE in place) != compiled


def test_analyze_starts_light(tree, monkeypatch):
    monkeypatch.delenv("OPENBLAS_NUM_THREADS", raising=False)
    script = (
        "import os, sys; from rbd.cli import main; assert 'numpy' not in sys.modules;"
        "assert main() == 0; print(*sys.modules)"
    )
    process = python("-c", script, "analyze", tree)
    assert process.returncode == 0, process.stderr
    modules = set(process.stdout.decode().splitlines()[-1].split())
    assert "rbd.cli.commands.analyze" in modules
    heavy = {"rich", "sympy", "scipy", "networkx", "yaml", "pydot", "rbd.cli.commands.cuts"}
    assert not modules & heavy


@pytest.mark.skipif(os.name != "posix", reason="other systems report a closed pipe differently")
def test_a_closed_pipe_is_no_error(tree):
    reading, writing = os.pipe()
    os.close(reading)
    process = python("-m", "rbd", "analyze", tree, stdout=writing)
    os.close(writing)
    assert process.returncode == 0
    assert b"error" not in process.stderr.lower()


def test_a_console_without_utf8(tmp_path):
    path = tmp_path / "pump.yaml"
    rbd.System(rbd.Component("Насос", reliability=0.9)).save(path)
    process = python("-m", "rbd", "cuts", path, environment={"PYTHONIOENCODING": "ascii"})
    assert process.returncode == 0, process.stderr
    assert "Насос".encode("ascii", "backslashreplace") in process.stdout
