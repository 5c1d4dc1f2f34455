"""Branch and cut in logarithms on HiGHS: finds the best point of a program, and proves it."""
