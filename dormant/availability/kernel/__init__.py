"""The evaluator's inner loops, compiled by numba. `run.run` is the only way in.

No function here allocates. Each works in the arrays of a `Workspace`, and raises `Full` when one is
too small, so that the caller can enlarge it and go on.
"""
