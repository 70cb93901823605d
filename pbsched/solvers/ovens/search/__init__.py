"""The local search: simulated annealing over each oven's sequence of batches."""
