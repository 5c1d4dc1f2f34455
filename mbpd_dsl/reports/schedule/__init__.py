"""A design over time: the calendar, the batches and their charts."""
