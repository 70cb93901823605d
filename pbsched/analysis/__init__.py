"""What-if questions: explanations, conflicts, comparisons, sweeps and trade-offs."""
