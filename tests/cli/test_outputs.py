"""No output that fails takes another with it, and none that can be foreseen waits for the work."""

import errno
import io
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from mbpd_dsl.language import build
from tests.support.plants import COMMAND, ENVIRONMENT, KOCIS, tiny

EXACT = ("--method", "exact")
OPTIMIZE = ("optimize", KOCIS, *EXACT)
SWEEP = ("sweep", KOCIS, *EXACT, "--vary", "horizon=5000..6000", "--steps", 2, "--jobs", 1)
COMPARE = ("compare", KOCIS, "--runs", 2, "--generations", 3, "--reference", 1, "--jobs", 1)
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a shell and /dev/full")


def shell(redirection, *arguments, **options):
    command = ["sh", "-c", f'exec "$@" {redirection}', "sh", *COMMAND, *map(str, arguments)]
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
    return subprocess.run(command, env=ENVIRONMENT, text=True, **options)


@linux
def test_a_reader_that_has_gone_stops_no_file(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    files = ("-o", "r.json", "--report", "r.html")
    run = shell("2>&1", *OPTIMIZE, *files, stdout=writer, cwd=tmp_path)
    os.close(writer)
    assert (run.returncode, sorted(os.listdir(tmp_path))) == (141, ["r.html", "r.json"])


@linux
@pytest.mark.parametrize("redirection", [">&-", ">/dev/full"])
@pytest.mark.parametrize("arguments", [("--help",), ("export", KOCIS)])
def test_a_full_or_closed_output_is_one_line(redirection, arguments):
    run = shell(redirection, *arguments)
    assert run.returncode == 2
    assert [line[:29] for line in run.stderr.splitlines()] == ["standard output: cannot write"]


@linux
@pytest.mark.parametrize("redirection", ["2>&-", "2>/dev/full"])
def test_lost_messages_change_nothing_else(redirection, tmp_path):
    runs = [shell(redirection, "init", cwd=tmp_path) for _ in range(2)]
    assert [(run.returncode, run.stdout) for run in runs] == [(0, ""), (2, "")]


@linux
def test_workers_with_closed_streams():
    run = shell("<&- 2>&-", *SWEEP, "--jobs", 2, "--json")
    assert (run.returncode, len(json.loads(run.stdout)["points"])) == (0, 2)


@linux
def test_a_disk_that_fills_while_a_workbook_is_made(tmp_path, monkeypatch):
    import resource

    monkeypatch.setitem(ENVIRONMENT, "PYTHONDONTWRITEBYTECODE", "1")  # or caches are cut short

    def limit():
        resource.setrlimit(resource.RLIMIT_FSIZE, (500, 500))

    files = ("-o", "r.json", "--report", "r.xlsx")
    run = shell("", *OPTIMIZE, *files, "--json", cwd=tmp_path, preexec_fn=limit)
    assert (run.returncode, json.loads(run.stdout)["status"]) == (2, "optimal")
    assert [line.split(": ")[:2] for line in run.stderr.splitlines()] == [
        ["r.json", "cannot write"],
        ["r.xlsx", "cannot write"],
    ]
    assert os.listdir(tmp_path) == []


@pytest.mark.parametrize(
    ("arguments", "number", "status", "file"),
    [
        ((*OPTIMIZE, "--report", "r.html"), errno.EINVAL, 141, "r.html"),  # a pipe on Windows
        ((*SWEEP, "-o", "."), errno.ENOSPC, 2, "sweep.png"),
        ((*COMPARE, "-o", "."), errno.EPIPE, 141, "time.png"),
    ],
)
def test_a_failed_print_stops_no_file(cli, monkeypatch, arguments, number, status, file):
    class Broken(io.StringIO):
        def write(self, _):
            raise OSError(number, os.strerror(number))

    with monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", Broken())
        assert (cli(*arguments).status, Path(file).exists()) == (status, True)


@pytest.mark.parametrize(
    ("arguments", "locked", "written"),
    [
        ((*OPTIMIZE, "--report", "r.xlsx", "--report", "r.html"), "r.xlsx", "r.html"),
        ((*SWEEP, "-o", "."), "sweep.csv", "sweep.png"),
        ((*COMPARE, "-o", "."), "ga-1.json", "runs.csv"),
        ((*COMPARE, "-o", "."), "effort.csv", "runs.csv"),
    ],
)
def test_a_failed_write_stops_nothing_else(cli, monkeypatch, arguments, locked, written):
    def replace(draft, target):
        if target.name == locked:
            raise PermissionError(errno.EACCES, "in use")
        os.replace(draft, target)

    monkeypatch.setattr(Path, "replace", replace)
    outcome = cli(*arguments, "--json")
    assert (outcome.status, outcome.json["format"], Path(written).exists()) == (2, 1, True)
    assert f"{locked}: cannot write: in use" in outcome.err


@linux
def test_a_rating_is_printed_though_it_cannot_be_saved(cli):
    cli(*OPTIMIZE, "-o", "r.json")
    outcome = cli("evaluate", KOCIS, "r.json", "-o", "/dev/full", "--json")
    assert (outcome.status, outcome.json["status"]) == (2, "feasible")


@pytest.mark.skipif(os.name != "posix", reason="needs the modes of folders")
@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((*OPTIMIZE, "-o", "sweep.csv"), "file is read-only"),
        ((*OPTIMIZE, "--report", "shut/r.html"), "folder is read-only"),
        ((*OPTIMIZE, "-o", "link.json"), "folder is read-only"),
        ((*SWEEP, "-o", "."), "file is read-only"),
        ((*SWEEP, "-o", "shut"), "folder is read-only"),
        ((*COMPARE, "-o", "shut"), "folder is read-only"),
        (("init", "-o", "shut/a.plant"), "folder is read-only"),
        (("fmt", "a.plant"), "file is read-only"),
        ((*OPTIMIZE, "-o", "out.XLSX"), "--report"),
        ((*OPTIMIZE, "-o", "out.html"), "--report"),
        (("evaluate", KOCIS, "r.json", "-o", "out.xlsx"), "mbpd-dsl report"),
        (("export", KOCIS, "-o", "out.xlsx"), "not a workbook"),
    ],
)
def test_a_bad_target_is_found_before_the_work(cli, tmp_path, arguments, words):
    Path("shut").mkdir(0o555)
    Path("link.json").symlink_to("shut/r.json")
    for file in (Path("sweep.csv"), Path("a.plant")):
        file.write_text(tiny())
        file.chmod(0o444)
    before = sorted(tmp_path.rglob("*"))
    outcome = cli(*arguments)
    assert (outcome.status, outcome.out, words in outcome.err) == (2, "", True), outcome.err
    assert sorted(tmp_path.rglob("*")) == before
    assert Path("sweep.csv").read_text() == Path("a.plant").read_text() == tiny()


def test_a_report_reads_its_plant_once(cli, monkeypatch):
    Path("a.plant").write_text(tiny(time="t", top="let t = 10"))
    cli("optimize", *EXACT, "--set", "t=5", "-o", "r.json")
    real, calls = build.parse, []
    monkeypatch.setattr(build, "parse", lambda *given: calls.append(given) or real(*given))
    assert (cli("report", "r.json").status, len(calls)) == (0, 1)
    assert ("another plant" in cli("report", KOCIS, "r.json").err, len(calls)) == (True, 2)


def test_warnings_are_shown_once_and_kept(cli):
    unused = "stage t { skip = a; time = 1; vessel w in L { cost = V; factor = 1 } }"
    Path("a.plant").write_text(tiny(time="t", top=f"let t = 10\n{unused}"))
    cli("optimize", *EXACT, "--set", "t=5", "-o", "r.json")
    assert cli("report", "r.json").err.count("no product uses t") == 1
    assert "another plant" in cli("report", KOCIS, "r.json").err
    (warning,) = cli("compare", *COMPARE[2:], "--json").json["warnings"]
    assert "no product uses t" in warning
