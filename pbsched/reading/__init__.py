"""Reads files into the arguments of an `Instance`. `loading` runs these steps, in this order:

documents   bytes → a scenario, or sheets of cells (by way of `files/`)
profiling   each sheet → a `profile`, which says how to read it. Only `proposing/` guesses
tables      a sheet and its profile → the rows that count
rows/       rows → jobs and other items, with each cell read by `pbsched.cells`
checks      the items → doubts about a result that is unlikely
"""
