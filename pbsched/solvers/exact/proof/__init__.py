"""Lower bounds and proofs for real ovens. docs/methods/proofs.md has the method.

grid       time in whole steps, rounded in the schedule's favour
paths      each oven's cheapest path over it, if a job earns its price each time that it runs
prices     the prices that make those paths the best bound
branching  an exact search over sets of jobs, cut off by that bound
prover     which of these to work on next
"""
