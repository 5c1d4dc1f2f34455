"""Applies `--set` to a plant, and warns where a setting loses a unit."""
