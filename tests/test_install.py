"""The product as a user gets it: installed from a wheel or a git URL, away from the checkout."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from tests.support.plants import OPTIMA, ROOT

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]
OFFLINE = ["--no-deps", "--no-index", "--no-build-isolation"]


def run(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


@pytest.mark.parametrize("source", ["wheel", "git"])
@pytest.mark.slow
def test_the_main_job(tmp_path, source):
    copy, site, work = (tmp_path / name for name in ("copy", "site", "work"))
    shutil.copytree(
        ROOT, copy, ignore=shutil.ignore_patterns(".*", "__pycache__", "tests", "*venv*")
    )
    if source == "wheel":
        run(*PIP, "wheel", *OFFLINE, "-w", tmp_path, copy)
        (package,) = tmp_path.glob("*.whl")
    elif shutil.which("git"):
        git = ["git", "-C", copy, "-c", "user.name=test", "-c", "user.email=test@example.org"]
        for arguments in (["init"], ["add", "."], ["commit", "--no-gpg-sign", "-m", "copy"]):
            run(*git, *arguments)
        package = f"git+{copy.as_uri()}"
    else:
        pytest.skip("needs git")
    run(*PIP, "install", *OFFLINE, "--target", site, package)
    shutil.rmtree(copy)
    work.mkdir()
    there = {"cwd": work, "env": {**os.environ, "PYTHONPATH": str(site)}}
    assert str(site) in run(
        sys.executable, "-c", "import mbpd_dsl; print(mbpd_dsl.__file__)", **there
    )
    command = shutil.which("mbpd-dsl", path=site / "bin")
    for arguments in (["init", "protein"], ["compile"], ["export"]):
        run(command, *arguments, **there)
    result = json.loads(run(command, "optimize", "--json", "--report", "r.html", **there))
    assert result["cost"] == pytest.approx(OPTIMA["protein"], rel=1e-5)
    assert {path.name for path in work.iterdir()} == {
        "protein.plant",
        "protein_evaluator.py",
        "r.html",
    }
