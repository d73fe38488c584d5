"""The top of the command line, which imports only the command that is asked for."""

import pkgutil
from importlib import import_module
from pathlib import PurePath

import click

import rbd
from rbd.cli import commands, console
from rbd.errors import quoted, suggestion


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        known = self.list_commands(ctx)
        if cmd_name not in known:
            hint = suggestion(cmd_name, known)
            if PurePath(cmd_name).suffix:
                hint = f"; did you mean {quoted(f'rbd analyze {cmd_name}')}?"
            raise click.UsageError(f"there is no command {quoted(cmd_name)}{hint}", ctx)
        return getattr(import_module(f"{commands.__name__}.{cmd_name}"), cmd_name)


def _show_version(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    if not wanted:
        return
    from rbd.solvers.kernels import COMPILED, SLOW_NOTICE

    if COMPILED:
        console.show([f"rbd {rbd.__version__} (compiled kernels)"])
    else:
        console.show([f"rbd {rbd.__version__} (plain Python, not compiled)", SLOW_NOTICE])
    context.exit()


@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog="Start with: rbd analyze MODEL. For a command's options: rbd COMMAND --help.",
)
@click.option(
    "--version",
    is_flag=True,
    is_eager=True,
    expose_value=False,
    callback=_show_version,
    help="Show the version, and whether the kernels are compiled.",
)
def group() -> None:
    """Exact reliability block diagrams and fault trees.

    MODEL is a model file, whose extension tells its format.
    """
