"""Turns the rows of a table into jobs, ovens and the model's other items."""
