"""How should one yearly budget for tests be shared among many dams?"""

import math
import os
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from dormant.costs.classes import ConsequenceClass, classes_of
from dormant.costs.terms import Terms, class_of, terms_of
from dormant.formats.journal import Journal
from dormant.formats.portfolio import Member, Models, PackedModel, read_portfolio
from dormant.formats.records.class_table import ClassTable
from dormant.model.checks.cautions import cautions, listed
from dormant.model.errors import InputError
from dormant.model.model import Model
from dormant.model.result import IF_SET, NOT_IN_JSON, Result
from dormant.model.values.arguments import checked
from dormant.model.values.kinds import Number
from dormant.studies.budget import knapsack, sharing
from dormant.studies.budget.plans import DamPlans, read_plans, search_plans
from dormant.studies.budget.sharing import EqualShares, NextStep, Totals
from dormant.studies.optimize.workers import Progress
from dormant.studies.portfolio.figures import PlanFigures
from dormant.studies.portfolio.searches import Question, merged_warnings, run_searches

YEARS_SHOWN = 10


@dataclass(frozen=True, kw_only=True)
class BudgetRow:
    """One dam. Its plans have the attributes of an `Assessment`.

    Attributes
    ----------
    model, file, model_hash : str
        The model's name, where it was read, and its hash.
    current, chosen : PlanFigures or None
        Today's plan, and the plan to adopt.
    flagged : bool
        Whether no calendar plan was found that keeps the dam's limits. It then has its cheapest
        plan that keeps the `required` rules.
    riskier : bool
        Whether the chosen plan has more risk than today's.
    proven : bool
        Whether all its calendar plans were tried or ruled out.
    error : str or None
        Why the dam is left out of the budget.
    """

    model: str
    file: str | None
    model_hash: str | None = None
    current: PlanFigures | None = None
    chosen: PlanFigures | None = None
    flagged: bool = False
    riskier: bool = False
    proven: bool = False
    error: str | None = field(default=None, metadata=IF_SET)
    terms: Terms | None = field(default=None, metadata=NOT_IN_JSON, repr=False)
    packed: PackedModel | None = field(default=None, metadata=NOT_IN_JSON, repr=False)


@dataclass(frozen=True, kw_only=True)
class Budget(Result):
    """A plan for each dam, within one budget. All money is a year's, in `currency`.

    Attributes
    ----------
    rows : tuple of BudgetRow
        Each dam's `current` and `chosen` plans; or the `error` for which it is left out.
    total : float
        The budget.
    spending, cost, failure : float
        What the chosen plans spend on tests; what they cost in all; and the part of that which is
        the expected cost of failure. Only `spending` is never discounted.
    feasible : bool
        False if the total is below `least`. Each dam then has the plan that spends least.
    least, enough : float
        The least budget that keeps the limits, and the one beyond which money buys nothing.
    proven : bool
        Whether no other choice of calendar plans costs less.
    choice_proven : bool
        The same among the plans that were found for each dam.
    curve : tuple of Totals
        The `spending`, `cost` and `failure` of the best choice, at budgets from least to enough.
    next : NextStep or None
        Where more money would do most.
    today : Totals
    alike : EqualShares or None
        What comes of cutting, or raising, every dam's spending by the same share.
    spending_by_year : tuple of float
        For each of the first ten years, counted from each dam's own start.
    classes_from : str or None
        As for a `Sweep`; None if no dam takes a figure from a class.
    warnings : tuple of str

    Examples
    --------
    >>> shared = dormant.budget(["example:valves", "example:hoist"], total=1e6, jobs=1)
    >>> shared.spending == shared.enough, shared.next
    (True, None)
    """

    rows: tuple[BudgetRow, ...]
    total: float
    currency: str
    spending: float
    cost: float
    failure: float
    feasible: bool
    least: float
    enough: float
    proven: bool
    choice_proven: bool
    next: NextStep | None
    today: Totals
    alike: EqualShares | None
    spending_by_year: tuple[float, ...]
    curve: tuple[Totals, ...] = field(repr=False)
    classes_from: str | None = None
    seed: int = 0
    warnings: tuple[str, ...] = ()


def budget(
    models: Models,
    total: float | str,
    *,
    classes: ClassTable | None = None,
    top: str | None = None,
    service_life: float | str | None = None,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    resume: str | os.PathLike[str] | None = None,
    progress: Progress | None = None,
) -> Budget:
    """Share a yearly budget for tests among dams, so that their costs add up to the least.

    Each dam takes one calendar plan that keeps its own limits and rules. The choice among their
    plans is a multiple-choice knapsack problem, which is solved exactly.

    Parameters
    ----------
    models : Model, path or list of them
        Models, their files, or folders of files.
    total : float
        The most that all dams together may spend on tests in a year, on average.
    classes : path, list or dict, optional
        The figures of the consequence classes that the models name, as for `sweep`.
    top, service_life, seed, jobs, scheduler, progress : optional
        As for `sweep`.
    resume : path, optional
        A folder in which each dam's plans are kept, so that another total needs no search.

    Returns
    -------
    Budget
        A bad model gets a row with an `error`, and is left out.

    Raises
    ------
    InputError
        For a bad argument, for unlike currencies, or if no model can be used.

    Examples
    --------
    >>> shared = budget("example:valves", total=3000)
    >>> shared.rows[0].chosen.plan, shared.spending
    ({'proof': 0.5}, 2000.0)
    """
    amount, seed = checked(Number(), total, "total"), checked(Number(whole=True), seed, "seed")
    known = classes_of(classes)
    dams = [_Dam.of(m, known) for m in read_portfolio(models, top, service_life, skipped=classes)]
    currency = _currency(dams)
    questions = [dam.question(seed) for dam in dams]
    asked = {q: d.row.packed for q, d in zip(questions, dams, strict=True) if q and d.row.packed}
    journal = Journal(None if resume is None else Path(resume), "budget")
    found = run_searches(search_plans, read_plans, asked, journal, jobs, scheduler, progress)
    plans = [found[q] if q else str(d.row.error) for q, d in zip(questions, dams, strict=True)]
    result = share([dam.row for dam in dams], plans, amount, currency)
    warnings = ((dam.row.model, text) for dam in dams for text in dam.warnings)
    source = "given" if not isinstance(classes, str | os.PathLike) else str(classes)
    source = "assumed" if classes is None else source
    return replace(
        result,
        classes_from=source if any(dam.uses_class for dam in dams) else None,
        seed=seed,
        warnings=(*merged_warnings(warnings, several=len(dams) > 1), *_unlike_starts(dams)),
    )


def share(
    rows: Sequence[BudgetRow], found: Sequence[DamPlans | str], total: float, currency: str
) -> Budget:
    """Choose among known plans. `found` has each row's plans, or the text of its error."""
    places = [at for at, plans in enumerate(found) if isinstance(plans, DamPlans)]
    if not places:
        raise InputError(*map(str, found))
    dams = [plans for plans in found if isinstance(plans, DamPlans)]
    names, menus = [rows[at].model for at in places], [dam.menu for dam in dams]
    steps = knapsack.hull_steps(menus)
    picks, is_best = knapsack.choose(menus, total, steps)
    chosen = [dam.figures(at) for dam, at in zip(dams, picks, strict=True)]
    filled = [
        replace(r, error=x) if isinstance(x, str) else r for r, x in zip(rows, found, strict=True)
    ]
    for at, dam, plan in zip(places, dams, chosen, strict=True):
        flags = {"flagged": not plan.feasible, "riskier": plan.is_riskier(dam.current)}
        filled[at] = replace(rows[at], current=dam.current, chosen=plan, proven=dam.proven, **flags)  # type: ignore[arg-type]
    totals = sharing.totals_of(chosen)
    curve = sharing.curve(dams, steps, totals)
    return Budget(
        rows=tuple(filled),
        total=total,
        currency=currency,
        **vars(totals),
        feasible=totals.spending <= total * (1 + knapsack.ROUNDING),
        least=curve[0].spending,
        enough=curve[-1].spending,
        proven=is_best and all(dam.proven for dam in dams),
        choice_proven=is_best,
        next=sharing.next_step(names, dams, picks, totals.spending),
        today=sharing.totals_of([dam.current for dam in dams]),
        alike=sharing.equal_shares(names, dams, total),
        spending_by_year=first_years(chosen),
        curve=curve,
    )


def first_years(plans: Sequence[PlanFigures]) -> tuple[float, ...]:
    """What the plans together spend in each of the next ten years."""
    years = (slice(year, year + 1) for year in range(YEARS_SHOWN))
    return tuple(math.fsum(x for p in plans for x in p.spending_by_year[year]) for year in years)


@dataclass(frozen=True)
class _Dam:
    """What is known of a dam before its search."""

    row: BudgetRow
    currency: str | None = None
    start: object = None
    uses_class: bool = False
    warnings: Sequence[str] = ()

    @staticmethod
    def of(member: Member, classes: Sequence[ConsequenceClass]) -> "_Dam":
        row = BudgetRow(model=member.title, file=member.file, error=member.error)
        if not member.packed:
            return _Dam(row)
        model = member.packed.open()
        try:
            own, terms = class_of(model, classes), terms_of(model, classes)
        except InputError as error:
            return _Dam(replace(row, error=str(error)))
        figures = own.figures(model.objective) if own else {}
        taken = {key: x for key, x in figures.items() if getattr(model.objective, key) is None}
        terms = replace(terms, **taken)
        row = replace(row, model_hash=member.packed.model_hash, terms=terms, packed=member.packed)
        warnings = [*cautions(model), *_own_warnings(model, terms)]
        return _Dam(row, model.currency, model.start, bool(taken), warnings)

    def question(self, seed: int) -> Question | None:
        row = self.row
        return (
            Question(row.model_hash, (row.terms,), (), seed)
            if row.model_hash and row.terms
            else None
        )


def _own_warnings(model: Model, terms: Terms) -> Iterator[str]:
    if not model.searched:
        yield "No test may change, so it keeps today's plan. Give a test a search range."
    elif not terms.failure_cost:
        yield (
            "Failure costs nothing, so it gets the least testing that its limits and rules allow. "
            "Give the objective a failure_cost or a class."
        )
    if model.service_life < YEARS_SHOWN:
        yield "Its service life is under ten years, and no spending is shown after its end."


def _currency(dams: Sequence[_Dam]) -> str:
    users = defaultdict(list)
    for dam in dams:
        if dam.currency is not None:
            users[dam.currency].append(dam.row.file or dam.row.model)
    if len(users) > 1:
        each = "; ".join(f'"{name}" in {listed(files, 3)}' for name, files in users.items())
        raise InputError(
            f"one budget cannot be shared among unlike currencies: {each}. Convert the costs, and "
            "give every model the same currency."
        )
    return next(iter(users), "")


def _unlike_starts(dams: Sequence[_Dam]) -> Iterator[str]:
    if len(starts := sorted({str(dam.start) for dam in dams if dam.start})) > 1:
        yield (
            f"The models start on different dates ({listed(starts, 3)}), and each dam's years are "
            "counted from its own. Give them one start to see the same years for all."
        )
