"""Runs the examples of README.md and docs/*.md.

Each page runs from top to bottom in one namespace, in a scratch folder with a copy of models/.

- `python` blocks are executed, and `pycon` blocks are doctests.
- In `console` blocks each `$ rbd ...` line is run. The lines under it, if any, must match its
  stdout, where `...` stands for anything; those that begin with `note:`, `warning:` or `error:`
  must be on its stderr. It must succeed unless an `error:` line is shown.
- A block with `title=NAME` after its language, or a `yaml` block whose first line is
  `# NAME.yaml`, is written to that file.
"""

import doctest
import io
import re
import shlex
import shutil
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from textwrap import dedent
from types import ModuleType

import pytest

import rbd
from rbd.cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^( *)(`{3,})(\w*)([^`\n]*)\n(.*?)^\1\2 *$", re.MULTILINE | re.DOTALL)
REMARKS = ("note: ", "warning: ", "error: ")


def run_page(text, page):
    module = sys.modules["__page__"]
    for block in FENCED.finditer(text):
        language, info, body = block[3], block[4], dedent(block[5])
        above = text.count("\n", 0, block.start(5))
        name = re.search(r'title="?([^\s"]+)', info)
        if language == "yaml" and not name:
            name = re.match(r"# (\S+\.ya?ml)\n", body)
        if name:
            Path(name[1]).write_text(body, encoding="utf-8")
        if language == "python":
            # Padded, so that a traceback shows the line of the page.
            exec(compile("\n" * above + body, page, "exec"), vars(module))
        elif language == "pycon":
            run_doctest(body, vars(module), page, above)
        elif language == "console":
            for command, shown in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", body, re.MULTILINE):
                if command.split()[0] == "rbd":
                    run_command(command, shown.splitlines(), f"{page}:{above}")


def run_doctest(body, namespace, page, line):
    test = doctest.DocTestParser().get_doctest(body, {}, page, page, line)
    test.globs = namespace
    report = io.StringIO()
    runner = doctest.DocTestRunner(verbose=False, optionflags=doctest.ELLIPSIS)
    result = runner.run(test, out=report.write, clear_globs=False)
    assert not result.failed, report.getvalue()


def run_command(command, shown, place):
    with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
        status = main(shlex.split(command, comments=True)[1:])
    report = f"{place}: $ {command}\n{out.getvalue()}{err.getvalue()}"
    remarks = [line for line in shown if line.startswith(REMARKS)]
    assert status == (2 if any(line.startswith("error: ") for line in remarks) else 0), report
    for remark in remarks:
        assert any(matches(remark, line) for line in err.getvalue().splitlines()), report
    if expected := "\n".join(line for line in shown if line not in remarks).strip():
        assert matches(expected, out.getvalue().strip()), report


def matches(shown, actual):
    return re.fullmatch(".*".join(map(re.escape, shown.split("..."))), actual, re.DOTALL)


@pytest.fixture(autouse=True)
def scratch(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "models", tmp_path / "models")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "__page__", ModuleType("__page__"))
    # The pages show what an installation with a compiler prints.
    monkeypatch.setitem(vars(rbd), "COMPILED", True)
    monkeypatch.setattr("rbd.solvers.kernels.COMPILED", True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_examples_of_a_page(page):
    run_page(page.read_text(encoding="utf-8"), str(page))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_of_a_page_lead_somewhere(page):
    prose = FENCED.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\(([\w./-]+)(?:#[^)]*)?\)", re.sub(r"`[^`\n]*`", "", prose))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text(encoding="utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []


@pytest.mark.parametrize(
    "page",
    [
        "```python\nassert False\n```",
        "- in a list\n  ```python\n  assert False\n  ```",
        "```python\nx = 1\n```\n```pycon\n>>> x\n2\n```",
        "```console\n$ rbd --version\nrbd 0.0 ...\n```",
        "```console\n$ rbd --version\nnote: ...\n```",
        "```console\n$ rbd --version\n...\n$ rbd check missing.yaml\n```",
        "```console\n$ rbd check missing.yaml\nerror: another cause\n```",
    ],
)
def test_a_wrong_example_is_caught(page):
    with pytest.raises(AssertionError):
        run_page(page, "page.md")
