"""Turns text into `nodes`: the `parser`, the wording of its errors, and the `formatter`."""
