"""The hot loops, in Cython's pure-Python mode.

`pip install` compiles them; without a C compiler the same files run as plain Python. They index
Python `memoryview`s and never numpy arrays, so that uncompiled arithmetic is on Python's own
numbers and cannot overflow. None recurses, and each returns soon enough for Ctrl-C to be seen.
"""

from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

COMPILED: bool = all(
    any(source.with_suffix(suffix).exists() for suffix in EXTENSION_SUFFIXES)
    for source in Path(__file__).parent.glob("[a-z]*.py")
)

SLOW_NOTICE = (
    "rbd is running slowly, with the same answers, because its kernels were not compiled when it "
    "was installed; install a C compiler and the Python headers, then install rbd again"
)
