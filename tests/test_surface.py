"""The public surface. Once released it may grow, but no line of surface.txt may go or change.

`python tests/test_surface.py` writes the file again.
"""

import ast
import inspect
import re
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import click
import pytest

import rbd
from rbd.cli.group import group

PINNED = Path(__file__).with_name("surface.txt")
DOCS = Path(__file__).parents[1] / "docs"
#: The classes that public calls return. Their attributes are public, though their names are not.
RESULTS = {
    "data.empirical": "Bin Point",
    "data.estimates": "Estimate",
    "data.fits": "Fit FittedLaw",
    "data.logs": "AvailabilityEstimate",
    "data.prediction": "Line Prediction",
    "data.software": "SoftwareEstimate",
    "design.allocation": "Allocation Requirement",
    "design.comparison": "Alternative Comparison",
    "design.optimization": "Design",
    "design.spares": "Copies Stock",
    "measures.bounds": "Bounds",
    "measures.causes": "Causes",
    "measures.dn_method": "DNMethod",
    "measures.explanation": "Explanation",
    "measures.importance": "Importance",
    "measures.sets": "MinimalSets",
    "measures.simulation": "Estimate",
    "render.diagram": "DiagramOptions",
    "render.states": "StateGraph",
    "render.steps": "ReductionStep",
    "solvers.repair.outline": "State Transition",
    "studies.sweep": "Sweep",
    "studies.uncertainty": "Uncertainty",
}


def signature(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return ""
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return str(inspect.Signature(bare))


def members(cls):
    own = [base for base in cls.__mro__ if base.__module__.startswith("rbd.")]
    if cls not in (rbd.Part, rbd.Law):
        own = [base for base in own if base not in (rbd.Part, rbd.Law)]
    names = {name for base in own for name in (*vars(base), *inspect.get_annotations(base))}
    return sorted(name for name in names if not name.startswith("_"))


def surface():
    for name in rbd.__all__:
        yield name + signature(getattr(rbd, name))
    classes = [(name, x) for name in rbd.__all__ if inspect.isclass(x := getattr(rbd, name))]
    for home, names in RESULTS.items():
        classes += [(name, getattr(import_module(f"rbd.{home}"), name)) for name in names.split()]
    for name, cls in classes:
        for member in members(cls):
            yield f"{name}.{member}{signature(getattr(cls, member, None))}"
    context = click.Context(group)
    for name in group.list_commands(context):
        for parameter in group.get_command(context, name).params:
            yield f"rbd {name} {' '.join(parameter.opts)}"


def test_the_surface_is_the_pinned_one():
    assert list(surface()) == PINNED.read_text(encoding="utf-8").splitlines()


def test_type_checkers_see_the_same_names():
    stub = ast.parse(Path(rbd.__file__).with_suffix(".pyi").read_text(encoding="utf-8"))
    homes = {x.names[0].asname: x.module for x in stub.body if isinstance(x, ast.ImportFrom)}
    assert homes == {name: f"rbd.{home}" for name, home in rbd._HOME_OF.items()}


def test_the_reference_pages_name_everything():
    python, commands = ((DOCS / f"{x}.md").read_text("utf-8") for x in ("python", "command-line"))
    names = [*rbd.__all__, *members(rbd.System)]
    assert [name for name in names if not re.search(rf"\b{name}\b", python)] == []
    context = click.Context(group)
    assert [name for name in group.list_commands(context) if f"`{name}`" not in commands] == []


def test_analysing_a_fault_tree_imports_nothing_heavy(tmp_path):
    a, b, c = rbd.Component("x", unreliability=0.1).copies(3)
    rbd.System(rbd.And(rbd.Or(a, b), rbd.Or(b, c), rbd.Or(a, c))).save(tmp_path / "tree.xml")
    script = "import sys, rbd.cli; rbd.cli.main(sys.argv[1:]); print(*sys.modules)"
    words = [sys.executable, "-c", script, "analyze", str(tmp_path / "tree.xml")]
    loaded = set(subprocess.run(words, capture_output=True, text=True, check=True).stdout.split())
    assert "numpy" in loaded
    assert not loaded & {"scipy", "sympy", "networkx", "matplotlib", "rich", "yaml", "pydot"}


def test_there_is_no_other_name():
    with pytest.raises(AttributeError):
        rbd.Solution  # noqa: B018


if __name__ == "__main__":
    PINNED.write_text("".join(f"{line}\n" for line in surface()), encoding="utf-8")
