import pytest


@pytest.fixture
def saved(tmp_path):
    """Saves text as a file, with a line break for each bar."""

    def saved(text, name="data.csv"):
        path = tmp_path / name
        path.write_text(text.replace("|", "\n") + "\n", encoding="utf-8")
        return path

    return saved
