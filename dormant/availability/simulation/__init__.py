"""A Monte Carlo of unit histories, to check the evaluator by another road.

It shares no numerical code with the evaluator, and must not come to: it reads the model's
records, and works out for itself the copies, the rounds, the past, replacements, life laws,
floods and discounting.
"""
