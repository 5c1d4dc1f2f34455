"""Speed, memory and quality, each against a peer in one run. See docs/benchmarks.md."""

import os

for _name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ[_name] = "1"  # before numpy loads: every figure is for one core
