"""The heuristics build and improve plans, and prove nothing."""
