"""A table's rows to the model's items."""
