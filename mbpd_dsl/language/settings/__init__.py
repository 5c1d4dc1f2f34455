"""What `--set` does to a plant."""
