"""The kernel is where the solvers learn what fits, when a batch runs and what it costs.

These words are used throughout it, and in the searches that build on it.

    tick        A unit of time so fine that every time is a whole number of them. See `ticks`.
    load        What a job, or a set of jobs, asks of an oven. See `shop`.
    routes      The further tables of a shop with steps, or times by oven. See `routes`.
    move        A change to a working plan, which is then kept or undone. See `plan`.
    fault       A missed firm date, an overfull batch or a batch in overtime.
    overtime    Time after an oven's last real window. A search may use it, at a price.
    overwait    The time by which steps pass longest waits that count from records.
    steps       Jobs of an order that follow each other or, as in `state.steps`, units of work.

"A sum" and "a maximum" are the two kinds of objective, by how they combine the jobs' costs.
"""
