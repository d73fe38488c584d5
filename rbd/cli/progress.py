"""A progress bar on a terminal, for work that lasts."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Event, Thread

from rbd.budget import telling
from rbd.cli import console

_QUIET_SECONDS = 1.5


@contextmanager
def showing_progress() -> Iterator[None]:
    """Show what checkpoints report. The bar is gone before the answer is written."""
    if sys.stderr is None or not sys.stderr.isatty():
        yield
        return
    bar = _Bar()
    painter = Thread(target=bar.paint, daemon=True)

    def clear() -> None:
        bar.over.set()
        painter.join()

    painter.start()
    console.before_showing.append(clear)
    try:
        with telling(bar.hear):
            yield
    finally:
        console.before_showing.remove(clear)
        clear()


class _Bar:
    def __init__(self) -> None:
        self.over = Event()
        self._latest: tuple[str, float | None] = ("working", None)

    def hear(self, task: str, done: float | None) -> None:
        self._latest = task, done

    def paint(self) -> None:
        if self.over.wait(_QUIET_SECONDS):
            return
        from rich.console import Console
        from rich.live import Live
        from rich.progress_bar import ProgressBar
        from rich.table import Table
        from rich.text import Text

        with Live(
            console=Console(stderr=True),
            auto_refresh=False,
            transient=True,
            redirect_stdout=False,
            redirect_stderr=False,
        ) as live:
            while not self.over.wait(0.1):
                task, done = self._latest
                row = Table.grid(padding=(0, 1))
                row.add_row(
                    ProgressBar(None if done is None else 1, done or 0, width=24),
                    "" if done is None else f"{done:4.0%}",
                    Text(console.printable(task, sys.stderr), no_wrap=True, overflow="ellipsis"),
                )
                live.update(row, refresh=True)
