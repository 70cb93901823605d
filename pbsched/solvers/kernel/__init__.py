"""The kernel is where the solvers learn what fits, when a batch runs and what it costs."""
