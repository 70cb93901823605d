"""A session's work: the scenario as typed, what each page keeps, and where it is stored."""
