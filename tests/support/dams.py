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
