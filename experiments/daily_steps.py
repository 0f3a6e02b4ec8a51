"""The method of Kalantarnia's thesis, for comparison: a Runge-Kutta step for each day.

It knows what the example gate needs: rates and Weibull laws, repair as old, and no shared input.
"""

import numpy as np

import dormant

DAY = 1 / 365


def average(model: dormant.Model, plan: dict[str, float]) -> float:
    parts, days = list(model.components.values()), round(model.service_life * 365)
    factor = np.array([np.prod(part.k_factors) for part in parts])
    shape = np.array([part.weibull.shape if part.weibull else 1 for part in parts])
    pace = np.array([(part.duty or 1) * (part.rate or 1 / part.weibull.scale) for part in parts])
    miss = np.ones((days, len(parts)))
    for name, test in model.tests.items():
        times = np.arange(test.first or plan[name], model.service_life - DAY / 2, plan[name])
        miss[np.rint(times * 365).astype(int)] *= [1 - p.detection.get(name, 0) for p in parts]

    def slope(time: float, q: np.ndarray) -> np.ndarray:
        return factor * shape * pace * (pace * time) ** (shape - 1) * (1 - q)

    q, history = np.zeros(len(parts)), np.empty_like(miss)
    for day in range(days):
        time, q = day * DAY, q * miss[day]
        a = slope(time, q)
        b = slope(time + DAY / 2, q + DAY / 2 * a)
        c = slope(time + DAY / 2, q + DAY / 2 * b)
        d = slope(time + DAY, q + DAY * c)
        q = history[day] = q + DAY / 6 * (a + 2 * b + 2 * c + d)
    return float(
        _curve(model, model.top, dict(zip(model.components, history.T, strict=True))).mean()
    )


def _curve(model: dormant.Model, name: str, curves: dict[str, np.ndarray]) -> np.ndarray:
    if name in curves:
        return curves[name]
    event = model.events[name]
    needed = event.atleast or (len(event.inputs) if event.and_ else 1)
    at_least = [1.0] + [0.0] * needed
    for below in event.inputs:
        q = _curve(model, below, curves)
        at_least[1:] = [q * at_least[k] + (1 - q) * at_least[k + 1] for k in range(needed)]
    return at_least[needed]
