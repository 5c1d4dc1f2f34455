"""How many cores this process may use.

The standard library reads no quotas; loky and Dask each read one cgroup, and not those above it.
"""

import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")
_QUOTA_FILES = {"cgroup2": ("cpu.max",), "cgroup": ("cpu.cfs_quota_us", "cpu.cfs_period_us")}


def cores() -> int:
    """The number of usable cores: Python's setting, or the least of affinity and CPU quotas."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return _configured() or min([count or 1, *_quotas()])


def _configured() -> int:
    """`-X cpu_count`, or else `PYTHON_CPU_COUNT`, also before Python 3.13. Without a number, 0."""
    text = str(sys._xoptions.get("cpu_count", os.environ.get("PYTHON_CPU_COUNT", ""))).strip()
    return int(text) if text.isdecimal() else 0


def _quotas() -> Iterator[int]:
    """The limit of each cgroup that has one, rounded up to whole cores."""
    for kind, folder in _cgroups():
        with suppress(OSError, ValueError):  # with no limit, a quota is "max" or -1
            text = " ".join((folder / name).read_text("ascii") for name in _QUOTA_FILES[kind])
            quota, period = map(int, text.split())
            if quota > 0 and period > 0:
                yield math.ceil(quota / period)


def _cgroups() -> Iterator[tuple[str, Path]]:
    """The kind and the folder of this process's cgroups for the CPU, and of those above them."""
    own = {}
    for controllers, path in re.findall(r"(?m)^\d+:([^:\n]*):(.*)", _read("cgroup")):
        if not controllers or "cpu" in controllers.split(","):
            own["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    mounts = re.findall(r"(?m)^(?:\S+ ){3}(\S+) (\S+) .* - (cgroup2?) ", _read("mountinfo"))
    for root, mount, kind in mounts:
        with suppress(KeyError, ValueError):  # a mount may show only a part of the tree
            below = own[kind].relative_to(_unescaped(root))
            yield from ((kind, Path(_unescaped(mount), each)) for each in (below, *below.parents))


def _read(name: str) -> str:
    with suppress(OSError):
        return os.fsdecode((_PROCESS / name).read_bytes())
    return ""


def _unescaped(path: str) -> str:
    """A path from `mountinfo`, which writes spaces and backslashes in octal."""
    return re.sub(r"\\([0-7]{3})", lambda code: chr(int(code[1], 8)), path)
