"""The examples in the docs run, and their links lead somewhere."""

import re
import shlex
import sys

import pytest

from tests.support.plants import ROOT

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.S)


def test_the_tutorial(cli, tmp_path):
    for line in "".join(blocks("tutorial.md", "sh")).splitlines():
        program, *arguments = shlex.split(line, comments=True)
        outcome = cli(*arguments)
        assert (program, outcome.status) == ("mbpd-dsl", 3 if "# exit 3" in line else 0), (
            outcome.err
        )
    assert "95.0%" in (tmp_path / "safe.html").read_text(encoding="utf-8")
    assert all((tmp_path / name).exists() for name in ("safe.xlsx", "spare/sweep.png"))


def test_the_design_typed_by_hand(cli, tmp_path):
    cli("init")
    (tmp_path / "design.json").write_text(blocks("what-if.md", "json")[0])
    assert cli("evaluate", "design.json", "--set", "resin.demand=330000").status == 0


@pytest.mark.parametrize(
    ("page", "made"), [("results.md", "source"), ("generated-code.md", "design")]
)
def test_the_python_examples(cli, tmp_path, monkeypatch, page, made):
    cli("init", "protein")
    cli("compile")
    monkeypatch.syspath_prepend(tmp_path)
    names = {}
    exec(blocks(page, "python")[0], names)
    sys.modules.pop("protein_evaluator", None)
    assert "fermenter" in str(names[made])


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
