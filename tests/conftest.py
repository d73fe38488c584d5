from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

import rbd

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def pytest_sessionstart():
    """In an editable install, an old build of a kernel would hide the edits to its source."""
    package = Path(rbd.__file__).parent
    if not (package.parent / "pyproject.toml").exists():
        return
    for built in package.rglob(f"*{EXTENSION_SUFFIXES[0]}"):
        source = built.with_name(built.name.partition(".")[0] + ".py")
        if not source.exists() or source.stat().st_mtime > built.stat().st_mtime:
            pytest.exit(f"{built} is older than its source; run: pip install -e .", returncode=1)


@pytest.fixture(scope="session")
def reference_data():
    """The folder of public benchmark models, which are not part of this repository."""
    from reference import FOLDER

    if not FOLDER.is_dir():
        pytest.skip("the reference models are missing; set RBD_REFERENCE_DATA to their folder")
    return FOLDER
