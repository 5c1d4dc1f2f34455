import json
from pathlib import Path

import pytest


@pytest.fixture
def rate_files(cli):
    """Runs `evaluate --json` on a plant, with the `units` of its stage `s`."""

    def run(text, units, **more):
        Path("p.plant").write_text(text)
        Path("d.json").write_text(json.dumps({"stages": {"s": units}, **more}))
        return cli("evaluate", "d.json", "--json")

    return run
