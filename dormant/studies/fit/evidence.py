"""How likely a component's records are, for each factor on the hazard that a model gives it."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.special import xlog1py, xlogy

from dormant.formats.records.ages import calendar_year
from dormant.formats.records.counts import FailureCount
from dormant.model.checks.names import Names
from dormant.model.errors import Fault, InputError
from dormant.model.laws import hazards
from dormant.model.model import Model
from dormant.model.values.quantities import SAME_INSTANT, write_duration
from dormant.studies.fit.likelihood import Floats, Lives

_MOST_STEPS = 100_000
"""For tests that are followed one by one: their number times the possible counts of failures."""


@dataclass(frozen=True)
class Evidence:
    """`expected` is the number of failures at a factor of 1. `notes` say what was assumed."""

    failures: int
    expected: float
    log_likelihood: Callable[[Floats], Floats]
    notes: tuple[str, ...] = ()


def from_lives(model: Model, name: str, lives: Lives) -> Evidence:
    """Each life is conditional on the unit's working at its entry. Raises `InputError`."""
    if model.components[name].probability is not None:
        raise _probability_needs_tests(name)
    hazard = _cumulative_hazard(model, name)
    if not hazard(lives.high[lives.failed]).all():
        raise _impossible(name)
    survived = float(lives.count @ (hazard(lives.low) - hazard(lives.entry)))
    spans = hazard(lives.high[lives.between]) - hazard(lives.low[lives.between])
    exact, found = lives.count[lives.exact].sum(), lives.count[lives.between]

    def log_likelihood(factors: Floats) -> Floats:
        total = exact * np.log(factors) - survived * factors
        for span, count in zip(spans, found, strict=True):
            total += xlogy(count, -np.expm1(-span * factors))
        return total

    expected = float(lives.count @ (hazard(lives.ages) - hazard(lives.entry)))
    return Evidence(lives.failures, expected, log_likelihood, tuple(_unseen(model, name)))


def from_counts(model: Model, name: str, rows: Sequence[FailureCount]) -> Evidence:
    """The rows are taken as other units, or other times. Raises `InputError`."""
    is_constant = model.components[name].probability is not None
    if not is_constant and len({(r.test or "").casefold() for r in rows if not r.period}) > 1:
        raise InputError(
            f'the rows of "{name}" name several tests, which would count the same years twice. '
            'Give the failures that any test found, with the years watched as "period".'
        )
    parts = []
    for row in rows:
        try:
            if is_constant:
                parts.append(_demands(model, name, row))
            else:
                read = _period if row.period else _tests
                parts.append(read(model, name, row, len(rows) == 1))
            if row.failures and not parts[-1].expected:
                raise _impossible(name)
        except InputError as error:
            raise InputError(*(Fault(f.message, place=row.place) for f in error.faults)) from None
    return Evidence(
        failures=sum(part.failures for part in parts),
        expected=sum(part.expected for part in parts),
        log_likelihood=lambda factors: sum((p.log_likelihood(factors) for p in parts), 0 * factors),
        notes=tuple(dict.fromkeys(note for part in parts for note in part.notes)),
    )


def _demands(model: Model, name: str, row: FailureCount) -> Evidence:
    """The binomial law, for a constant probability."""
    if row.tests is None:
        raise _probability_needs_tests(name)
    chance, tries = model.components[name].probability or 0.0, row.tests * row.count
    if row.failures > tries:
        raise InputError("there are more failures than tests. Correct one.")

    def log_likelihood(factors: Floats) -> Floats:
        chances = np.minimum(chance * factors, 1)
        return xlogy(row.failures, chances) + xlog1py(tries - row.failures, -chances)

    return Evidence(row.failures, chance * tries, log_likelihood)


def _period(model: Model, name: str, row: FailureCount, is_alone: bool) -> Evidence:
    """The Poisson law: each failure is soon repaired, at the unit's age."""
    assert row.period
    age, notes = _final_age(model, name, row, row.period, is_alone)
    start, end = _cumulative_hazard(model, name)(np.array([age - row.period, age]))
    expected = row.count * float(end - start)
    return Evidence(
        row.failures,
        expected,
        lambda factors: row.failures * np.log(factors) - expected * factors,
        (*notes, *_unseen(model, name)),
    )


def _tests(model: Model, name: str, row: FailureCount, is_alone: bool) -> Evidence:
    """Tests at the model's interval, each of which sees what the model says that it sees."""
    assert row.tests
    component, test = model.components[name], _test_named(model, name, row)
    interval = model.tests[test].past_interval or model.tests[test].interval
    if not interval or interval == np.inf:
        raise InputError(f'the model gives "{test}" no interval. Give the years as "period".')
    last = model.tests[test].last
    ago = -model.time_of(last) if isinstance(last, date) else 0.0
    age, notes = _final_age(model, name, row, row.tests * interval, is_alone, ago)
    hazard, failures = _cumulative_hazard(model, name), row.failures
    share, detection = component.coverage.get(test, 1.0), component.detection.get(test, 1.0)
    taken = (
        f'Its tests are taken as "{test}", every {write_duration(interval)}, finding '
        f"{share * detection:.0%} of failures, as in the model."
    )
    notes, tries = (*notes, taken), row.tests * row.count
    if detection == 1 and not hazards(model.aged(name))[0].ages:
        step = share * float(hazard(np.array(interval)))
        return Evidence(
            failures,
            tries * step,
            lambda x: xlogy(failures, -np.expm1(-step * x)) - (tries - failures) * step * x,
            notes,
        )
    if tries * (failures + 1) > _MOST_STEPS:
        raise InputError('these are too many tests to follow singly. Give the years as "period".')
    steps = share * np.diff(hazard(age - interval * np.arange(row.tests, -1, -1)))
    return Evidence(
        failures,
        row.count * float(steps.sum()),
        lambda factors: _log_chance_of_finding(failures, steps, detection, row.count, factors),
        notes,
    )


def _log_chance_of_finding(
    failures: int, steps: Floats, detection: float, units: int, factors: Floats
) -> Floats:
    """The chance that the tests find just so many failures, where a missed one stays hidden.

    `steps` are the hazards between tests. Row k of each array is for k failures found so far.
    """
    working, total = np.zeros((failures + 1, len(factors))), np.zeros(len(factors))
    working[0] = 1
    for _ in range(units):
        hidden = np.zeros_like(working)
        for step in steps:
            hidden -= working * np.expm1(-step * factors)
            working *= np.exp(-step * factors)
            working[1:] += detection * hidden[:-1]
            hidden *= 1 - detection
            size = np.maximum((working + hidden).max(axis=0), 1e-300)
            working, hidden, total = working / size, hidden / size, total + np.log(size)
        working += hidden
    return total + xlogy(1, working[-1])


def _test_named(model: Model, name: str, row: FailureCount) -> str:
    own, faults = list(model.components[name].tests), list[Fault]()
    if not own:
        raise InputError(f'no test in the model finds "{name}". Give the years as "period".')
    if not row.test and len(own) > 1:
        raise InputError(f'"{name}" has the tests {", ".join(own)}. Name one in a column "test".')
    test = Names(f'test of "{name}" called', own, faults).find(row.test or own[0], ())
    if faults:
        raise InputError(*faults)
    return test


def _final_age(
    model: Model, name: str, row: FailureCount, years: float, is_alone: bool, ago: float = 0.0
) -> tuple[float, tuple[str, ...]]:
    """The units' age at the end of a row's `years`, and what was assumed to find it."""
    component = model.aged(name)
    if not hazards(component)[0].ages:
        return years, ()
    if component.repair == "as_new" and row.failures:
        raise InputError(f'"{name}" ages, and is new after a repair. Give one life to a row.')
    cure = 'Give the age at the end of each row\'s time, in a column "age".'
    notes: tuple[str, ...] = ()
    if row.age is not None:
        age = row.age
    elif row.end and model.start:
        age = component.age + row.end - calendar_year(model.start)
    elif is_alone:
        age = component.age - ago if component.age else years
        notes = (
            f"Its record is taken to run from age {age - years:.3g} to {age:.3g} y. If that is "
            'wrong, give the age at its end in a column "age".',
        )
    else:
        raise InputError(f'"{name}" ages, so its rows need their ages. {cure}')
    part_year = 1.0 if row.end and years == 1 else SAME_INSTANT  # the year of its installation
    if age <= years - part_year:
        raise InputError(f'"{name}" is {age:.3g} y old, and this row covers {years:.3g} y. {cure}')
    return age, notes


def _cumulative_hazard(model: Model, name: str) -> Callable[[Floats], Floats]:
    if model.components[name].stages:
        raise InputError(
            f'"{name}" has stages, which records of failure alone cannot update. '
            "Leave out its rows, or give it a weibull law."
        )
    (law,) = hazards(model.aged(name))
    return lambda ages: law.factor * (law.pace * np.maximum(ages - law.location, 0)) ** law.shape


def _unseen(model: Model, name: str) -> Iterator[str]:
    coverage = model.components[name].coverage
    if coverage and (share := max(coverage.values())) < 1:
        yield (
            f"The model's tests see only {share:.0%} of its failures, yet the records are taken "
            "to hold them all. If they do not, the factor is too low."
        )


def _probability_needs_tests(name: str) -> InputError:
    return InputError(
        f'"{name}" has a constant probability, which ages and periods say nothing of. '
        'Give its "tests" and "failures".'
    )


def _impossible(name: str) -> InputError:
    return InputError(
        f'by the model, "{name}" cannot fail at an age at which it did, whatever the factor. '
        "Correct its law, or the records."
    )
