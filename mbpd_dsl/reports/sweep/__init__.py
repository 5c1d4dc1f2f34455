"""A sweep: its tables, maps, plots and files."""
