"""Whatever the model, a command gives an answer, or one line that says why not."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

PAIR = "system: {series: [a, {parallel: [b, c]}]}"
MODELS = {
    "no data": "components: {a: {}, b: {}, c: {}}\n" + PAIR,
    "symbols": """
mission_time: 100
parameters: {x: , p: }
components: {a: {reliability: p}, b: {rate: x}, c: {rate: x}}
"""
    + PAIR,
    "one component": "mission_time: 100\ncomponents: {a: {rate: 1e-3}}\nsystem: a",
    "nothing timed": """
components: {a: {reliability: 1}, b: {reliability: 0.9}, c: {reliability: 0}}
"""
    + PAIR,
    "no mission time": "components: {a: {rate: 0}, b: {rate: 0}, c: {rate: 1}}\n" + PAIR,
    "failed from the start": """
mission_time: 0
components: {a: {failed: true}, b: {rate: 1}, c: {rate: 1}}
"""
    + PAIR,
    "negations": """
mission_time: 100
components: {a: {rate: 1e-3}, b: {rate: 2e-3}}
system: {and: [a, {not: [b]}]}
""",
    "one crew": """
mission_time: 100
crews: 1
components: {a: {rate: 1e-3, mttr: 2}, b: {rate: 0.01, mttr: 5}, c: {rate: 0.01, mttr: 5}}
"""
    + PAIR,
}
LINES = [
    *("analyze", "availability", "bounds", "causes", "check", "compare", "cuts", "formula"),
    *("importance", "life", "paths", "reduce", "renewal", "sil", "states"),
    "allocate --target 0.99",
    "convert out.xml",
    "convert out.dft",
    "draw -o out.dot",
    "formula --of mttf",
    "optimize --spares 2",
    "simulate --runs 100 --seed 1",
    "simulate --runs 100 --seed 1 --of availability",
    "simulate --runs 100 --seed 1 --of mttf",
    "spares --target 0.999",
    "spares --confidence 0.9",
    "sweep --parameter a.rate --value 1e-4",
    "uncertainty --samples 20",
]


@pytest.mark.parametrize("model", MODELS)
def test_an_answer_or_one_line(run, model):
    Path("m.yaml").write_text(MODELS[model], encoding="utf-8")
    for command, *options in map(str.split, LINES):
        plain, as_json = (run(command, "m.yaml", *options, *more) for more in ([], ["--json"]))
        assert not re.search(r"\bnan\b|a fault in rbd|\w\(\)", plain.out + plain.err), command
        if plain.status:
            assert plain.error
            assert as_json.error
        else:
            assert plain.out.strip()
            assert isinstance(as_json.json["notes"], list)


def test_names_survive_a_locale_without_utf8(tmp_path):
    files = {
        "m.yaml": "name: Станция\nmission_time: 9\ncomponents: {насос: {rate: 0.1, copies: 2}}\n"
        "system: {parallel: [насос]}",
        "parts.csv": "part,quantity,rate\nреле,2,1e-6",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    lines = [
        *(f"{command} m.yaml" for command in ("analyze", "cuts", "formula", "reduce", "states")),
        *(f"convert m.yaml out.{extension}" for extension in ("yaml", "xml", "dft")),
        "draw m.yaml -o out.svg",
        "draw m.yaml -o out.dot",
        "report m.yaml -o out.html",
        "predict parts.csv",
        "example",
        "simulate --help",
        "--help",
    ]
    script = "import sys, rbd.cli; sys.exit(max(rbd.cli.main(x.split()) for x in sys.argv[1:]))"
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONIOENCODING": ""}
    process = subprocess.run(
        [sys.executable, "-c", script, *lines],
        cwd=tmp_path,
        env=os.environ | locale,
        capture_output=True,
        check=False,
    )
    assert process.returncode == 0, process.stderr
    for extension in ("yaml", "xml", "svg", "dot", "html"):
        assert "насос" in (tmp_path / f"out.{extension}").read_text(encoding="utf-8")
