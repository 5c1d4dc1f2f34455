import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from mbpd_dsl import load, optimize
from mbpd_dsl.cli import main
from tests.support.plants import PLANTS

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Runs a command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run


@pytest.fixture(scope="session")
def protein():
    return load(PLANTS / "protein.plant")


@pytest.fixture(scope="session")
def protein_result(protein):
    return optimize(protein, alternatives=2)
