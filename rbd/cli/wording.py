"""The library's remedies name Python calls. Here they become what a command line can do."""

import re

import click

_SIMULATE = re.compile(r'simulate\("(\w+)", t, runs=(\d+), seed=(\d+)\)')
_ALWAYS = {
    "--time-limit or guaranteed_bounds() gives": "rbd analyze --time-limit gives",
    "a larger runs= allows": "a larger --runs allows",
    "; poisson approximates": "; --poisson approximates",
    "; mttf() and reliability() do not": "; the MTTF and the reliability do not",
    "a budget needs costs; to count each spare as 1, give spares": (
        "--budget needs --cost or --costs; to count each spare as 1, give --spares"
    ),
    "in question with compare": "in question with rbd compare",
    "; exclude them, or": "; name them with --exclude, or",
}


def reworded(text: str) -> str:
    """The message, for the command that is running."""
    text = _SIMULATE.sub(r"rbd simulate MODEL --of \1 --runs \2 --seed \3", text)
    for python, words in _ALWAYS.items():
        text = text.replace(python, words)
    if "without_repair()" in text:
        has_flag = "without_repair" in _option_names()
        words = "--without-repair" if has_flag else "a copy of the model without repair"
        text = text.replace("without_repair()", words)
    return text


def _option_names() -> list[str | None]:
    if (context := click.get_current_context(silent=True)) is None:
        return []
    root = context.find_root()
    if not (isinstance(root.command, click.Group) and root.invoked_subcommand):
        return []
    command = root.command.get_command(root, root.invoked_subcommand)
    return [each.name for each in command.params] if command else []
