"""Small dams whose answers have a closed form: one part, a constant rate, a perfect test."""

import math

CHOICES = (1 / 12, 0.25, 0.5, 1, 2, 5, 10)
LIFE = 10

_TEXT = """\
name: "{name}"
service_life: 10 y
objective: {objective}
tests:
  lift: {{cost: {cost}, interval: 2 y, {allowed}}}
top: hoist
components:
  hoist: {{rate: {rate} /y, detection: {{lift: 1}}}}
"""
ON_A_LIST = "choices: [1 mo, 3 mo, 6 mo, 1 y, 2 y, 5 y, 10 y]"
IN_A_RANGE = "search: [1 mo, 10 y]"
DATED = """\
start: 2027-01-01
built: 1990
service_life: 12 y
objective: {measure: flood, discount: 4%, max_spending: 4000}
tests:
  lift:
    {cost: 1000, interval: 1 y, last: 2026-09-01, months: [Apr, Sep], required: 1 y,
     choices: [6 mo, 1 y, 2 y]}
  new_hoist: {cost: 60000, interval: never, months: [Oct], renews: hoist, choices: [20 y, never]}
flood:
  gates: gates
  capacity: 100
  seasons: {spring: {months: [May, Jun], return_periods: {10 y: 50, 100 y: 150}}}
top: gates
events: {gates: {copies: 2, of: hoist, atleast: 2, common_cause: 0.1}}
components: {hoist: {weibull: {scale: 60 y, shape: 3}, coverage: {lift: 0.9}}}
"""
"""A small dam with a past, rules, a renewal and floods. It has no closed form."""


def write_dam(path, name=None, rate=0.01, cost=1000, objective="{}", allowed=ON_A_LIST):
    path.parent.mkdir(exist_ok=True)
    values = {"rate": rate, "cost": cost, "objective": objective, "allowed": allowed}
    path.write_text(_TEXT.format(name=name or path.stem, **values), encoding="utf-8")
    return path


def average(rate, interval):
    return 1 + math.expm1(-rate * interval) / (rate * interval)


def total(rate, cost, failure_cost, interval):
    return LIFE * cost / interval + failure_cost * average(rate, interval)


def cheapest(rate, cost, failure_cost, limit=None):
    """The best of the choices; None if none meets the limit."""
    allowed = [years for years in CHOICES if average(rate, years) <= (limit or 1)]
    return min(allowed, key=lambda years: total(rate, cost, failure_cost, years), default=None)
