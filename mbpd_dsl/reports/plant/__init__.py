"""A plant as it was read."""
