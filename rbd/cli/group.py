"""The top of the command line, which imports only the command that is asked for."""

import pkgutil
from importlib import import_module
from typing import Any

import click

import rbd
from rbd.cli import commands, console
from rbd.cli.slips import stray_value, unknown_command
from rbd.cli.wording import reworded
from rbd.errors import RbdError


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command:
        return getattr(import_module(f"{commands.__name__}.{cmd_name}"), cmd_name)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str, click.Command, list[str]]:
        name, *words = args
        if name not in (known := self.list_commands(ctx)):
            raise click.UsageError(unknown_command(args, known), ctx)
        command = self.get_command(ctx, name)
        if complaint := stray_value(command, words):
            raise click.UsageError(complaint, click.Context(command, ctx, name))
        return name, command, words

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except RbdError as error:
            error.args = (reworded(str(error)),)
            raise

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """With each summary whole, where click would cut it off at the end of the line."""
        names = self.list_commands(ctx)
        with formatter.section("Commands"):
            formatter.write_dl(
                [(x, self.get_command(ctx, x).get_short_help_str(200)) for x in names]
            )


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
    epilog="Start with rbd example, then rbd analyze MODEL. For options: rbd COMMAND --help.",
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
