"""Measuring a command, or a function in a fresh process, and printing Markdown tables."""

import json
import math
import os
import resource
import subprocess
import sys
import tempfile
import threading
import time
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any, NamedTuple

REPEAT = 3
DISAGREEMENTS = []
_ADDRESS_SPACE = 12 << 30


class Missing(Exception):
    """A peer or the reference data is not there."""


class Run(NamedTuple):
    seconds: float
    megabytes: float
    #: None where the time or the memory ran out.
    value: Any
    #: With start-up and imports, where `seconds` leaves them out.
    process_seconds: float | None = None


def installed(package):
    if find_spec(package) is None:
        print(f'{package} is not installed; pip install ".[peers]" adds it\n')
    return find_spec(package) is not None


def command(words, limit=120):
    """The whole process. The value is its output."""
    return _best(lambda: _once(words, limit))


def call(function, *arguments, limit=120):
    """A function that does its imports and returns the work to time, as another function."""

    def once():
        words = [__file__, function.__module__, function.__name__, json.dumps(arguments)]
        run = _once([sys.executable, *words], limit)
        if run.value is None:
            return run
        seconds, value = json.loads(run.value.splitlines()[-1])
        return Run(seconds, run.megabytes, value, run.seconds)

    return _best(once)


def _best(measure):
    runs = [measure()]
    while len(runs) < REPEAT and runs[0].seconds < 6 and runs[0].value is not None:
        runs.append(measure())
    return min(runs, key=lambda run: (run.value is None, run.seconds))


def _once(words, limit):
    def cap():
        resource.setrlimit(resource.RLIMIT_AS, (_ADDRESS_SPACE, _ADDRESS_SPACE))

    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(words, stdout=output, stderr=errors, preexec_fn=cap)
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, process.returncode, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        timer.cancel()
        output.seek(0)
        errors.seek(0)
        if process.returncode and seconds < limit:
            print(*errors.read().splitlines()[-1:], file=sys.stderr)
        return Run(seconds, usage.ru_maxrss / 1024, None if process.returncode else output.read())


def agree(subject, ours, theirs, relative):
    """The word for the table. Where the peer has no answer there is nothing to compare."""
    if ours is not None and theirs is None:
        return "n/a"
    if ours is not None and (ours == theirs or math.isclose(ours, theirs, rel_tol=relative)):
        return "yes"
    DISAGREEMENTS.append(f"{subject}: {ours} against {theirs}")
    return "NO"


def seconds(run):
    return "n/a" if run is None else f"{'> ' * (run.value is None)}{run.seconds:.3g}"


def versus(ours, theirs):
    """Cells for both times, the speed-up, both peaks of memory and their ratio."""
    if theirs is None:
        return seconds(ours), "n/a", "n/a", f"{ours.megabytes:.0f}", "n/a", "n/a"
    speedup = f"{'> ' * (theirs.value is None)}{theirs.seconds / ours.seconds:.3g}"
    memory = f"{ours.megabytes:.0f}", f"{theirs.megabytes:.0f}"
    return (
        seconds(ours),
        seconds(theirs),
        speedup,
        *memory,
        f"{ours.megabytes / theirs.megabytes:.2f}",
    )


def versus_headings(peer):
    return "rbd (s)", f"{peer} (s)", "Speed-up", "rbd (MiB)", f"{peer} (MiB)", "Memory ratio"


def headings(*cells):
    row(*cells)
    print("|---" * len(cells) + "|")


def row(*cells):
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[1]))
    work = getattr(import_module(sys.argv[1]), sys.argv[2])(*json.loads(sys.argv[3]))
    begun = time.perf_counter()
    result = work()
    print("\n" + json.dumps([time.perf_counter() - begun, result]))
