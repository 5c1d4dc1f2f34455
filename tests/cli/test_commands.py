import json
import os
import signal
import subprocess
import sys

import pytest

from mbpd_dsl import compile, load
from tests.seeded import seeded
from tests.support.plants import COMMAND, ENVIRONMENT, KOCIS, OPTIMA, PLANTS, tiny

EXACT = ("--method", "exact")


def test_compile_and_optimize_find_the_folders_plant_and_never_use_a_stale_module(cli, tmp_path):
    (tmp_path / "my plant.plant").write_text(tiny(cost="V"))
    assert cli("compile").status == 0
    assert (tmp_path / "my_plant_evaluator.py").read_text() == compile(
        load("my plant.plant")
    ).source
    (tmp_path / "my plant.plant").write_text(tiny(cost="2 * V"))
    assert cli("optimize", "--method", "ga", "--generations", 3, "--json").json[
        "cost"
    ] == pytest.approx(240)


def test_the_result_file_keeps_the_contract(cli, tmp_path):
    outcome = cli("optimize", PLANTS / "protein.plant", *EXACT, "--json", "-o", "r.json")
    data = outcome.json
    assert data == json.loads((tmp_path / "r.json").read_text())
    assert (data["format"], data["plant"], data["method"], data["status"]) == (
        1,
        "protein",
        "exact",
        "optimal",
    )
    assert {"seed", "evaluations", "seconds", "lower_bound", "hours_used"} <= data.keys()
    assert data["stages"]["fermenter"] == {
        "out_of_phase": 1,
        "in_phase": 1,
        "sizes": {"reactor": pytest.approx(22.496, rel=1e-4)},
    }
    assert data["tanks"]["fermenter"] == pytest.approx(27.171, rel=1e-3)
    assert data["products"]["insulin"]["hours"] == pytest.approx(2000.4, rel=1e-4)
    assert list(data["products"]["insulin"]["batch"]) == list(data["stages"])


@pytest.mark.parametrize("example", sorted(path.stem for path in PLANTS.glob("*.plant")))
def test_every_example_starts_a_project(cli, example):
    assert cli("init", example).status == 0
    assert "Free:" in cli("check").out
    assert "optimal" in cli("optimize", *EXACT).out
    assert "exists already" in cli("init", example).err


def test_no_design(cli):
    outcome = cli("optimize", KOCIS, "--set", "horizon=2000")
    assert outcome.status == 3
    assert all(words in outcome.out for words in ("3573.3", "55.96", "s2.out_of_phase"))


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((), "usage"),
        (("optimise",), "did you mean `optimize`"),
        (("optimize",), "no .plant file"),
        (("optimize", KOCIS, "--metod", "ga"), "did you mean `--method`"),
        (("optimize", KOCIS, "--method", "exakt"), "did you mean `exact`"),
        (("optimize", KOCIS, "--set", "p1.demnd=1"), "did you mean `p1.demand`"),
        (("optimize", KOCIS, "--set", "horizon"), "NAME=VALUE"),
        (("optimize", KOCIS, "--seed", "-1"), "seed must be"),
        (("optimize", KOCIS, "--time-limit", "nan"), "time-limit must be"),
        (("optimize", KOCIS, "--method", "ga", "--alternatives", 2), "auto or exact"),
        (("optimize", KOCIS, "-o", "missing/r.json"), "does not exist"),
        (("optimize", KOCIS, "-o", "."), "folder"),
        (("optimize", KOCIS, "--report", "r.pdf"), ".html or .xlsx"),
        (("optimize", KOCIS, "-o", "r.html", "--report", "r.html"), "same name"),
        (("compare", KOCIS, "--methods", "ga,psoo"), "did you mean `pso`"),
        (("report", KOCIS, "nothing.json"), "cannot read"),
        (("sweep", KOCIS, *["--vary", "horizon=1..2"] * 3), "one name or two"),
        (("compare", KOCIS, "-o", ""), "name of a folder"),
        (("init", "protien"), "did you mean `protein`"),
    ],
)
def test_bad_usage(cli, arguments, words):
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out, words in outcome.err) == (2, "", True), outcome.err


def test_no_input_is_overwritten(cli, tmp_path):
    cli("init", "spreadsheet")
    cli("optimize", *EXACT, "-o", "r.json")
    (tmp_path / "link.json").symlink_to("spreadsheet.plant")
    (tmp_path / "spreadsheet_evaluator.py").write_text("mine")
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    for arguments in (
        ("optimize", "-o", "link.json"),
        ("optimize", "-o", "spreadsheet.csv"),
        ("compile", "-o", "./spreadsheet.plant"),
        ("compile",),
        ("export", "-o", "spreadsheet.plant"),
        ("evaluate", "r.json", "-o", "r.json"),
        ("sweep", "--vary", "horizon=5000..6000", "-o", "spreadsheet.csv"),
    ):
        assert cli(*arguments).status == 2
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_failed_write_leaves_the_old_file(cli, tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "m.py").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space" in cli("compile", KOCIS, "-o", "m.py").err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("m.py", "old")]


def test_a_report_of_a_saved_result(cli, tmp_path):
    cli(
        "optimize",
        KOCIS,
        "--method",
        "pso",
        "--generations",
        30,
        "--set",
        "horizon=7000",
        "-o",
        "r.json",
    )
    assert cli("report", KOCIS, "r.json").status == 0
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert all(words in page for words in ("horizon = 7000", "not proven", "Why this design"))
    assert "another plant" in cli("report", PLANTS / "grossmann_sargent.plant", "r.json").err
    assert "does not fit" in cli("report", KOCIS, "r.json", "--set", "horizon=6000").err


def test_a_proof_does_not_outlive_an_edit(cli, tmp_path):
    cli("optimize", KOCIS, *EXACT, "-o", "r.json")
    assert cli("report", KOCIS, "r.json", "--set", "horizon=9000").status == 0
    assert "not proven" in (tmp_path / "r.html").read_text(encoding="utf-8")
    assert cli("report", KOCIS, "--set", "p1.demand=100 t", "r.json").status == 0
    assert "It uses 4,400 of 6,000 h" in (tmp_path / "r.html").read_text(encoding="utf-8")


def test_check_for_an_editor(cli, tmp_path):
    (tmp_path / "a.plant").write_text(tiny(time="2 huors"))
    outcome = cli("check", "--json")
    (found,) = outcome.json["diagnostics"]
    assert (outcome.status, outcome.json["ok"]) == (2, False)
    assert [found[key] for key in ("line", "column", "end_column", "severity")] == [
        5,
        12,
        17,
        "error",
    ]
    assert cli("check").err.startswith("a.plant:5:12: ")
    assert cli("check", KOCIS, "--json").json["ok"]


def test_export(cli, tmp_path):
    cli("export", KOCIS, "-o", "m.gms")
    assert (tmp_path / "m.gms").read_text() == cli("export", KOCIS, "--format", "gams").out
    assert "import pyomo" in cli("export", KOCIS, "--format", "pyomo").out
    assert "solve" in cli("export", KOCIS, "--format", "gams").out.lower()


def test_help_imports_nothing_heavy():
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *COMMAND[1:], "optimize", "--help"],
        env=ENVIRONMENT,
        capture_output=True,
        text=True,
        check=True,
    )
    imported = {line.split()[-1] for line in run.stderr.splitlines()}
    assert not imported & {"numpy", "sympy", "lark", "pint", "rich", "jinja2", "deap", "highspy"}


@pytest.mark.parametrize("encoding", ["cp437", "ascii"])
def test_a_console_without_utf8(tmp_path, encoding):
    path = tmp_path / "a.plant"
    path.write_text(tiny().replace("stage s", 'stage "[bold]反应"'), encoding="utf-8")
    environment = {**ENVIRONMENT, "PYTHONIOENCODING": encoding, "PYTHONWARNINGS": "error"}
    run = subprocess.run(
        [*COMMAND, "optimize", path], env=environment, capture_output=True, check=True
    )
    assert rb"[bold]\u53cd" in run.stdout
    assert run.stderr == b""


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal")
@pytest.mark.parametrize("method", ["ga", "pso", "exact"])
def test_progress_on_a_terminal_and_the_best_so_far_at_ctrl_c(tmp_path, method):
    path = tmp_path / "a.plant"
    path.write_text(seeded(3, 12, 30) if method == "exact" else KOCIS.read_text())
    screen, terminal = os.openpty()
    command = [
        *COMMAND,
        "optimize",
        path,
        "--method",
        method,
        "--generations",
        "100000000",
        "--time-limit",
        "120",
        "--json",
    ]
    with subprocess.Popen(
        command,
        env={**ENVIRONMENT, "TERM": "xterm"},
        stdout=subprocess.PIPE,
        stderr=terminal,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(terminal)
        shown = b""
        while b"best" not in shown:
            shown += os.read(screen, 4096)
        process.send_signal(signal.SIGINT)
        data = json.loads(process.communicate()[0])
    os.close(screen)
    assert (process.returncode, data["status"], data["interrupted"]) == (0, "feasible", True)
    assert data["cost"] >= (data["lower_bound"] or OPTIMA["kocis_grossmann"] - 0.01)
