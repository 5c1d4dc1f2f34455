"""Text to a tree of `nodes`: the `parser`, the wording of its errors, and the `formatter`."""
