"""One design: its equipment, its decisions, how it runs, and what it costs and earns."""
