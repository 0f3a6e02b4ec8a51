"""Seeded, unlike problems for the search. Every value in them is assumed.

Problems with an even number are for tuning the search, and the others only for reporting on it.
Both halves have each kind of limit, with dates and without.
"""

import math
import random
from dataclasses import replace

import dormant

COUNT = 40
_PLAIN_LIMITS = (
    (),
    ("average",),
    ("worst_year",),
    ("peak",),
    ("yearly",),
    ("spending",),
    (),
    ("average", "peak"),
    ("worst_yearly",),
    ("average",),
)
_DATED_LIMITS = (
    (),
    ("spending",),
    ("yearly",),
    ("spending_in_year",),
    ("worst_yearly",),
    ("average",),
    ("worst_year", "spending_in_year"),
    ("peak",),
    (),
    ("spending", "average"),
)
_TEST_COUNTS = (2, 3, 3, 2, 4, 3, 6, 2, 3, 5)
_LIVES = (10, 12, 15, 20, 25, 30, 40)
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_CHOICES = (0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 9)
_START = 2027


def problem(number: int) -> dormant.Model:
    """Today's plan is a fair guess, and the limits are set so that they tend to bind."""
    rng, kind, is_dated = random.Random(f"search {number}"), number // 2 % 10, number >= COUNT // 2
    limits = (_DATED_LIMITS if is_dated else _PLAIN_LIMITS)[kind]
    life = rng.choice(_LIVES)
    count = _TEST_COUNTS[(kind + 3 * is_dated) % 10]
    shortest, longest = life / rng.uniform(20, 60), life / rng.uniform(2.5, 6)
    guesses = sorted(
        [shortest, longest, *(_log_uniform(rng, shortest, longest) for _ in range(count - 2))]
    )
    tests = {f"test_{i}": _test(rng, years, life, is_dated) for i, years in enumerate(guesses)}
    components = _components(rng, tests, life)
    has_floods = any("yearly" in limit for limit in limits) or rng.random() < 0.1 + 0.3 * is_dated
    events = _events(rng, list(components), list(tests), has_floods)
    objective = {"failure_cost": 1, "measure": "flood" if has_floods else "average"}
    rest = {"flood": _flood(rng)} if has_floods else {}
    if is_dated:
        rest |= {"start": f"{_START}-{rng.choice([1, 1, 4, 10]):02}-01", "built": "1995-01-01"}
        objective["discount"] = rng.choice([0, 0.03, 0.06])
        _add_rules_and_renewal(rng, tests, components, life)
    elif rng.random() < 0.35:
        objective["count_tests"] = "performed"
    model = dormant.Model(
        name=f"Problem {number}",
        service_life=life,
        objective=objective,
        tests=tests,
        top="top",
        events=events,
        components=components,
        **rest,
    )
    return _with_limits(rng, model, limits)


def _log_uniform(rng, low, high):
    return low * (high / low) ** rng.random()


def _rounded(value):
    return float(f"{value:.3g}")


def _test(rng, years, life, is_dated):
    years = round(12 * years) / 12
    test = {"cost": _rounded(1000 * years**1.3 * rng.uniform(0.5, 2)), "interval": years}
    if years > 1.2 and rng.random() < 0.15:
        test["choices"] = _CHOICES
    else:
        shortest = 0.25 if rng.choice([False, True]) and years >= 0.25 else 1 / 12
        test["search"] = (shortest, min(life, rng.choice([4, 10, 50]) * years))
    if is_dated:
        months_ago = rng.randrange(math.ceil(12 * years))
        test["last"] = f"{_START - 1 - months_ago // 12}-{12 - months_ago % 12:02}-15"
        if years >= 0.5 and rng.random() < 0.5:
            first = rng.randrange(12)
            test["months"] = [_MONTHS[(first + i) % 12] for i in range(rng.randint(3, 8))]
    return test


def _components(rng, tests, life):
    """Each test is the cheapest that is sure to find one component, and may find others."""
    names, components = list(tests), {}
    for index in range(len(names) + rng.randint(0, 2)):
        own = index % len(names)
        finds = {name: round(rng.uniform(0.2, 0.9), 1) for name in names if rng.random() < 0.3}
        finds |= {name: 1 for name in names[own:] if name == names[own] or rng.random() < 0.5}
        test = tests[names[own]]
        rate = 2e-5 * test["cost"] / test["interval"] ** 2 * rng.uniform(0.3, 1)
        part = {rng.choice(["detection", "coverage"]): finds}
        if rng.random() < 0.5:
            part["rate"] = _rounded(rate)
        else:
            shape = round(rng.uniform(1.3, 3.5), 1)
            scale = _rounded(1.5 * life / (1.5 * rate * life) ** (1 / shape))
            part |= {"weibull": {"scale": scale, "shape": shape}, "age": round(life / 3)}
        if rng.random() < 0.2:
            part["repair_cost"] = 2000
        if rng.random() < 0.1:
            part["outage"] = {names[own]: "1 d"}
        components[f"part_{index}"] = part
    return components


def _events(rng, parts, tests, has_floods):
    events = {"unit": {"or": parts}}
    if len(parts) > len(tests):
        events = {"unit": {"or": [*parts[:-1], "both"]}, "both": {"and": [parts[-1], parts[0]]}}
    if not has_floods and rng.random() < 0.7:
        return {"top": events.pop("unit"), **events}
    top = {"copies": 2, "of": "unit", "atleast": 2, "common_cause": 0.2}
    if rng.random() < 0.3:
        top["stagger"] = [tests[0]]
    return {"top": top, **events}


def _flood(rng):
    first = rng.randrange(12)
    months = [_MONTHS[(first + i) % 12] for i in range(rng.randint(2, 5))]
    season = {"months": months, "gumbel": {"location": 40, "scale": rng.randint(15, 40)}}
    return {"gates": "top", "capacity": 100, "seasons": {"wet": season}}


def _add_rules_and_renewal(rng, tests, components, life):
    first, *_, last = tests
    for test in tests.values():
        if rng.random() < 0.4:
            test["required"] = math.ceil(test["interval"] * 1.1)
    if "required" in tests[first] and rng.random() < 0.5:
        tests[last]["counts_as"] = [first]
    ageing = [name for name, part in components.items() if "weibull" in part]
    if ageing and rng.random() < 0.7:
        tests["renewal"] = {
            "cost": _rounded(tests[last]["cost"] * _log_uniform(rng, 0.3, 3)),
            "interval": "never",
            "renews": [rng.choice(ageing)],
            "search": (life // 3, "never"),
        }


def _with_limits(rng, model, limits):
    """Where risk is limited, failure is cheap; where only money is, it is dear."""
    today = dormant.evaluate(model)
    on_risk = [limit for limit in limits if not limit.startswith("spending")]
    weight = rng.uniform(0.7, 1.5) * (0.25 if on_risk else 4 if limits else 1)
    changes = {"failure_cost": _rounded(weight * today.cost.tests / today.cost.failure)}
    for limit in limits:
        if limit == "spending_in_year":
            value = max(today.spending_by_year) * rng.uniform(0.85, 1.1)
        else:
            value = getattr(today, limit) * rng.uniform(0.85, 1.05)
        is_today = len(limits) > 1 or rng.random() < 0.2
        changes[f"max_{limit}"] = "today" if is_today else _rounded(value)
    return replace(model, objective=replace(model.objective, **changes))
