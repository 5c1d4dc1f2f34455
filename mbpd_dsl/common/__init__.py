"""What every part uses, and what knows no plant: files, clocks, processes and text."""
