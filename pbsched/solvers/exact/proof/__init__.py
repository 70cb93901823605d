"""Lower bounds and proofs for real ovens. docs/methods/proofs.md has the method.

grid        time in whole steps, rounded in the schedule's favour
paths       each oven's cheapest path over it, if a job earns its price each time that it runs
prices      the prices that make those paths the best bound
branching   an exact search over sets of jobs, cut off by that bound
labels      the table of that search's partial plans
precedence  rules that spare it some orders of jobs
relaxation  a grid, its prices and the search, put together
prover      which of these to work on next

These words are used throughout.

ceiling     the highest value that a search looks for: if it finds no plan, that is a bound
lead        a batch's longest job, which is its last by number, as jobs are numbered by length
kind        a family as set-ups see it: those that no set-up names are all one kind
rank        the place of a time among all base times and longest times
bridge      an empty batch, which only changes the kind that an oven ran last
`steps`     as a count, work that stands in for the clock, so that a solve repeats exactly
beam        a search that keeps only its most promising partial plans, and so proves nothing
"""
