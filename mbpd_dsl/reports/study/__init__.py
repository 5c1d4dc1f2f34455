"""A comparison of the searches: its tables, plots and folder."""
