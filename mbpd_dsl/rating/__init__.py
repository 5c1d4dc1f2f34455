"""Given equipment: the best batches for it, and a batch-by-batch schedule."""
