"""Reads files into the arguments of an `Instance`. `loading` runs these steps, in this order:

documents   bytes → a scenario, or sheets of cells (by way of `files/`)
profiling   each sheet → a `profile`, which says how to read it. Only `proposing/` guesses
tables      a sheet and its profile → the rows that count
rows/       rows → jobs and other items, with each cell read by `pbsched.cells`
checks      the items → doubts about a result that is unlikely

These words are used throughout:

    kind        Which of a scenario's tables one is, such as "jobs" or "ovens". The kind of a
                field is another thing: how its cells are read, such as "length" or "flag".
    field       What a column holds, such as "due". `columns` lists them for each kind of table.
    proposal    A profile that has been guessed, and that the user has yet to confirm.
    doubt       A `Question` to the user. Nothing is planned until it is answered or accepted.
    note        A remark to the user on what was skipped or assumed. It needs no answer.
    detail      A column of jobs that has no bearing on the plan, and is kept as text.
    own         Of a table: pbsched wrote it or the app holds it, so its profile is fixed.
    known       Of a table: it is read by the profile that was confirmed for an earlier file.
    stop        A forbidden interval.
"""
