"""The app's saved work: one SQLite file on the machine that serves it.

`database` opens the file, and `workspaces` reads and writes it. Neither knows what a scenario is.
"""
