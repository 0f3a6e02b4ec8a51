"""One component's figures, worked out slowly and plainly to about nine digits.

It steps from one event to the next, keeps every cohort of repaired units, and integrates with a
fine rule that crowds towards the start of each step. It uses nothing of the package but records.
"""

import math
from collections import defaultdict
from itertools import pairwise

import numpy as np
from scipy.integrate import solve_ivp

from dormant.model.records import Replace

SAME = 1e-9
_EDGES = np.concatenate([[0], 2.0 ** np.arange(-44, -4), np.linspace(1 / 16, 1, 16)])
_X, _W = np.polynomial.legendre.leggauss(10)
NODES = np.append((_EDGES[:-1, None] + np.diff(_EDGES)[:, None] * (_X + 1) / 2).ravel(), 1)
WEIGHTS = np.append((np.diff(_EDGES)[:, None] * _W / 2).ravel(), 0)


def oracle(model):
    """`average`, `worst_year`, `peak` and `upkeep` of a model whose top is a component."""
    c, life = model.components[model.top], model.service_life
    rule = c.replace or Replace()
    rounds = _rounds(model)
    outages = [(t, t + c.outage[x]) for t, tests in rounds.items() for x in tests if x in c.outage]
    marks = {*rounds, *range(1, math.ceil(life)), *(end for _, end in outages), life}
    parts = _parts(c, 0.0, c.age, c.state or 1)
    due = rule.every - c.age if rule.every else math.inf
    now, upkeep, peak, years = 0.0, 0.0, 0.0, defaultdict(float)
    while now < life - SAME:
        tests = next((tests for t, tests in rounds.items() if abs(t - now) < SAME), [])
        is_tested = any(test in c.tests for test in tests)
        is_due = due < now + SAME and (is_tested or not rule.at_test)
        if is_due or (is_tested and rule.above is not None and parts[0].hidden > rule.above):
            parts, due = _parts(c, now, 0.0, 1), now + (rule.every or math.inf)
            upkeep += rule.cost
        elif is_tested:
            upkeep += c.repair_cost * sum(part.test(now, tests) for part in parts)
        ahead = [*marks, due, *(mark for part in parts for mark in part.marks())]
        then = min(mark for mark in ahead if mark > now + SAME)
        q = np.full(len(NODES), c.start_failure)
        for part in parts:
            q += (1 - q) * part.advance(now, (then - now) * NODES)
        if any(start - SAME < now < end - SAME for start, end in outages):
            q[:] = 1
        years[int(now + SAME)] += (then - now) * float(q @ WEIGHTS)
        now, peak = then, max(peak, float(q.max()))
    return {
        "average": sum(years.values()) / life,
        "worst_year": max(years[k] for k in range(int(life + SAME))),
        "peak": peak,
        "upkeep": upkeep,
    }


def _rounds(model):
    rounds = defaultdict(list)
    for name, test in model.tests.items():
        first = test.interval if test.first is None else test.first
        for k in range(int(model.service_life / test.interval) + 1):
            if SAME < (time := first + k * test.interval) < model.service_life - SAME:
                rounds[next((t for t in rounds if abs(t - time) < SAME), time)].append(name)
    return rounds


def _parts(c, now, age, state):
    if c.stages:
        return [_Stages(c, now - age, state)]
    if not c.coverage:
        return [_Cohorts(c, 1.0, c.detection, now, age)]
    return [
        _Cohorts(c, high - low, {t: 1 for t, x in c.coverage.items() if x >= high}, now, age)
        for low, high in pairwise(sorted({0, 1, *c.coverage.values()}))
    ]


def _factors(c):
    use = (1 if c.duty is None else c.duty) * (1 if c.load is None else c.load)
    return math.prod(c.k_factors), use


class _Cohorts:
    def __init__(self, c, share, detection, now, age):
        self.c, self.share, self.detection = c, share, detection
        self.location = c.weibull.location if c.weibull else 0.0
        self.origin, self.hidden = now - age, 0.0
        self.cohorts = [[1.0, self.origin, now]]  # probability, time of age 0, time back at work

    def marks(self):
        return [t for _, origin, back in self.cohorts for t in (back, origin + self.location)]

    def advance(self, now, spans):
        q, in_repair = np.full(len(spans), self.hidden), 0.0
        for cohort in self.cohorts:
            chance, origin, back = cohort
            if back > now + SAME:
                in_repair += chance
            elif (worn := now - origin - self.location) > -SAME:
                added = self._added_hazard(worn if worn > SAME else 0.0, spans)
                q -= chance * np.expm1(-added)
                cohort[0] *= math.exp(-added[-1])
        self.hidden = q[-1]
        return q + in_repair

    def _added_hazard(self, worn, spans):
        k, use = _factors(self.c)
        law = self.c.weibull
        scale, shape = (law.scale, law.shape) if law else (1 / self.c.rate, 1)
        if not worn:
            return self.share * k * (use * spans / scale) ** shape
        so_far = self.share * k * (use * worn / scale) ** shape
        return so_far * np.expm1(shape * np.log1p(spans / worn))

    def test(self, now, tests):
        miss = math.prod(1 - self.detection.get(test, 0) for test in tests)
        found, back = self.hidden * (1 - miss), now + (self.c.repair_time or 0)
        self.hidden *= miss
        if found:
            self.cohorts.append([found, back if self.c.repair == "as_new" else self.origin, back])
        return found


class _Stages:
    def __init__(self, c, origin, state):
        self.c, self.origin, self.last = c, origin, len(c.stages)
        self.chances = np.eye(self.last + 1)[state - 1]

    @property
    def hidden(self):
        return self.chances[-1]

    def marks(self):
        return []

    def _generator(self, log_age):
        """Rates per unit of log(age), which are finite at every shape."""
        k, use = _factors(self.c)
        skip = 0.05 if self.c.skip is None else self.c.skip
        rates = np.zeros((self.last + 1, self.last + 1))
        for i, stage in enumerate(self.c.stages):
            rate = k * stage.shape * (use * math.exp(log_age) / stage.scale) ** stage.shape
            rates[i, i] -= rate
            rates[i + 1, i] += rate * (1 - skip)
            rates[min(i + 2, self.last), i] += rate * skip
        return rates

    def advance(self, now, spans):
        start = math.log(max(now - self.origin, 1e-70))
        logs = np.log(now - self.origin + spans) - start
        solution = solve_ivp(
            lambda s, chances: self._generator(start + s) @ chances,
            (0, logs[-1]),
            self.chances,
            method="LSODA",
            jac=lambda s, _: self._generator(start + s),
            dense_output=True,
            rtol=1e-11,
            atol=1e-30,
            first_step=1e-10,
            max_step=1,
        )
        assert solution.success
        self.chances = solution.y[:, -1]
        return solution.sol(logs)[-1]

    def test(self, now, tests):
        miss = math.prod(1 - self.c.detection.get(test, 0) for test in tests)
        moves = {self.last + 1: self.last} if self.c.restore is None else self.c.restore
        before = self.chances.copy()
        for old in moves:
            self.chances[old - 1] *= miss
        for old, new in moves.items():
            self.chances[new - 1] += before[old - 1] * (1 - miss)
        return sum(before[old - 1] for old in moves) * (1 - miss)
