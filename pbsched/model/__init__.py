"""The scenario, its rules and the one evaluator, all in exact numbers."""
