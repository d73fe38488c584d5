"""Where the public benchmark models are, and what is known of them."""

import csv
import os
from pathlib import Path

FOLDER = Path(os.environ.get("RBD_REFERENCE_DATA") or Path(__file__).parents[2] / "shared" / "data")


def expected(collection):
    """The rows of a collection's expected.csv; none where the folder is missing."""
    table = FOLDER / collection / "expected.csv"
    if not table.exists():
        return []
    return list(csv.DictReader(table.read_text(encoding="utf-8").splitlines()))
