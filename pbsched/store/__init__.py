"""The app's saved work: one SQLite file on the machine that serves it.

`database` opens the file, `workspaces` lists the pieces of work in it, and `versions` reads and
writes what each holds. None of them knows what a scenario is.
"""
