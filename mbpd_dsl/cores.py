"""How many cores this process may use."""

import math
import os
from contextlib import suppress
from pathlib import Path

_QUOTA = Path("/sys/fs/cgroup/cpu.max")  # of a container


def cores() -> int:
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    with suppress(OSError, ValueError):  # with no limit, the file says "max"
        quota, period = map(int, _QUOTA.read_text().split())
        return min(count or 1, math.ceil(quota / period))
    return count or 1
