"""Branch and cut in logarithms on HiGHS: proves a design, and explains it."""
