"""A copy of the package without its compiled kernels, as installed where there is no compiler."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import rbd
from rbd.solvers.kernels import SLOW_NOTICE

MODELS = Path(__file__).parents[1] / "models"
COMMANDS = [
    [command, str(MODELS / model), "--json"]
    for model in ("bridge.yaml", "cooling_fault_tree.yaml", "mesh_network.yaml")
    for command in ("analyze", "cuts", "paths", "bounds")
]
# One process for all commands. Its last line tells which files the kernels were loaded from.
SCRIPT = """
import json, sys
from rbd.cli import main
for words in json.loads(sys.argv[1]):
    assert main(words) == 0
kernels = [each for name, each in sys.modules.items() if name.startswith("rbd.solvers.kernels.")]
print(json.dumps([kernel.__file__ for kernel in kernels]))
"""


def run_from(folder, commands):
    """The lines of stdout and of stderr, and the kernels' files, for the package in the folder."""
    process = subprocess.run(
        [sys.executable, "-c", SCRIPT, json.dumps(commands)],
        cwd=folder,
        capture_output=True,
        text=True,
        check=False,
    )
    assert process.returncode == 0, process.stderr
    *lines, kernels = process.stdout.splitlines()
    return lines, process.stderr.splitlines(), [Path(file) for file in json.loads(kernels)]


def alike(value):
    """For comparison up to rounding: a C compiler may fuse a product and a sum."""
    if isinstance(value, dict):
        return {key: alike(each) for key, each in value.items()}
    if isinstance(value, list):
        return [alike(each) for each in value]
    return pytest.approx(value, rel=1e-13, abs=0) if isinstance(value, float) else value


@pytest.fixture(scope="module")
def plain(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plain")
    built = shutil.ignore_patterns("*.so", "*.pyd", "*.c")
    shutil.copytree(Path(rbd.__file__).parent, folder / "rbd", ignore=built)
    return folder


def test_the_version_says_that_it_is_slow_and_why(plain):
    (version, notice), _, _ = run_from(plain, [["--version"]])
    assert "not compiled" in version
    assert "slowly" in notice
    assert "C compiler" in notice


@pytest.mark.skipif(not rbd.COMPILED, reason="there are no compiled kernels to compare with")
def test_the_answers_are_the_same_and_each_comes_with_the_notice(plain):
    slow, slow_remarks, sources = run_from(plain, COMMANDS)
    fast, fast_remarks, binaries = run_from(Path(rbd.__file__).parents[1], COMMANDS)
    every_kernel = (plain / "rbd" / "solvers" / "kernels").glob("[a-z]*.py")
    assert sources
    assert {file.resolve() for file in sources} <= {file.resolve() for file in every_kernel}
    assert all(file.suffix != ".py" for file in binaries)
    assert slow_remarks.count(f"note: {SLOW_NOTICE}") == len(COMMANDS)
    assert f"note: {SLOW_NOTICE}" not in fast_remarks
    assert len(slow) == len(COMMANDS)
    for found, wanted in zip(map(json.loads, slow), map(json.loads, fast), strict=True):
        found["notes"].remove(SLOW_NOTICE)
        assert found == alike(wanted)
