import pytest

from tests.support.reports import COSTED, words


@pytest.fixture
def plant_file(cli, tmp_path):
    (path := tmp_path / "bags.plant").write_text(COSTED)
    return path


@pytest.fixture
def run(cli, tmp_path):
    """Runs a command on the text of a plant, and gives the words of its full output."""

    def on(text, *arguments):
        (tmp_path / "a.plant").write_text(text)
        full = ["--full"] * (arguments[0] in ("optimize", "evaluate"))
        return words(cli(*arguments, *full).out)

    return on
