"""Many optimizations at once: repeated runs of the searches, and what-if sweeps."""
