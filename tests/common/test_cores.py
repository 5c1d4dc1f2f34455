import os
import sys

import pytest

from mbpd_dsl.common import cores


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """Counts the cores on a machine of 64, with these cgroups."""
    monkeypatch.setattr(cores, "_PROCESS", tmp_path)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    monkeypatch.setattr(sys, "_xoptions", {})
    monkeypatch.delenv("PYTHON_CPU_COUNT", raising=False)

    def count(own, files, kind="cgroup2", root="/"):
        mount = tmp_path / "the groups"
        for name, text in files.items():
            (mount / name).parent.mkdir(parents=True, exist_ok=True)
            (mount / name).write_text(f"{text}\n")
        place = mount.as_posix().replace(" ", r"\040")
        mounts = (
            f"1 0 8:1 / / rw - ext4 /dev/a rw\n2 1 0:3 {root} {place} rw shared:9 - {kind} x rw"
        )
        (tmp_path / "mountinfo").write_text(mounts)
        (tmp_path / "cgroup").write_text(own)
        return cores.cores()

    return count


@pytest.mark.parametrize(
    ("own", "files", "count"),
    [
        ("/", {"cpu.max": "150000 100000"}, 2),
        ("/", {"cpu.max": "max 100000"}, 64),
        ("/", {"cpu.max": ""}, 64),
        ("/", {"cpu.max": "1000 10"}, 64),
        ("/a/b:c", {"a/b:c/cpu.max": "10 100", "a/cpu.max": "500 100"}, 1),
        ("/a/b", {"a/b/cpu.max": "800 100", "a/cpu.max": "300 100"}, 3),
        ("/a/b", {"a/b/cpu.max": "max 100", "cpu.max": "400 100", "c/cpu.max": "1 1"}, 4),
    ],
)
def test_the_least_quota_of_its_cgroup_and_those_above_counts(machine, own, files, count):
    assert machine(f"0::{own}\n", files) == count


@pytest.mark.parametrize(("quota", "count"), [(250, 3), (-1, 64)])
@pytest.mark.parametrize(("root", "folder"), [("/", "docker/a/"), ("/docker/a", "")])
def test_the_first_version_of_cgroups_on_a_host_and_in_a_container(
    machine, root, folder, quota, count
):
    files = {f"{folder}cpu.cfs_quota_us": quota, f"{folder}cpu.cfs_period_us": 100}
    own = "4:cpu,cpuacct:/docker/a\n3:cpuset:/other\n0::/\n"
    assert machine(own, files, "cgroup", root) == count


def test_without_cgroups_the_affinity_counts(machine):
    assert cores.cores() == 64
    assert machine("0::/a", {"cpu.max": "1 1"}, root="/b") == 64


@pytest.mark.parametrize(
    ("variable", "options", "count"),
    [
        ("3", {}, 3),
        ("100", {}, 100),
        ("3", {"cpu_count": "5"}, 5),
        ("3", {"cpu_count": "default"}, 8),
        *((text, {}, 8) for text in ("default", "", "0", "-1", "2.5")),
    ],
)
def test_the_count_that_python_was_told_comes_first(machine, monkeypatch, variable, options, count):
    monkeypatch.setenv("PYTHON_CPU_COUNT", variable)
    sys._xoptions.update(options)
    assert machine("0::/", {"cpu.max": "800 100"}) == count
