"""Tables and pictures in each medium: the terminal, a notebook, SVG, PNG, CSV and xlsx."""
