import os
import select
import signal
import subprocess
import sys

import pytest

pty = pytest.importorskip("pty", reason="there are no pseudo-terminals here")

ENDLESS = """
import sys, time, rbd.system, rbd.cli, rbd.cli.progress
from rbd.budget import checkpoint
def load(*_, **__):
    while True:
        checkpoint("counting [b]sheep", 0.25)
        time.sleep(0.01)
rbd.system.load = load
rbd.cli.progress._QUIET_SECONDS = 0.1
sys.exit(rbd.cli.main(["analyze", "model.yaml"]))
"""


def test_long_work_shows_on_a_terminal_and_ctrl_c_ends_it_quietly():
    screen, terminal = pty.openpty()
    with subprocess.Popen(
        [sys.executable, "-c", ENDLESS],
        stderr=terminal,
        stdout=subprocess.PIPE,
        env={**os.environ, "TERM": "xterm", "COLUMNS": "100"},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        shown = b""
        try:
            while b"25% counting [b]sheep" not in shown:
                assert select.select([screen], [], [], 60)[0], shown
                shown += os.read(screen, 4096)
            process.send_signal(signal.SIGINT)
            assert process.communicate(timeout=60)[0] == b""
        finally:
            process.kill()
    assert process.returncode == 130
    assert b"Traceback" not in os.read(screen, 65536)
