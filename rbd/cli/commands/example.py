"""`rbd example`."""

from pathlib import Path

import click

from rbd.cli.answer import Answer, write
from rbd.cli.notes import Notes
from rbd.cli.tables import paragraphs, table
from rbd.errors import ModelError, quoted, suggestion
from rbd.output import write_atomically


@click.command()
@click.argument("name", required=False)
@click.option("-o", "--output", metavar="FILE", help="Where to write it.  [default: its own name]")
@click.option("--force", is_flag=True, help="Replace the file if it exists.")
@click.option("--json", "as_json", is_flag=True, help="Write one JSON object.")
def example(name: str | None, output: str | None, force: bool, as_json: bool) -> None:
    """List the example models, or write one to a file."""
    if name is None and (output or force):
        raise click.UsageError("give the NAME of the example to write")
    answer = _listing() if name is None else _copy(_find(name), output, force)
    write(answer, Notes(), as_json)


def _examples() -> list[Path]:
    package = Path(__file__).parents[2]
    # An installation has the folder inside the package; a checkout has it beside.
    folder = package / "examples" if (package / "examples").is_dir() else package.parent / "models"
    found = [*sorted(folder.glob("*.yaml")), *sorted(folder.glob("*.py"))]
    if not found:
        raise ModelError("this installation has no examples; install rbd again")
    return found


def _listing() -> Answer:
    lessons = {
        path.name: path.read_text(encoding="utf-8").partition("\n")[0].strip('#" ')
        for path in _examples()
    }
    data = {"examples": [{"name": name, "description": text} for name, text in lessons.items()]}
    hint = "Write one to this folder with: rbd example NAME"
    return Answer(data, paragraphs(table(list(lessons.items())), [hint]))


def _find(name: str) -> Path:
    examples = _examples()
    for path in examples:
        if name.lower().replace("-", "_") in (path.name, path.stem):
            return path
    hint = suggestion(name, (path.stem for path in examples)) or "; rbd example lists them"
    raise ModelError(f"there is no example {quoted(name)}{hint}")


def _copy(source: Path, output: str | None, force: bool) -> Answer:
    target = Path(output or source.name)
    if target.is_dir():
        target /= source.name
    if target.suffix.lower().replace(".yml", ".yaml") != source.suffix:
        raise ModelError(f"{target}: the name of this example must end in {source.suffix}")
    if (target.exists() or target.is_symlink()) and not force:
        raise ModelError(f"{target}: the file exists; give -o another, or --force to replace it")
    write_atomically(target, source.read_bytes())
    command = "python" if source.suffix == ".py" else "rbd analyze"
    return Answer({"output": str(target)}, [f"Wrote {target}. Next: {command} {target}"])
