"""What the manual shows is so, and its links lead somewhere."""

import base64
import os
import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support.manual import agrees, fences, follow
from tests.support.plants import PLANTS, ROOT

DOCS = ROOT / "docs"


@pytest.mark.parametrize(
    ("page", "commands"),
    [("README.md", 1), ("docs/tutorial.md", 11), ("docs/recipes.md", 14)],
)
def test_each_file_and_output_of_a_page(cli, page, commands):
    assert follow(page, cli) == commands


def test_the_python_page(cli):
    cli("init")
    assert follow("docs/python.md", cli) == 13
    assert "Flowsheet" in Path("design.html").read_text(encoding="utf-8")


def test_the_tutorials_plant_is_shipped():
    files = [
        text for words, text in fences("docs/tutorial.md") if words == ["plant", "crystals.plant"]
    ]
    assert files[-1] == (PLANTS / "crystals.plant").read_text()


@pytest.mark.parametrize(
    ("shown", "holds"),
    [
        ("a: 1,000.5 USD\n───\nfits", True),
        ("a: ... fits", True),
        ("a: 1,003 USD fits", False),
        ("a: 1000 USD", False),
        ("... fits ... USD ...", False),
    ],
)
def test_an_output_that_has_drifted_is_caught(shown, holds):
    assert agrees(shown, "a:   1000 USD\n─\nfits\n") == holds


def test_the_generated_code_example(cli, tmp_path, monkeypatch):
    cli("init", "protein")
    cli("compile")
    monkeypatch.syspath_prepend(tmp_path)
    names = {}
    exec(
        next(text for words, text in fences("docs/generated-code.md") if words == ["python"]), names
    )
    sys.modules.pop("protein_evaluator", None)
    assert "fermenter" in names["design"]["stages"]


@pytest.mark.slow
def test_the_notebook_runs_in_a_real_kernel(tmp_path, monkeypatch):
    """Its sweeps start workers from there. The kernel is reached on this machine's loopback."""
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("PATH", os.pathsep.join([str(Path(sys.executable).parent), os.defpath]))
    for name in ("JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / "jupyter"))
    book = nbformat.read(DOCS / "example.ipynb", as_version=4)
    NotebookClient(book, resources={"metadata": {"path": tmp_path}}).execute()
    outputs = [output for cell in book.cells for output in cell.get("outputs", ())]
    assert not [output.text for output in outputs if output.get("name") == "stderr"]
    pages = "".join(output.get("data", {}).get("text/html", "") for output in outputs)
    assert all(words in pages for words in ("What to buy", "Map of options", "dataframe"))
    assert base64.b64decode(re.search(r"image/png;base64,([^\"]*)", pages)[1])[1:4] == b"PNG"
    assert (tmp_path / "design.html").exists()


@pytest.mark.parametrize(
    "page", [ROOT / "README.md", *sorted(DOCS.glob("*.md"))], ids=lambda p: p.name
)
def test_links(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
