"""A study of the searches: its tables, plots and folder."""
